package train

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/report"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
)

// Rule is one that the config needs beside a trained model.
type Rule struct {
	Name    string        `json:"name"`
	When    string        `json:"when"`
	Outcome event.Outcome `json:"outcome"`
	Reason  string        `json:"reason"`
}

// missingRules covers the grave signs that the built-in model heeds and a trained
// one cannot learn: no example has its own chargeback or dispute, and a card that
// was refused as stolen is never charged back. A live rule that reads one covers it.
func missingRules(book *rules.Book, columns []string, model text) []Rule {
	missing := []Rule{}
	for _, sign := range []struct {
		feature scoring.Feature
		name    string
		outcome event.Outcome
	}{
		{scoring.HasChargeback, "charged-back", event.Flag},
		{scoring.HasDispute, "disputed", event.Review},
		{scoring.HasStolenCardFlag, "stolen-card", event.Flag},
		{scoring.HasFraudulentFlag, "fraudulent-card", event.Flag},
	} {
		column := sign.feature.String()
		covered := slices.ContainsFunc(book.Rules, func(r *rules.Rule) bool {
			return r.Name == sign.name || !r.Shadow && r.Outcome != event.Approve && strings.Contains(r.When, column)
		})
		if !covered && !model.splitsOn(slices.Index(columns, column)) {
			missing = append(missing, Rule{sign.name, column + " == 1", sign.outcome, sign.feature.Reason(1, "")})
		}
	}
	return missing
}

func (r *Report) configLines() string {
	decimal := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	lines := fmt.Sprintf("thresholds: {review: %s, flag: %s}\n", decimal(r.Thresholds.Review), decimal(r.Thresholds.Flag))
	if len(r.Rules) > 0 {
		lines += "rules:\n"
	}
	for _, rule := range r.Rules {
		lines += fmt.Sprintf("  - {name: %s, when: %s, outcome: %s, reason: %q}\n", rule.Name, rule.When, rule.Outcome, rule.Reason)
	}
	return lines
}

// warnings says what would make the model, or the figures, mislead.
func (r *Report) warnings(t *Table, mostRounds int) []string {
	warnings := []string{}
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if r.Verdict != Better {
		warn("%s", r.verdict())
	}
	if r.New.AUC < 0.6 {
		warn("The new model does little better than chance. Give it columns that tell your frauds apart: see counters and features in the config.")
	}
	if frauds := r.held().FraudReservations; frauds < 20 {
		warn("With only %s held out, much of the comparison is chance.", report.Count(frauds, "fraud"))
	}
	if unripe, wait := t.unripe(); unripe*20 > len(t.Examples) {
		warn("Chargebacks may be yet to come for %s (%s): the history ends on %s, and 95%% of these frauds took up to %s to be known. "+
			"Some that count as good may be fraud, so the probabilities may be too low. Give --to %s, or a later history.",
			report.Count(unripe, t.Events), percent(float64(unripe)/float64(len(t.Examples))), day(t.Last),
			report.Count(int(wait.Hours()/24), "day"), day(t.Last.Add(-wait)))
	}
	if r.Rounds >= mostRounds {
		warn("The model was still improving after %s. Raise training.rounds or training.learning_rate.", report.Count(r.Rounds, "round"))
	}
	if r.New.Reviewed == 0 {
		warn("No held-out reservation fits within the review capacity, so the thresholds are above every score. Give a larger --review-capacity.")
	}
	if slices.ContainsFunc(r.Rules, func(rule Rule) bool { return strings.HasPrefix(rule.When, scoring.HasChargeback.String()) }) {
		warn("A trained model ignores a reservation's own chargeback or dispute, since no example has one. Add the suggested rules before it goes live.")
	}
	return warnings
}

// unripe counts the good examples that are younger, at the history's end, than
// the whole days that 95% of the frauds took to be known. There must be a fraud.
func (t *Table) unripe() (n int, wait time.Duration) {
	var waits []time.Duration
	for i := range t.Examples {
		if e := &t.Examples[i]; e.Label.Fraud {
			waits = append(waits, max(e.Label.Known.Sub(e.Made), 0))
		}
	}
	slices.Sort(waits)
	wait = (waits[len(waits)*95/100] + 24*time.Hour - 1).Truncate(24 * time.Hour)
	for i := range t.Examples {
		if e := &t.Examples[i]; !e.Label.Fraud && t.Last.Sub(e.Made) < wait {
			n++
		}
	}
	return n, wait
}
