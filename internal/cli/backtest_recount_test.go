package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/backtest"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/simulate"
)

// recounted is an example, worked out from what score prints and nothing else of ours.
type recounted struct {
	fraud     bool
	money     float64
	decisions []event.Decision
	standing  event.Decision
}

func (x recounted) worst(of func(event.Decision) event.Outcome) event.Outcome {
	return of(slices.MaxFunc(x.decisions, func(a, b event.Decision) int { return of(a).Compare(of(b)) }))
}

func (x recounted) live() event.Outcome {
	return x.worst(func(d event.Decision) event.Outcome { return d.Outcome })
}

func (x recounted) shadow() event.Outcome {
	return x.worst(func(d event.Decision) event.Outcome { return d.ShadowOutcome })
}

func (x recounted) countIn(s *backtest.Split) {
	sum := &s.Good
	if x.fraud {
		sum = &s.Fraud
	}
	sum.Count, sum.Money = sum.Count+1, math.Round((sum.Money+x.money)*100)/100
}

// trial is simulated traffic, and the days to test on.
type trial struct {
	*testing.T
	lines    string
	events   map[string]event.Event // by id, which the simulator never repeats
	from, to string
}

func newTrial(t *testing.T) trial {
	tr := trial{T: t, events: map[string]event.Event{}, from: "2025-01-10", to: "2025-01-31"}
	var lines strings.Builder
	for _, e := range simulate.Generate(simulate.Options{Seed: 11, Reservations: 700}).Events {
		switch e := e.(type) {
		case *event.Payment:
			tr.events[e.EventID] = e
		case *event.Reservation:
			tr.events[e.EventID] = e
		}
		if err := json.NewEncoder(&lines).Encode(e); err != nil {
			t.Fatal(err)
		}
	}
	tr.lines = lines.String()
	return tr
}

func (tr trial) within(t time.Time) bool {
	return t.UTC().Format(time.DateOnly) >= tr.from && t.UTC().Format(time.DateOnly) <= tr.to
}

// recount returns the reservations by id.
func (tr trial) recount(config string) map[string]recounted {
	_, out, _ := latchkey(tr.T, tr.lines, "score", "-", "--config", file(tr.T, "score.yaml", config))
	all := map[string]recounted{}
	for line := range strings.Lines(out) {
		var d event.Decision
		if err := json.Unmarshal([]byte(line), &d); err != nil {
			tr.Fatal(err)
		}
		x := all[d.ReservationID]
		x.fraud = x.fraud || d.Features["has_chargeback"] > 0
		if d.Cause != event.CauseRescreen && d.Features["has_chargeback"]+d.Features["has_dispute"] == 0 {
			x.decisions = append(x.decisions, d)
		}
		all[d.ReservationID] = x
	}
	for id, x := range all {
		var bookings []*event.Reservation
		for _, d := range x.decisions {
			if r, ok := tr.events[d.EventID].(*event.Reservation); ok {
				bookings = append(bookings, r)
			}
		}
		if !tr.within(bookings[0].CreatedAt) {
			delete(all, id)
			continue
		}
		began := slices.MaxFunc([]time.Time{x.decisions[0].EventTime, bookings[0].CreatedAt}, time.Time.Compare)
		if i := slices.IndexFunc(bookings, func(r *event.Reservation) bool { return r.Status == event.StatusConfirmed }); i > 0 {
			began = bookings[i].Time()
		}
		for _, d := range x.decisions {
			if d.EventTime.Sub(began) <= 24*time.Hour {
				x.standing, x.money = d, d.Features["price_total"]
			}
		}
		all[id] = x
	}
	return all
}

func (tr trial) equal(name string, got, want any) {
	tr.Helper()
	if fmt.Sprintf("%+v", got) != fmt.Sprintf("%+v", want) {
		tr.Errorf("%s:\n got %+v\nwant %+v", name, got, want)
	}
}

func (tr trial) checkEffect(name string, got backtest.Effect, all map[string]recounted, of func(recounted) event.Outcome) {
	var stopped, approved backtest.Split
	for _, o := range got.Outcomes {
		var want backtest.Split
		for _, x := range all {
			if of(x) != o.Outcome {
				continue
			} else if x.countIn(&want); o.Outcome == event.Approve {
				x.countIn(&approved)
			} else {
				x.countIn(&stopped)
			}
		}
		tr.equal(name+" "+string(o.Outcome), o.Split, want)
	}
	tr.equal(name, []backtest.Sum{got.Caught, got.Missed, got.Stopped}, []backtest.Sum{stopped.Fraud, approved.Fraud, stopped.Good})
	if stopped.Fraud.Count == 0 || stopped.Good.Count == 0 || approved.Fraud.Count == 0 {
		tr.Errorf("%s: the traffic is too tame to test with: %+v, %+v", name, stopped, approved)
	}
}

func (tr trial) checkMatrix(got backtest.Matrix, all map[string]recounted, pair func(id string) (from, to event.Outcome)) {
	want := map[string][2]int{}
	for id, x := range all {
		var s backtest.Split
		x.countIn(&s)
		key := fmt.Sprint(pair(id))
		want[key] = [2]int{want[key][0] + 1, want[key][1] + s.Fraud.Count}
	}
	cells := map[string][2]int{}
	for _, c := range got.Cells {
		cells[fmt.Sprint(c.From, c.To)] = [2]int{c.Count, c.Frauds}
	}
	tr.equal("from "+got.From+" to "+got.To, cells, want)
}

const thresholds = "thresholds: {review: 0.09, flag: 0.5}\nrules:\n"

func trialRules() []string {
	return []string{
		"- {name: odd, when: payment_failure_count >= 1 || nights == 5, outcome: decline}\n",
		"- {name: dear, when: price_total > 1500, outcome: review}\n",
		"- {name: regular, when: prior_res_same_email_90d >= 4 && payment_failure_count == 0, outcome: approve}\n",
		"- {name: soon, when: lead_time_days <= 1, outcome: flag, mode: shadow}\n",
		"- {name: paid, when: payment_success_count > 0, outcome: approve, mode: shadow}\n",
	}
}

func TestBacktestEqualsARecountOfWhatScorePrints(t *testing.T) {
	tr, rules := newTrial(t), trialRules()
	config := thresholds + strings.Join(rules, "")
	r := runBacktest(t, tr.lines, "--config", file(t, "new.yaml", config), "--against", file(t, "old.yaml", ""), "--from", tr.from, "--to", tr.to)
	own, against := tr.recount(config), tr.recount("")

	tr.equal("examples", r.Examples, len(own))
	tr.checkEffect("config", r.Config.Effect, own, recounted.live)
	tr.checkEffect("shadow", r.Config.Shadow.Effect, own, recounted.shadow)
	tr.checkEffect("against", r.Against.Effect, against, recounted.live)
	tr.checkMatrix(r.Config.Shadow.Matrix, own, func(id string) (_, _ event.Outcome) { return own[id].live(), own[id].shadow() })
	tr.checkMatrix(r.Changes.Matrix, own, func(id string) (_, _ event.Outcome) { return against[id].live(), own[id].live() })

	var ranking evaluate.Ranking
	want, got := map[string]string{}, map[string]string{}
	for id, x := range own {
		ranking.Add(x.standing.FraudProbability, x.fraud)
		for i, d := range x.decisions {
			if was := against[id].decisions[i]; was.Outcome != d.Outcome {
				want[d.EventID] = fmt.Sprint(id, x.fraud, was.Outcome, was.Reasons, d.Outcome, d.Reasons)
			}
		}
	}
	for _, c := range r.Changes.Decisions {
		got[c.EventID] = fmt.Sprint(c.ReservationID, c.Fraud, c.Against.Outcome, c.Against.Reasons, c.Config.Outcome, c.Config.Reasons)
	}
	if !maps.Equal(got, want) || len(want) != len(r.Changes.Decisions) || len(want) < 50 {
		t.Errorf("%d decisions change, want these %d:\n%v", len(r.Changes.Decisions), len(want), want)
	}
	tr.equal("measures", []float64{*r.Config.Models[0].AUC, *r.Config.Models[0].AveragePrecision}, []float64{ranking.AUC(), ranking.AveragePrecision()})

	// What a rule does alone is found by screening again without it, or with it live.
	tr.equal("rules", len(r.Config.Rules), len(rules))
	for i, rule := range r.Config.Rules {
		flipped := ""
		if rule.Mode == "shadow" {
			flipped = strings.Replace(rules[i], "shadow", "live", 1)
		}
		other := tr.recount(strings.Replace(config, rules[i], flipped, 1))
		var hits, alone backtest.Split
		for id, x := range own {
			if slices.ContainsFunc(x.decisions, func(d event.Decision) bool {
				return slices.Contains(d.BusinessRules, rule.Name) || slices.Contains(d.ShadowRules, rule.Name)
			}) {
				x.countIn(&hits)
			}
			if (x.live() == event.Approve) != (other[id].live() == event.Approve) {
				x.countIn(&alone)
			}
		}
		tr.equal(rule.Name, []any{rule.Hits, rule.Frauds, rule.Alone}, []any{hits.Fraud.Count + hits.Good.Count, hits.Fraud.Count, alone})
		if alone.Good.Count == 0 {
			t.Errorf("%s does nothing alone, and so tests nothing", rule.Name)
		}
	}
}
