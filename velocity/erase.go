package velocity

import (
	"context"
	"fmt"
	"net/url"
	"strings"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// An erasure is an event like any other, and takes the same three round trips:
// it drops the reservation's rows where another would add them. Only then are
// the journal's steps scrubbed, in place, so that its length still serves as
// the compare-and-set. What stays is each event's identity, which keeps a
// repeat out, and the decisions, which name nobody.
//
// An erased reservation stays erased, whatever comes after, so a rebuild gives
// the same in any order.

func (f *fact) erases() bool { return f.Review != nil && f.Review.Erase }

func (f *fact) scrubbed() *fact { return &fact{Identity: f.Identity, At: f.At, Review: f.Review} }

func (f *fact) isScrubbed() bool {
	return f.Booking == nil && f.Cancel == nil && f.Payment == nil && f.Guest == nil && f.Document == nil
}

// erase adds a fact that erases its reservation, or comes after one that did.
// It returns the entry's index, and probes for the reservations that counted it.
//
// lost is the history of an attempt at the same fact that lost its step to the
// erasure, and so wrote rows that the erasure knew nothing of. It may be nil.
func (r *round) erase(j *journal, f *fact, origin storedOrigin, lost *history, place int) (index int, affected []probe) {
	h := newHistory(j.id)
	switch {
	case !j.erased:
		for _, e := range j.entries {
			if e.Fact != nil {
				h.add(e.Fact)
				r.dropAttempt(j.ref.Account, &h, e.Fact)
			}
		}
	case lost != nil:
		h = *lost
	default:
		h.add(f) // Such an attempt may have died.
	}
	r.forget(j, &h, f)
	affected = r.affected(&change{account: j.ref.Account, was: &history{}, now: &h, place: place})
	return j.add(entry{Fact: f.scrubbed(), Origins: []storedOrigin{origin}}), affected
}

// forget drops a fact's attempt, and every row that a history can have had in any standing.
func (r *round) forget(j *journal, h *history, f *fact) {
	r.dropAttempt(j.ref.Account, h, f)
	for _, id := range h.links {
		roster := r.roster(j.ref.Account, id)
		for _, t := range []tag{tagUnbooked, tagInquiry, tagUndatedInquiry, tagBooking, tagUndatedBooking, tagChargeback, tagCanceled} {
			for _, member := range h.members(id, standing{tag: t, listings: len(h.listings)}) {
				roster.drop(member)
			}
		}
	}
}

// dropAttempt tries each ledger, as what is ignored may have changed since.
func (r *round) dropAttempt(account string, h *history, f *fact) {
	for _, id := range customersOf(h, f) {
		if ledger := ledgerPrefix + id; id != "" {
			r.roster(account, ledger).drop(member(ledger, tagAttempt, 0, ledgerRow(h, f)))
			r.roster(account, ledger).drop(string(tagFirstSeen))
		}
	}
}

// erasedDecision keeps the outcome, so that an erasure releases no hold.
func (s *Store) erasedDecision(j *journal) (*event.Decision, error) {
	d := &event.Decision{
		Outcome: event.Approve, RiskTier: event.TierAutoApprove, Erased: true,
		Reasons: []event.Reason{}, Features: map[string]float64{}, Capped: []string{}, Models: map[string]event.ModelScore{},
	}
	if j.current < 0 {
		return d, nil
	}
	last, err := s.decisionOf(j.ref, &j.entries[j.current])
	if err == nil {
		d.Outcome, d.RiskTier, d.FraudProbability, d.ConfigVersion = last.Outcome, last.RiskTier, last.FraudProbability, last.ConfigVersion
		d.Supervised, d.Unsupervised = last.Supervised, last.Unsupervised
	}
	return d, err
}

// samplesKey is a set of a reservation's rows in series, each after its roster's
// name and a space. Nothing else could find those of a counter that has changed.
func (s *State) samplesKey(ref event.Ref) string {
	return s.key(ref.Account, "w:"+url.QueryEscape(ref.Reservation))
}

// scrub removes what is left of the erased reservations among settled journals.
// It runs whenever one is touched, which makes up for a crash and for a lost step.
func (js *journals) scrub(ctx context.Context) error {
	type remains struct {
		*journal
		steps, samples *redis.StringSliceCmd
	}
	var all []remains
	s, pipe := js.state, js.state.store.redis.Pipeline()
	for _, j := range js.order {
		if j.erased && j.settled {
			all = append(all, remains{j, pipe.LRange(ctx, j.key, 0, -1), pipe.SMembers(ctx, s.samplesKey(j.ref))})
		}
	}
	if err := run(ctx, pipe, "reading what is to be erased"); err != nil || len(all) == 0 {
		return err
	}
	// What points the way to the rest goes last.
	last, shelving := s.store.redis.Pipeline(), s.newShelving()
	for _, r := range all {
		for _, sample := range r.samples.Val() {
			roster, member, _ := strings.Cut(sample, " ")
			pipe.ZRem(ctx, s.key(r.ref.Account, roster), member)
		}
		for _, filed := range r.filings {
			shelving.drop(r.ref.Account, filed)
		}
		for i, raw := range r.steps.Val() {
			scrubbed, codes, err := scrubStep(raw)
			if err != nil {
				return err
			} else if scrubbed != nil {
				last.LSet(ctx, r.key, int64(i), scrubbed)
			}
			for _, code := range codes {
				pipe.SRem(ctx, s.codeKey(r.ref.Account, code), r.id)
			}
		}
		last.Del(ctx, s.samplesKey(r.ref))
		last.Del(ctx, s.queueKey(r.ref))
	}
	if err := run(ctx, pipe, "erasing"); err != nil {
		return err
	} else if err := shelving.write(ctx); err != nil {
		return err
	}
	return run(ctx, last, "erasing")
}

// scrubStep returns nil for a step that holds no details. It takes void steps too.
func scrubStep(raw string) (scrubbed []byte, codes []string, err error) {
	var s step
	if err := storage.Unmarshal([]byte(raw), &s); err != nil {
		return nil, nil, fmt.Errorf("%w: a journal is damaged: %w", ErrStateLost, err)
	}
	changed := false
	for i, e := range s.Entries {
		if e.Fact == nil || e.Fact.isScrubbed() {
			continue
		}
		if b := e.Fact.Booking; b != nil && b.Code != "" {
			codes = append(codes, b.Code)
		}
		s.Entries[i].Fact, changed = e.Fact.scrubbed(), true
	}
	if changed {
		scrubbed, err = storage.Marshal(s)
	}
	return scrubbed, codes, err
}
