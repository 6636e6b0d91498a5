package backtest

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/report"
)

const minute = "2006-01-02 15:04"

// Print writes the report as tables, with the first of its differences.
func (r *ShadowReport) Print(w io.Writer, screen report.Screen) error {
	summary := fmt.Sprintf("%s of %s have a shadow outcome, and %s of those have since had a chargeback.",
		report.Number(r.Shadowed), report.Count(r.Reservations, "reservation"), report.Number(r.Chargebacks))
	return printTables(w, screen, "Shadow against live", []string{summary}, r.Warnings, r.tables())
}

func (r *ShadowReport) tables() (tables []table) {
	if r.Shadowed == 0 {
		return nil
	}
	title := fmt.Sprintf("They disagree on %s (%s)", report.Count(len(r.Differences), "reservation"), percent(len(r.Differences), r.Shadowed))
	if tables = append(tables, r.Matrix.table(title, "chargebacks")); len(r.Rules) > 0 {
		tables = append(tables, r.rules())
	}
	if c := r.Challenger; c != nil {
		tables = append(tables, c.Matrix.table("What each model asks for", "chargebacks"))
		if c.Live.AUC != nil {
			tables = append(tables, c.measures())
		}
	}
	if tables = append(tables, r.configs()); len(r.Differences) > 0 {
		tables = append(tables, r.differences())
	}
	return tables
}

func (r *ShadowReport) rules() table {
	t := table{
		Title: "Shadow rules that matched", Note: "Differing: the hits whose shadow outcome is not the live one.",
		Columns: append(columns(text, "rule"), columns(figure, "hits", "chargebacks", "precision", "differing")...),
	}
	for _, rule := range r.Rules {
		t.row(rule.Name, report.Number(rule.Hits), report.Number(rule.Chargebacks), share(rule.Precision), report.Number(rule.Differing))
	}
	return t
}

func (c *Challenge) measures() table {
	t := table{
		Title: "Models", Note: "By the chargebacks so far. A fraud that was turned away has none.",
		Columns: append(columns(text, "model"), measureColumns()...),
	}
	t.row(append([]string{c.Matrix.From}, c.Live.cells()...)...)
	t.row(append([]string{c.Matrix.To}, c.Challenger.cells()...)...)
	return t
}

func (r *ShadowReport) configs() table {
	t := table{
		Title:   "Config versions",
		Columns: slices.Concat(columns(text, "config", "model", "challenger"), columns(figure, "reservations"), columns(prose, "decided (UTC)")),
	}
	for _, c := range r.Configs {
		t.row(c.ConfigVersion, c.Model, cmp.Or(c.Challenger, none), report.Number(c.Reservations), c.First.Format(minute)+" to "+c.Last.Format(minute))
	}
	return t
}

func (r *ShadowReport) differences() table {
	t := table{
		Title: "Reservations that differ", Note: "Those with a chargeback first, then the newest.",
		Columns: slices.Concat(columns(text, "reservation", "day"), columns(outcome, "live", "shadow"), columns(text, "chargeback"), columns(prose, "why")),
	}
	for _, d := range r.Differences[:min(listed, len(r.Differences))] {
		why, chargeback := slices.Clone(d.ShadowRules), "no"
		if d.Challenger != nil {
			why = append(why, fmt.Sprintf("challenger %s, live %s", share(d.Challenger), share(&d.FraudProbability)))
		}
		if d.Chargeback {
			chargeback = "yes"
		}
		t.row(reservationName(event.Ref{Account: d.AccountID, Reservation: d.ReservationID}), day(d.EventTime), string(d.Live), string(d.Shadow), chargeback, strings.Join(why, "; "))
	}
	t.more(len(r.Differences))
	return t
}
