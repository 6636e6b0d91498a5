package doctor

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"latchkey/internal/format/report"
)

// Status is how a check came out.
type Status string

// A fault keeps Latchkey from working or from being exact. A warning could later.
const (
	OK      Status = "ok"
	Warning Status = "warning"
	Fault   Status = "fault"
)

// Finding is the result of one check.
type Finding struct {
	Check  string `json:"check"`
	Status Status `json:"status"`
	Detail string `json:"detail"`
	// Fix is empty only when the status is ok.
	Fix string `json:"fix,omitempty"`
}

// Report is findings in the order that they are shown.
type Report []Finding

func (r *Report) ok(check, format string, args ...any) {
	*r = append(*r, Finding{check, OK, fmt.Sprintf(format, args...), ""})
}

func (r *Report) warn(check, fix, format string, args ...any) {
	*r = append(*r, Finding{check, Warning, fmt.Sprintf(format, args...), fix})
}

func (r *Report) fault(check, fix, format string, args ...any) {
	*r = append(*r, Finding{check, Fault, fmt.Sprintf(format, args...), fix})
}

// Count returns how many findings have a status.
func (r Report) Count(status Status) (n int) {
	for _, f := range r {
		if f.Status == status {
			n++
		}
	}
	return n
}

// WriteText writes a line for each finding, and one under it for its fix.
func (r Report) WriteText(w io.Writer) error {
	width := 0
	for _, f := range r {
		width = max(width, len(f.Check))
	}
	var text strings.Builder
	for _, f := range r {
		fmt.Fprintf(&text, "%-7s  %-*s  %s\n", f.Status, width, f.Check, report.Printable(strings.ReplaceAll(f.Detail, "\n", "; ")))
		if f.Fix != "" {
			fmt.Fprintf(&text, "%-7s  %-*s  fix: %s\n", "", width, "", report.Printable(f.Fix))
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// WriteJSON writes the findings as JSON Lines.
func (r Report) WriteJSON(w io.Writer) error {
	out := json.NewEncoder(w)
	for _, f := range r {
		if err := out.Encode(f); err != nil {
			return err
		}
	}
	return nil
}

func size(bytes int64) string {
	if bytes >= 10<<30 {
		return fmt.Sprintf("%d GiB", bytes>>30)
	}
	return fmt.Sprintf("%.1f MiB", float64(bytes)/(1<<20))
}
