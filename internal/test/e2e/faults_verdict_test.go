package e2e

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/test/testenv/recount"
	"latchkey/scoring"
)

// verify ends the traffic, and holds all that was published to the promises.
func (tr *trial) verify() {
	tr.t.Helper()
	tr.traffic.stop()
	tr.settle()
	sent := slices.Clone(tr.traffic.events[:min(tr.traffic.sent, len(tr.traffic.events))])
	// The config's counters cause no re-screen, so only a new payment shows them whole.
	probes := recount.Payments(tr.rng, "probe", 8)
	for _, p := range probes {
		tr.traffic.put(codec.Payment, tr.traffic.encode(p))
		tr.catchUp()
		sent = append(sent, p)
	}
	var decisions []*event.Decision
	decoder := codec.NewDecoder(tr.traffic.registry)
	for _, value := range tr.committed(tr.topics.Decisions) {
		d, err := decoder.Decision(tr.t.Context(), tr.topics.Decisions, value)
		tr.must(err)
		decisions = append(decisions, d)
	}
	histories := map[event.Ref][]*event.Decision{}
	for _, d := range slices.SortedFunc(slices.Values(decisions), func(a, b *event.Decision) int { return cmp.Compare(a.Revision, b.Revision) }) {
		histories[d.Subject()] = append(histories[d.Subject()], d)
	}
	tr.t.Logf("%d events, %d bad records, %d decisions", tr.traffic.sent, len(tr.traffic.bad), len(decisions))

	tr.verifyDeadLetters()
	tr.verifyRevisions(histories)
	tr.verifyCounters(sent, decisions)
	recount.Check(tr.t, sent, decisions)
	tr.verifyWebhooks(histories)
}

// verifyCounters holds the probes to a count of the payments up to each. It takes
// the counters out of the decisions, which leaves the built-in features.
func (tr *trial) verifyCounters(sent []event.Event, decisions []*event.Decision) {
	tr.t.Helper()
	var known []*event.Payment
	for _, e := range recount.Distinct(sent) {
		p, ok := e.(*event.Payment)
		if !ok {
			continue
		}
		if known = append(known, p); strings.HasPrefix(p.EventID, "probe") {
			own := slices.IndexFunc(decisions, func(d *event.Decision) bool { return d.EventID == p.EventID && d.Cause == event.CausePayment })
			if own < 0 {
				tr.t.Fatalf("%s has no decision", p.EventID)
			}
			tr.must(recount.CheckCounters(decisions[own], p, known))
		}
	}
	builtin := map[string]bool{}
	for f := range scoring.Features() {
		builtin[f.String()] = true
	}
	for _, d := range decisions {
		maps.DeleteFunc(d.Features, func(name string, _ float64) bool { return !builtin[name] })
	}
}

func (tr *trial) verifyDeadLetters() {
	tr.t.Helper()
	surplus := map[string]int{}
	for _, r := range tr.traffic.bad {
		surplus[fmt.Sprint(r.Topic, "/", r.Partition, "@", r.Offset)]--
	}
	for _, letter := range tr.deadLetters() {
		surplus[fmt.Sprint(letter.Topic, "/", letter.Partition, "@", letter.Offset)]++
	}
	if maps.DeleteFunc(surplus, func(_ string, n int) bool { return n == 0 }); len(surplus) > 0 {
		tr.t.Errorf("%d records have too many or too few dead letters: %.500s", len(surplus), fmt.Sprint(surplus))
	}
}

// verifyRevisions goes by the clock, which the instances share. Two of them may
// publish one reservation's revisions in either order.
func (tr *trial) verifyRevisions(histories map[event.Ref][]*event.Decision) {
	tr.t.Helper()
	for ref, history := range histories {
		if !slices.IsSortedFunc(history, func(a, b *event.Decision) int { return a.DecidedAt.Compare(b.DecidedAt) }) {
			tr.t.Errorf("the revisions of %v went backwards", ref)
			return
		}
	}
}

func (tr *trial) verifyWebhooks(histories map[event.Ref][]*event.Decision) {
	tr.t.Helper()
	published, due := map[string]bool{}, []*event.Decision{}
	for ref, history := range histories {
		for i, d := range history {
			published[d.DecisionID] = true
			// A revision that follows a gap was compared with one that was lost before it was published.
			if ref.Account == "default" && (d.Revision == 1 || i > 0 && history[i-1].Revision == d.Revision-1 && history[i-1].Outcome != d.Outcome) {
				due = append(due, d)
			}
		}
	}
	r := tr.receiver
	var told map[string]int
	var messages, deliveries int
	tr.await(func() error {
		r.mu.Lock()
		defer r.mu.Unlock()
		told, messages, deliveries = map[string]int{}, len(r.ids), len(r.got["/screening"])
		for _, body := range r.got["/screening"] {
			told[reply{body}.at("decision_id")]++
		}
		if i := slices.IndexFunc(due, func(d *event.Decision) bool { return told[d.DecisionID] == 0 }); i >= 0 {
			return fmt.Errorf("no webhook told of revision %d of %v", due[i].Revision, due[i].Subject())
		}
		return nil
	})
	tr.t.Logf("%d webhooks, %d of them sent again", messages, deliveries-messages)
	if messages != len(told) {
		tr.t.Errorf("%d decisions were told under %d webhook-ids", len(told), messages)
	}
	if deliveries > messages && !tr.resends {
		tr.t.Errorf("%d webhooks were sent again, though no sender was disturbed", deliveries-messages)
	}
	for id := range told {
		if !published[id] {
			tr.t.Fatalf("a webhook told of the decision %s, which was never published", id)
		}
	}
}
