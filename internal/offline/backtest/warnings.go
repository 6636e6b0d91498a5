package backtest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/report"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/replay"
)

const (
	// usualWait is how long card networks commonly give a cardholder to dispute a payment.
	usualWait = 120 * 24 * time.Hour
	// fewFrauds are too few to tell how long labels take, or to judge a config by.
	fewFrauds = 20
)

// labelling says how the whole history's labels came.
type labelling struct {
	// wait is how long 95% of them took, or usualWait if there are few.
	wait       time.Duration
	measured   bool
	start, end time.Time
	// orphans has the time of each fraud that was known from its first event.
	orphans []time.Time
}

func labellingOf(history *replay.History, examples *evaluate.Examples) labelling {
	l, seen := labelling{wait: usualWait, start: examples.First, end: examples.Last}, map[event.Ref]bool{}
	var waits []time.Duration
	for a := range history.AsGiven() {
		ref := a.Event.Subject()
		if label := examples.Labels.Of(ref); !label.Fraud || seen[ref] {
			continue
		} else if seen[ref] = true; evaluate.IsHindsight(a.Event) {
			l.orphans = append(l.orphans, a.Time())
		} else {
			waits = append(waits, label.Known.Sub(a.Time()))
		}
	}
	if len(waits) >= fewFrauds {
		slices.Sort(waits)
		l.wait, l.measured = waits[len(waits)*95/100], true
	}
	return l
}

// warnings says what would make the figures mislead.
func (g *groundTruth) warnings(r *Report, opts Options) []string {
	warnings := []string{}
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	switch {
	case r.Examples == 0 && g.labelling.end.IsZero():
		warn("The history has no events.")
	case r.Examples == 0:
		warn("No %s was made in the period. The history runs from %s to %s.", r.Unit, day(g.labelling.start), day(g.labelling.end))
	case r.Fraud.Count == 0:
		warn("There are no labels: no %s of the period has a chargeback or a fraud verdict, so all count as good.", r.Unit)
	case r.Fraud.Count < fewFrauds:
		warn("With only %s, much of what is caught or missed is chance.", report.Count(r.Fraud.Count, "fraud"))
	}
	if g.unripe > 0 {
		why := "a cardholder commonly has"
		if g.labelling.measured {
			why = "it took for 95% of the history's frauds to be known"
		}
		days := int((g.labelling.wait + 24*time.Hour - 1) / (24 * time.Hour))
		warn("Chargebacks may be yet to come for %s (%s): the history ends on %s, within the %s that %s. Some that count as good may be fraud.",
			report.Count(g.unripe, r.Unit), percent(g.unripe, r.Examples), day(g.labelling.end), report.Count(days, "day"), why)
	}
	if n := len(slices.DeleteFunc(g.labelling.orphans, func(t time.Time) bool { return !opts.Period.Contains(t) })); n > 0 {
		warn("Left out %s with no event before the dispute, chargeback or verdict. Check that the history goes back far enough, and that the ids match.",
			report.Count(n, "fraud"))
	}
	if len(g.unrated) > 0 {
		warn("Amounts in %s count as 0. Give a rate under rates in the config.", strings.Join(slices.Sorted(maps.Keys(g.unrated)), ", "))
	}
	if opts.Against != nil {
		if other := opts.Against.Options.Config; other.Training.Events != r.Unit {
			warn("The configs differ in training.events. Both sides are counted by %s, as --config says.", r.Unit)
		}
	}
	return warnings
}

func day(t time.Time) string { return t.UTC().Format(time.DateOnly) }
