package velocity

import (
	"context"
	"maps"
	"slices"
	"time"

	"latchkey/event"
)

// rescreen is one reservation, and the events of a batch that affect it.
type rescreen struct {
	ref      event.Ref
	triggers []*Arrival

	journal *journal
	open    []*Arrival // the triggers that no step has answered
	view    *view
}

// Rescreen decides again each reservation that a recorded batch affects, once
// however many events affect it, and returns the decisions that changed. They
// are to be published with the batch. After a crash, the same origins get the
// same decisions.
func (s *State) Rescreen(ctx context.Context, results []Result, p *Policy) ([]*event.Decision, error) {
	var decisions []*event.Decision
	for pending := coalesce(results); len(pending) > 0; {
		journals := s.newJournals()
		for _, r := range pending {
			r.journal = journals.open(r.ref)
		}
		if err := journals.load(ctx, s.store.redis.Pipeline()); err != nil {
			return nil, err
		}
		round := s.newRound(p)
		for _, r := range pending {
			if err := r.stage(round); err != nil {
				return nil, err
			}
		}
		if err := round.exchange(ctx); err != nil {
			return nil, err
		}
		if err := inEach(pending, func(r *rescreen) error { return s.answer(r, p) }); err != nil {
			return nil, err
		}
		if err := journals.save(ctx, false); err != nil {
			return nil, err
		}
		var again []*rescreen
		for _, r := range pending {
			if !r.journal.settled {
				again = append(again, r)
				continue
			}
			owned, err := s.owned(r)
			if err != nil {
				return nil, err
			}
			decisions = append(decisions, owned...)
		}
		pending = again
	}
	return decisions, nil
}

func coalesce(results []Result) (all []*rescreen) {
	byRef := map[event.Ref]*rescreen{}
	for _, result := range results {
		for _, id := range result.affects {
			ref := event.Ref{Account: result.arrival.Event.Subject().Account, Reservation: id}
			if byRef[ref] == nil {
				byRef[ref] = &rescreen{ref: ref}
				all = append(all, byRef[ref])
			}
			byRef[ref].triggers = append(byRef[ref].triggers, result.arrival)
		}
	}
	return all
}

func (r *rescreen) stage(round *round) (err error) {
	if r.open = r.unanswered(); len(r.open) < len(r.triggers) {
		r.journal.reshelve()
	}
	if len(r.open) > 0 {
		r.view, err = round.view(r.journal, &r.journal.history, nil, 0)
	}
	return err
}

// unanswered lets each trigger cause at most one step. Otherwise a process that
// was frozen could store a decision for an offset that is already committed,
// which nobody would publish and later re-screens would take for published.
func (r *rescreen) unanswered() []*Arrival {
	var answered set[storedOrigin]
	for _, e := range r.journal.entries {
		if e.Fact == nil {
			for _, origin := range e.Origins {
				answered.add(origin)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(r.triggers), func(a *Arrival) bool { return answered.has(a.Origin.stored()) })
}

func (s *State) answer(r *rescreen, p *Policy) error {
	if len(r.open) == 0 {
		return nil
	}
	j := r.journal
	var e entry
	for _, trigger := range slices.Backward(r.open) {
		e.Origins = append(e.Origins, trigger.Origin.stored())
	}
	index := j.add(e)
	if j.erased {
		return nil
	} else if j.current < 0 || j.history.events == 0 {
		return nil // Its first event is under way, and this step makes that one read again.
	}
	last, err := s.store.decisionOf(j.ref, &j.entries[j.current])
	if err != nil {
		return err
	}
	c, err := s.store.caseOf(p, j, r.view, nil)
	if err != nil {
		return err
	}
	d := p.Judge(c)
	if sameAnswer(d, last) {
		return nil
	}
	trigger := r.open[len(r.open)-1]
	_, d.EventID = causeOf(trigger.Event)
	d.Cause, d.TriggeredBy = event.CauseRescreen, trigger.Event.Subject().Reservation
	d.EventTime = time.UnixMicro(position(trigger.Time())).UTC()
	return s.store.attach(j, index, d)
}

func sameAnswer(a, b *event.Decision) bool {
	return a.Outcome == b.Outcome && a.Reopened == b.Reopened && maps.Equal(a.Features, b.Features) &&
		slices.Equal(a.Capped, b.Capped) && slices.Equal(a.Missing, b.Missing) && slices.Equal(a.BusinessRules, b.BusinessRules)
}

// owned returns the stored re-screens that this batch is to publish.
func (s *State) owned(r *rescreen) (decisions []*event.Decision, err error) {
	for i := range r.journal.entries {
		e := &r.journal.entries[i]
		if e.Fact != nil || e.Decision == nil || len(e.Origins) == 0 ||
			!slices.ContainsFunc(r.triggers, func(a *Arrival) bool { return a.Origin.stored() == e.Origins[0] }) {
			continue
		}
		d, err := s.store.decisionOf(r.ref, e)
		if err != nil {
			return nil, err
		}
		decisions = append(decisions, d)
	}
	return decisions, nil
}
