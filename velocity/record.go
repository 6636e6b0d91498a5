package velocity

import (
	"context"
	"errors"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// Result is what became of an arrival. With neither a decision nor a refusal,
// it was a repeat.
type Result struct {
	// Decision is to be published in the transaction that commits the arrival's
	// offset. After a crash, the same origin gets the same decision.
	Decision *event.Decision
	// Identity goes with the published decision, for a rebuild to read.
	Identity Identity
	// Refused says which of a reservation's limits the event would pass.
	Refused error

	arrival *Arrival
	affects []string
}

// pending is one arrival on its way into its journal.
type pending struct {
	*Result
	fact    *fact
	claim   *redis.StatusCmd
	journal *journal
	entry   int // its index there, or -1 if it has none to publish

	view     *view    // set if it is to be judged
	erased   bool     // it is to be decided without
	lost     *history // that of the last attempt, if it lost its step
	customer []probe
	affected []probe
}

// Record takes in a batch, and has each event judged as of its place in the
// batch. The results must then go to [State.Rescreen].
//
// After an error, any part of the batch may have been recorded. Recording it
// again, in any grouping, is safe.
func (s *State) Record(ctx context.Context, arrivals []Arrival, p *Policy) ([]Result, error) {
	results := make([]Result, len(arrivals))
	batch := make([]*pending, len(arrivals))
	for i := range arrivals {
		f := s.store.factOf(&arrivals[i])
		results[i] = Result{Identity: f.Identity, arrival: &arrivals[i]}
		batch[i] = &pending{Result: &results[i], fact: f}
	}
	for len(batch) > 0 {
		journals, err := s.loadFor(ctx, batch)
		if err != nil {
			return nil, err
		}
		round := s.newRound(p)
		for i, a := range batch {
			if err := s.stage(round, a, i+1); err != nil {
				return nil, err
			}
		}
		if err := round.exchange(ctx); err != nil {
			return nil, err
		}
		if err := s.decideAndSave(ctx, journals, batch, p); err != nil {
			return nil, err
		}
		if batch, err = s.collect(batch); err != nil {
			return nil, err
		}
	}
	return results, nil
}

func (s *State) loadFor(ctx context.Context, batch []*pending) (*journals, error) {
	journals, pipe := s.newJournals(), s.store.redis.Pipeline()
	for _, a := range batch {
		a.journal = journals.open(a.arrival.Event.Subject())
		if p, ok := a.arrival.Event.(*event.Payment); ok {
			a.claim = s.claim(ctx, pipe, p, a.Identity, s.store.opts.Now())
		}
	}
	return journals, journals.load(ctx, pipe)
}

// claim gives a payment event to the first reservation that it names. Its
// identity leaves the reservation out, so no one journal can tell a repeat.
func (s *State) claim(ctx context.Context, pipe redis.Pipeliner, p *event.Payment, id Identity, arrived time.Time) *redis.StatusCmd {
	args := redis.SetArgs{Mode: "NX", Get: true, TTL: s.store.lifetime(arrived)}
	if reference, ok := p.Attributes[ReferenceAttribute].Value().(string); ok && s.store.opts.Files {
		pipe.SetArgs(ctx, s.claimKey(p.AccountID, referenceIdentity(p.AccountID, p.EventSource, reference)), p.ReservationID, args)
	}
	return pipe.SetArgs(ctx, s.claimKey(p.AccountID, id), p.ReservationID, args)
}

func (s *State) claimKey(account string, id Identity) string { return s.key(account, "x:"+string(id)) }

// stage adds a new event to its journal, and queues its rows and its probes.
func (s *State) stage(round *round, a *pending, place int) (err error) {
	j, origin := a.journal, a.arrival.Origin.stored()
	if a.entry = j.find(a.Identity); a.entry >= 0 {
		j.reshelve()
		if j.erased && a.lost != nil {
			round.forget(j, a.lost, a.fact) // Another instance has recorded it since, and then the erasure.
		}
	}
	switch {
	case a.entry < 0:
		if a.claim != nil && !errors.Is(a.claim.Err(), redis.Nil) && a.claim.Val() != j.id {
			return nil
		}
		if a.Refused = j.admit(a.fact); a.Refused != nil {
			return nil //nolint:nilerr // the refusal is the event's result
		}
		j.arrived = s.store.opts.Now()
		if a.erased = j.erased || a.fact.erases(); a.erased {
			a.entry, a.affected = round.erase(j, a.fact, origin, a.lost, place)
			return nil
		}
		was := j.history
		a.entry = j.add(entry{Fact: a.fact, Origins: []storedOrigin{origin}})
		now := j.history
		c := &change{account: j.ref.Account, fact: a.fact, was: &was, now: &now, place: place, arrived: j.arrived}
		round.write(c)
		round.sampleAll(a, place)
		a.lost = &now
		a.affected, a.customer = round.affected(c), round.customer(c)
		a.view, err = round.view(j, &now, a.fact, place)
	case j.entries[a.entry].Origins[0] != origin:
		a.entry = -1
	case j.entries[a.entry].Decision == nil:
		// A rebuild found its decision published but its offset not committed,
		// so its re-screens may not have been published either.
		now := j.history
		round.sampleAll(a, 0)
		a.entry, a.affected = -1, round.affected(&change{account: j.ref.Account, was: &history{}, now: &now, place: place})
	default:
		// A replay. Redis may have taken the step, and not the expiry and the alias that follow it.
		j.arrived = s.store.opts.Now()
		round.sampleAll(a, 0)
	}
	return err
}

// sampleAll is for a replay too, which may have been recorded under another policy.
func (r *round) sampleAll(a *pending, since int) {
	if a.journal.erased {
		return
	}
	for _, series := range r.policy.series {
		r.sample(series, a.arrival.Event, a.journal.entries[a.entry].Fact, since, a.journal.lastUse(r.state.store.opts.Now()))
	}
}

// decideAndSave shares the journals among the cores, as the rosters are only
// read by now. Each journal's events are decided in order.
func (s *State) decideAndSave(ctx context.Context, js *journals, batch []*pending, p *Policy) error {
	own := make([][]*pending, len(js.order))
	for _, a := range batch {
		own[a.journal.place] = append(own[a.journal.place], a)
	}
	return js.finish(ctx, false, func(j *journal) error {
		for _, a := range own[j.place] {
			if err := s.decide(a, p); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *State) decide(a *pending, policy *Policy) error {
	a.affects = reservations(a.affected)
	if a.view == nil && !a.erased {
		return nil
	}
	d, err := s.judge(a, policy)
	if err != nil {
		return err
	}
	d.Cause, d.EventID = causeOf(a.arrival.Event)
	d.EventTime = time.UnixMicro(a.fact.At).UTC()
	a.journal.entries[a.entry].Affects = a.affects
	return s.store.attach(a.journal, a.entry, d)
}

func (s *State) judge(a *pending, policy *Policy) (*event.Decision, error) {
	if a.erased {
		return s.store.erasedDecision(a.journal)
	}
	var attempt *Attempt
	if p, ok := a.fact.event.(*event.Payment); ok && a.fact.Payment.Kind.IsAttempt() {
		attempt = attemptOf(p, a.fact.At, a.customer)
	}
	c, err := s.store.caseOf(policy, a.journal, a.view, attempt)
	if err != nil {
		return nil, err
	}
	c.IsBooking = a.fact.Booking != nil
	return policy.Judge(c), nil
}

func causeOf(e event.Event) (cause event.Cause, eventID string) {
	switch e := e.(type) {
	case *event.Payment:
		return event.CausePayment, e.EventID
	case *event.ReviewEvent:
		return event.CauseReview, e.EventID
	case *event.GuestStep:
		return event.CauseGuest, e.EventID
	}
	return event.CauseReservation, e.(*event.Reservation).EventID
}

// collect fills in the results whose journals are settled, and returns the rest.
func (s *State) collect(batch []*pending) (again []*pending, err error) {
	for _, a := range batch {
		switch {
		case !a.journal.settled:
			a.Refused = nil
			again = append(again, &pending{Result: a.Result, fact: a.fact, lost: a.lost})
		case a.entry >= 0:
			e := &a.journal.entries[a.entry]
			a.affects = e.Affects
			if a.Decision, err = s.store.decisionOf(a.journal.ref, e); err != nil {
				return nil, err
			}
		}
	}
	return again, nil
}
