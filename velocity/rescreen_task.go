package velocity

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity/internal/counter"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/smallset"
)

// rescreenTask is one attempt to decide a reservation again, once however many
// of a batch's events affect it.
type rescreenTask struct {
	ref      event.Ref
	triggers []*Arrival // the events that affect it

	history    *openHistory
	unanswered []*Arrival // the triggers that no stored entry names
	view       *view
}

func rescreenTasks(results []Result) (tasks []task) {
	byRef := map[event.Ref]*rescreenTask{}
	for _, result := range results {
		for _, id := range result.affects {
			ref := event.Ref{Account: result.arrival.Event.Subject().Account, Reservation: id}
			if byRef[ref] == nil {
				byRef[ref] = &rescreenTask{ref: ref}
				tasks = append(tasks, byRef[ref])
			}
			byRef[ref].triggers = append(byRef[ref].triggers, result.arrival)
		}
	}
	return tasks
}

func (t *rescreenTask) open(_ context.Context, hs *histories, _ redis.Pipeliner) *openHistory {
	t.history = hs.open(t.ref)
	return t.history
}

// record lets each trigger cause at most one entry. Otherwise an instance that was
// frozen could store a decision for an offset that is already committed. No instance
// would publish that decision, and later re-screens would take it for published.
func (t *rescreenTask) record(b *Batch, sets *counter.Sets, _ int) (err error) {
	h := t.history
	var answered smallset.Set[history.Origin]
	for _, e := range h.Entries {
		if e.Fact == nil {
			for _, origin := range e.Origins {
				answered.Add(origin)
			}
		}
	}
	t.unanswered = slices.DeleteFunc(slices.Clone(t.triggers), func(a *Arrival) bool { return answered.Has(a.Origin.stored()) })
	if len(t.unanswered) < len(t.triggers) {
		h.reindex()
	}
	if len(t.unanswered) > 0 {
		t.view, err = newView(b.policy, sets, &h.History, &h.Snapshot, nil, 0)
	}
	return err
}

// decide adds an entry even if the answer is the same. An instance that is deciding
// the reservation from older counters then loses its race, and reads them again.
func (t *rescreenTask) decide(b *Batch, judge Judge) error {
	if len(t.unanswered) == 0 {
		return nil
	}
	h := t.history
	var e history.Entry
	for _, trigger := range slices.Backward(t.unanswered) {
		e.Origins = append(e.Origins, trigger.Origin.stored())
	}
	entry := h.Add(e)
	if h.Erased || !h.IsDecided() || h.EventCount == 0 {
		return nil // It is erased, or another instance has yet to store its first event.
	}
	last, err := h.Current()
	if err != nil {
		return err
	}
	c, err := b.caseOf(&h.History, t.view)
	if err != nil {
		return err
	}
	d := judge(c)
	if sameAnswer(d, last) {
		return nil
	}
	trigger := t.unanswered[len(t.unanswered)-1]
	_, d.EventID = causeOf(trigger.Event)
	d.Cause, d.TriggeredBy = event.CauseRescreen, trigger.Event.Subject().Reservation
	d.EventTime = time.UnixMicro(history.ScoreOf(trigger.Time())).UTC()
	return h.Attach(entry, d, b.state.keys.Now())
}

func sameAnswer(a, b *event.Decision) bool {
	return a.Outcome == b.Outcome && a.Reopened == b.Reopened && maps.Equal(a.Features, b.Features) &&
		slices.Equal(a.Capped, b.Capped) && slices.Equal(a.Missing, b.Missing) && slices.Equal(a.BusinessRules, b.BusinessRules)
}

// finish takes the stored re-screens whose first origin is in this batch, whichever instance decided them.
func (t *rescreenTask) finish(b *Batch) (retry task, err error) {
	h := t.history
	if !h.settled {
		return &rescreenTask{ref: t.ref, triggers: t.triggers}, nil
	}
	for i := range h.Entries {
		e := &h.Entries[i]
		if e.Fact != nil || e.Decision == nil || len(e.Origins) == 0 ||
			!slices.ContainsFunc(t.triggers, func(a *Arrival) bool { return a.Origin.stored() == e.Origins[0] }) {
			continue
		}
		d, err := h.Decision(e)
		if err != nil {
			return nil, err
		}
		b.rescreens = append(b.rescreens, d)
	}
	return nil, nil
}
