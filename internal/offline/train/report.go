package train

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"latchkey/internal/format/report"
)

// reportFormat rises when a field of the JSON changes its meaning or goes.
const reportFormat = 1

// Report says how a model was made, and how good it is.
type Report struct {
	Format int    `json:"format"`
	Events string `json:"events"`
	// Version and CurrentVersion are as decisions name them.
	Version        string `json:"version"`
	CurrentVersion string `json:"current_version"`
	Period         Span   `json:"period"`
	Parts          []Span `json:"parts"`

	Rounds      int         `json:"rounds"`
	Calibration Calibration `json:"calibration"`
	// Freed names the columns that were let go against their built-in direction.
	Freed []string `json:"freed,omitempty"`
	// Refitted is set if the model written was fitted again with the held-out part.
	// New is always of the model before that.
	Refitted bool     `json:"refitted"`
	Weights  []Weight `json:"weights"`

	New     Figures `json:"new"`
	Current Figures `json:"current"`
	// Gain is in average precision, give or take Margin at 95%.
	Gain    float64 `json:"gain"`
	Margin  float64 `json:"margin"`
	Verdict Verdict `json:"verdict"`

	ReviewShare   float64 `json:"review_share"`
	ReviewsPerDay float64 `json:"reviews_per_day"`
	Thresholds    struct {
		Review float64 `json:"review"`
		Flag   float64 `json:"flag"`
	} `json:"thresholds"`
	Rules []Rule `json:"rules"`
	// Config is the thresholds and the rules as YAML.
	Config   string   `json:"config"`
	Warnings []string `json:"warnings"`
}

func (r *Report) held() Span { return r.Parts[len(r.Parts)-1] }

func (r *Report) verdict() string {
	change := fmt.Sprintf("average precision is %.3f against %.3f, a change of %+.3f ± %.3f.", r.New.AveragePrecision, r.Current.AveragePrecision, r.Gain, r.Margin)
	switch r.Verdict {
	case Better:
		return "The new model is better than the current one: " + change
	case Unclear:
		return "The new model is not clearly better than the current one: " + change
	}
	return "The new model is not better than the current one: " + change + " Keep the current one."
}

func percent(share float64) string { return fmt.Sprintf("%.3g%%", 100*share) }

// WriteJSON writes the report as one line.
func (r *Report) WriteJSON(w io.Writer) error {
	out := json.NewEncoder(w)
	out.SetEscapeHTML(false)
	return out.Encode(r)
}

// Print writes the report for a person.
func (r *Report) Print(w io.Writer, screen report.Screen) error {
	p := &page{width: 100}
	if screen.Width > 0 {
		p.width = min(p.width, screen.Width-1)
	}
	p.say("Model %s: %s, from %s with %s.", r.Version, report.Count(r.Rounds, "tree"),
		report.Count(r.Period.Examples, r.Events), report.Count(r.Period.Frauds, "fraud"))
	r.printParts(p)
	r.printComparison(p)
	if r.printWeights(p); len(r.Freed) > 0 {
		p.say("The examples contradict the built-in directions, so these may count either way: %s.", strings.Join(r.Freed, ", "))
	}
	p.say("For a review capacity of %s of reservations, or %.1f a day, put this in the config along with the model:", percent(r.ReviewShare), r.ReviewsPerDay)
	p.WriteString(r.Config + "\n")
	for _, warning := range r.Warnings {
		if warning != r.verdict() {
			p.say("Warning: %s", warning)
		}
	}
	_, err := io.WriteString(w, strings.TrimSuffix(p.String(), "\n"))
	return err
}

func (r *Report) printParts(p *page) {
	const minute = "2006-01-02 15:04"
	uses := map[Part]string{Fit: "the trees", Tune: "rounds, calibration", HeldOut: "figures, thresholds"}
	rows := [][]string{{"PART", "FROM (UTC)", "TO", "EXAMPLES", "FRAUDS", "USED FOR"}}
	for _, s := range r.Parts {
		rows = append(rows, []string{string(s.Part), s.From.Format(minute), s.To.Format(minute), report.Number(s.Examples), report.Number(s.Frauds), uses[s.Part]})
	}
	p.table(rows)
}

func (r *Report) printComparison(p *page) {
	held := r.held()
	rows := [][]string{{"HELD OUT", "NEW", "CURRENT (" + r.CurrentVersion + ")"}}
	row := func(name string, cell func(Figures) string) {
		rows = append(rows, []string{name, cell(r.New), cell(r.Current)})
	}
	row("AUC ROC", func(f Figures) string { return fmt.Sprintf("%.3f", f.AUC) })
	row("average precision", func(f Figures) string { return fmt.Sprintf("%.3f", f.AveragePrecision) })
	row("log loss", func(f Figures) string { return fmt.Sprintf("%.4f", f.LogLoss) })
	row("mean probability ("+percent(float64(held.Frauds)/float64(held.Examples))+" are fraud)", func(f Figures) string { return percent(f.MeanProbability) })
	row("reviewed, within the capacity", func(f Figures) string { return report.Number(f.Reviewed) })
	row("frauds among them, of "+report.Number(held.FraudReservations), func(f Figures) string { return report.Number(f.Caught) })
	p.table(rows)
	p.say("%s", r.verdict())
	if r.Refitted {
		p.say("These figures are of a model that saw nothing of the held-out part. The one written was then fitted in the same way " +
			"to all three parts, so only later days can test it.")
	} else {
		p.say("The model written saw nothing of the held-out part.")
	}
}

func (r *Report) printWeights(p *page) {
	rows := [][]string{{"RESTS MOST ON", "SHARE"}}
	for _, w := range r.Weights[:min(len(r.Weights), 8)] {
		rows = append(rows, []string{report.Printable(w.Column), fmt.Sprintf("%.0f%%", 100*w.Share)})
	}
	if len(r.Weights) > 0 {
		p.table(rows)
	}
}

// page is paragraphs and tables, with an empty line after each.
type page struct {
	strings.Builder
	width int
}

func (p *page) say(format string, args ...any) {
	line := ""
	for word := range strings.FieldsSeq(fmt.Sprintf(format, args...)) {
		if line != "" && len(line)+len(word) > p.width {
			p.WriteString(strings.TrimSpace(line) + "\n")
			line = ""
		}
		line += word + " "
	}
	p.WriteString(strings.TrimSpace(line) + "\n\n")
}

func (p *page) table(rows [][]string) {
	w := tabwriter.NewWriter(p, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	_ = w.Flush() // A strings.Builder takes everything.
	p.WriteString("\n")
}
