package backtest_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/report"
	"latchkey/internal/offline/backtest"
	"latchkey/internal/offline/evaluate"
)

func march(day int) time.Time { return time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC) }

func decided(id string, revision int64, day int, live, shadow event.Outcome, changes ...func(*event.Decision)) *event.Decision {
	d := &event.Decision{
		AccountID: "default", ReservationID: id, Revision: revision, Cause: event.CausePayment, EventTime: march(day), DecidedAt: march(day),
		Outcome: live, ShadowOutcome: shadow, ConfigVersion: "v1", Features: map[string]float64{},
	}
	for _, change := range changes {
		change(d)
	}
	return d
}

func TestShadowIsComparedAtTheHighestRevisionBeforeAChargeback(t *testing.T) {
	const approve, flag = event.Approve, event.Flag
	matched := func(d *event.Decision) { d.ShadowRules = []string{"new"} }
	challenged := func(live, challenger float64, asks event.Outcome) func(*event.Decision) {
		return func(d *event.Decision) {
			d.ConfigVersion = "v2"
			d.Models = map[string]event.ModelScore{"str_fraud": {Version: "m", Score: live, Outcome: approve}, "challenger": {Version: "c", Score: challenger, Outcome: asks}}
		}
	}
	decisions := []*event.Decision{
		decided("foreseen", 1, 2, approve, approve),
		decided("foreseen", 2, 3, approve, flag, matched, challenged(0.01, 0.9, flag)),
		decided("foreseen", 3, 20, flag, flag, func(d *event.Decision) { d.Features["has_chargeback"] = 1 }),
		decided("cleared", 1, 2, approve, flag, matched),
		decided("cleared", 4, 1, approve, approve, challenged(0.02, 0.01, approve), func(d *event.Decision) { d.Cause = event.CauseRescreen }),
		decided("overruled", 1, 4, approve, flag, matched, func(d *event.Decision) { d.Supervised, d.Unsupervised = approve, flag }),
		decided("foreseen", 1, 5, flag, approve, func(d *event.Decision) { d.AccountID = "other" }),
		decided("unshadowed", 1, 5, flag, ""),
		decided("early", 1, 1, approve, flag), decided("early", 2, 2, approve, flag), decided("late", 1, 6, approve, flag),
	}
	for seed := range uint64(10) {
		var watch backtest.Watch
		for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(len(decisions)) {
			watch.Add(decisions[i])
		}
		r := watch.Report(evaluate.Period{From: march(2), To: march(5)})
		got := fmt.Sprintln(r.Reservations, r.Shadowed, r.Chargebacks, r.Matrix.Cells, r.Challenger.Matrix.Cells, *r.Challenger.Live.AUC, *r.Challenger.Challenger.AUC)
		for _, rule := range r.Rules {
			got += fmt.Sprintln(rule.Name, rule.Hits, rule.Chargebacks, *rule.Precision, rule.Differing)
		}
		for _, c := range r.Configs {
			got += fmt.Sprintln(c.ConfigVersion, c.Reservations, c.First.Day(), c.Last.Day())
		}
		for _, d := range r.Differences {
			got += fmt.Sprintln(d.AccountID, d.ReservationID, d.Revision, d.Chargeback)
		}
		const want = `5 4 1 [{approve approve 1 0} {approve flag 1 1} {flag approve 1 0} {flag flag 1 0}] [{approve approve 1 0} {approve flag 1 1}] 0 1
new 2 1 0.5 1
v2 2 1 3
v1 2 4 5
default foreseen 2 true
other foreseen 1 false
`
		if got != want {
			t.Fatalf("got\n%swant\n%s", got, want)
		}
	}
}

func TestTablesFitTheScreenAndObeyNoEscapes(t *testing.T) {
	var watch backtest.Watch
	for i := range 20 {
		watch.Add(decided(fmt.Sprint("\x1b[2J", strings.Repeat("予", 60), i), 1, 1, event.Approve, event.Decline, func(d *event.Decision) {
			d.ShadowRules = []string{"\x1b]0;title\a", strings.Repeat("long name ", 6)}
		}))
	}
	for _, width := range []int{64, 80, 160} {
		var out strings.Builder
		if err := watch.Report(evaluate.Period{}).Print(&out, report.Screen{Width: width}); err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(out.String()) {
			if len([]rune(line))+strings.Count(line, "予") > width || strings.ContainsAny(line, "\x1b\a") {
				t.Errorf("on a screen of %d: %q", width, line)
			}
		}
		if !strings.Contains(out.String(), "予19 ") || !strings.Contains(out.String(), "These are 15 of 20.") {
			t.Errorf("on a screen of %d:\n%s", width, &out)
		}
	}
}
