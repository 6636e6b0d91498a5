package backtest

import (
	"fmt"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"latchkey/event"
	"latchkey/internal/format/report"
)

// table is a part of a report, as both the terminal and the page show it.
type table struct {
	Title, Note string
	Columns     []column
	Rows        [][]string
	// After says what was left out, or stands in the place of a table with no rows.
	After string
	// Wide takes the whole width of the page.
	Wide bool
}

type column struct {
	Name string
	// Kind is also the class of its cells on the page.
	Kind kind
}

type kind string

const (
	text    kind = "text"
	figure  kind = "figure"
	outcome kind = "outcome"
	// prose is long, and so comes last, where it can be wrapped.
	prose kind = "prose"
)

func columns(k kind, names ...string) (all []column) {
	for _, name := range names {
		all = append(all, column{name, k})
	}
	return all
}

// row keeps ids, names and reasons from steering the terminal or reordering the page.
func (t *table) row(cells ...string) {
	for i := range cells {
		cells[i] = report.Printable(cells[i])
	}
	t.Rows = append(t.Rows, cells)
}

// more notes the rows that there was no room for.
func (t *table) more(all int) {
	if all > len(t.Rows) {
		t.After = fmt.Sprintf("These are %d of %s. --format json lists them all.", len(t.Rows), report.Number(all))
	}
}

// table shows the outcomes that either side has. label is its word for frauds.
func (m Matrix) table(title, label string) table {
	t := table{
		Title: title, Columns: []column{{m.From + " ↓  " + m.To + " →", outcome}},
		Note: fmt.Sprintf("Each row is an outcome under %s, and each column one under %s. In brackets: the %s.", m.From, m.To, label),
	}
	cells, used := map[[2]event.Outcome]Cell{}, map[event.Outcome]bool{}
	for _, c := range m.Cells {
		cells[[2]event.Outcome{c.From, c.To}], used[c.From], used[c.To] = c, true, true
	}
	for _, from := range outcomes() {
		if !used[from] {
			continue
		}
		row := []string{string(from)}
		for _, to := range outcomes() {
			if c, ok := cells[[2]event.Outcome{from, to}]; ok {
				row = append(row, fmt.Sprintf("%s (%s)", report.Number(c.Count), report.Number(c.Frauds)))
			} else if used[to] {
				row = append(row, none)
			}
		}
		t.Columns = append(t.Columns, column{string(from), figure})
		t.row(row...)
	}
	return t
}

// none stands for a figure that is not defined, or a cell with nothing in it.
const none = "–"

func percent(part, whole int) string { return share(ratio(part, whole)) }

// share never rounds a few to none, nor most to all.
func share(x *float64) string {
	switch {
	case x == nil:
		return none
	case *x > 0 && *x < 0.0001:
		return "<0.01%"
	case *x > 0 && *x < 0.01:
		return fmt.Sprintf("%.2f%%", 100**x)
	case *x > 0.999 && *x < 1:
		return ">99.9%"
	}
	return fmt.Sprintf("%.1f%%", 100**x)
}

func decimal(x *float64) string {
	if x == nil {
		return none
	}
	return fmt.Sprintf("%.4f", *x)
}

func money(amount float64) string {
	return message.NewPrinter(language.English).Sprintf("%.2f", amount)
}

func reservationName(ref event.Ref) string {
	if ref.Account == event.DefaultAccount {
		return ref.Reservation
	}
	return ref.Account + "/" + ref.Reservation
}

// reasonTexts gives the leading few.
func reasonTexts(reasons []event.Reason) string {
	var texts []string
	for _, r := range reasons[:min(len(reasons), 3)] {
		texts = append(texts, r.Text)
	}
	return strings.Join(texts, "; ")
}

func (m Measures) cells() []string {
	return []string{decimal(m.AUC), decimal(m.AveragePrecision), decimal(m.LogLoss), decimal(m.Brier)}
}

func measureColumns() []column {
	return columns(figure, "AUC ROC", "avg precision", "log loss", "Brier")
}
