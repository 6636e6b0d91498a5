package backtest

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/report"
)

// listed is how many rows of a long list the terminal shows.
const listed = 15

// Print writes the report as tables, with the first of its changes.
func (r *Report) Print(w io.Writer, screen report.Screen) error {
	lines := []string{r.summary()}
	for _, s := range r.sides() {
		lines = append(lines, s.flag+" "+s.source())
	}
	return printTables(w, screen, r.heading(), lines, r.Warnings, slices.Concat(r.effects(), r.details(listed)))
}

func (r *Report) heading() string {
	if r.Examples == 0 {
		return "Backtest"
	}
	return fmt.Sprintf("Backtest of %s to %s", r.From, r.To)
}

func (r *Report) summary() string {
	return fmt.Sprintf("%s, with %s (%s) worth %s %s.",
		report.Count(r.Examples, r.Unit), report.Count(r.Fraud.Count, "fraud"), percent(r.Fraud.Count, r.Examples), money(r.Fraud.Money), r.Currency)
}

// effects sets the sides, and the config's shadow, in columns beside each other.
func (r *Report) effects() []table {
	if r.Examples == 0 {
		return nil
	}
	t := table{
		Title: "What would have happened", Columns: []column{{"", text}},
		Note: fmt.Sprintf("A %s is stopped if it gets review, flag or decline before any dispute or chargeback of its own. "+
			"Good means that no chargeback or fraud verdict has come.", r.Unit),
	}
	var effects []Effect
	for _, s := range r.sides() {
		t.Columns, effects = append(t.Columns, column{s.name, figure}), append(effects, s.Effect)
	}
	if r.Config.Shadow != nil {
		t.Columns, effects = append(t.Columns, column{"with shadow", figure}), append(effects, r.Config.Shadow.Effect)
	}
	line := func(name string, cell func(Effect) string) {
		row := []string{name}
		for _, e := range effects {
			row = append(row, cell(e))
		}
		t.row(row...)
	}
	sum := func(name string, of func(Effect) Sum, whole Sum) {
		line(name, func(e Effect) string {
			return fmt.Sprintf("%s (%s)", report.Number(of(e).Count), percent(of(e).Count, whole.Count))
		})
		line("  in "+r.Currency, func(e Effect) string { return money(of(e).Money) })
	}
	sum("fraud caught", func(e Effect) Sum { return e.Caught }, r.Fraud)
	sum("fraud missed", func(e Effect) Sum { return e.Missed }, r.Fraud)
	sum("good guests stopped", func(e Effect) Sum { return e.Stopped }, r.Good)
	line("precision", func(e Effect) string { return share(e.Precision) })
	t.After = r.rescreens()
	return []table{t, r.outcomes(t.Columns, effects)}
}

func (r *Report) outcomes(sides []column, effects []Effect) table {
	t := table{
		Title: "Outcomes", Note: fmt.Sprintf("Each %s's most severe one. In brackets: the frauds.", r.Unit),
		Columns: append([]column{{"", outcome}}, sides[1:]...),
	}
	for i, outcome := range outcomes() {
		row := []string{string(outcome)}
		for _, e := range effects {
			row = append(row, fmt.Sprintf("%s (%s)", report.Number(e.Outcomes[i].count()), report.Number(e.Outcomes[i].Fraud.Count)))
		}
		t.row(row...)
	}
	return t
}

func (r *Report) rescreens() string {
	var parts []string
	for _, s := range r.sides() {
		if n := s.Rescreened; n.count() > 0 {
			parts = append(parts, fmt.Sprintf("%s and %s under %s", report.Count(n.Fraud.Count, "fraud"), report.Count(n.Good.Count, "good guest"), s.name))
		}
	}
	if parts == nil {
		return ""
	}
	return "Not counted, as only a re-screen stopped them: " + strings.Join(parts, "; ") + "."
}

// details is the models, the rules, and what changes, up to so many decisions.
func (r *Report) details(limit int) (tables []table) {
	if r.Examples == 0 {
		return nil
	}
	tables = append(tables, r.models())
	for _, s := range r.sides() {
		if len(s.Rules) > 0 {
			tables = append(tables, s.rules())
		}
	}
	if s := r.Config.Shadow; s != nil {
		tables = append(tables, s.Matrix.table("Shadow would change "+report.Count(s.Matrix.changed(), r.Unit), "frauds"))
	}
	if c := r.Changes; c != nil {
		m := Matrix{r.sides()[0].name, r.own().name, c.Matrix.Cells}
		title := fmt.Sprintf("Going from %s to %s changes %s", m.From, m.To, report.Count(m.changed(), r.Unit))
		tables = append(tables, m.table(title, "frauds"), c.table(m.From, m.To, limit))
	}
	return tables
}

func (r *Report) models() table {
	t := table{
		Title: "Models", Wide: true, Note: fmt.Sprintf("Chance would give an AUC ROC of 0.5 and an average precision of %s.", decimal(ratio(r.Fraud.Count, r.Examples))),
		Columns: append(columns(text, "model", "version"), measureColumns()...),
	}
	for _, s := range r.sides() {
		for _, m := range s.Models {
			t.row(append([]string{r.modelName(s, m), m.Version}, m.cells()...)...)
		}
	}
	return t
}

func (s side) rules() table {
	t := table{
		Title: "Rules of " + s.name,
		Note:  "Alone: those that only this rule stops or lets through, or would if it were live. In brackets: the frauds.",
		Columns: slices.Concat(columns(text, "rule", "mode"), columns(outcome, "outcome"),
			columns(figure, "hits", "frauds", "precision", "alone")),
	}
	for _, rule := range s.Rules {
		t.row(rule.Name, rule.Mode, string(rule.Outcome), report.Number(rule.Hits), report.Number(rule.Frauds), share(rule.Precision),
			fmt.Sprintf("%s (%s)", report.Number(rule.Alone.count()), report.Number(rule.Alone.Fraud.Count)))
	}
	return t
}

func (c *Changes) table(against, config string, limit int) table {
	t := table{
		Title: fmt.Sprintf("Decisions that change: %s of %s", report.Number(len(c.Decisions)), report.Number(c.Compared)),
		Note:  "Each reservation's first, in the order of their events.", Wide: true,
		Columns: slices.Concat(columns(text, "reservation", "event", "label"), columns(outcome, against, config), columns(prose, "why")),
	}
	shown := map[event.Ref]bool{}
	for _, d := range c.Decisions {
		ref := event.Ref{Account: d.AccountID, Reservation: d.ReservationID}
		if len(shown) == limit {
			break
		} else if shown[ref] {
			continue
		}
		shown[ref] = true
		label, why := "good", reasonTexts(d.Config.Reasons)
		if d.Fraud {
			label = "fraud"
		}
		if len(d.Against.Reasons) > 0 && d.Config.Outcome.Compare(d.Against.Outcome) < 0 {
			why = strings.TrimPrefix(why+" · was: "+reasonTexts(d.Against.Reasons), " · ")
		}
		t.row(reservationName(ref), d.EventID, label, string(d.Against.Outcome), string(d.Config.Outcome), why)
	}
	if t.more(len(c.Decisions)); len(c.Decisions) == 0 {
		t.After = "The two configs give the same outcome to every event."
	}
	return t
}
