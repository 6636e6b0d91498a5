package history

import "latchkey/event"

// Erases reports whether the fact erases its reservation.
func (f *Fact) Erases() bool { return f.Review != nil && f.Review.Erase }

// Scrubbed returns the fact without the guest's details.
func (f *Fact) Scrubbed() *Fact { return &Fact{Identity: f.Identity, At: f.At, Review: f.Review} }

func (f *Fact) isScrubbed() bool {
	return f.Booking == nil && f.Cancel == nil && f.Payment == nil && f.Guest == nil && f.Document == nil
}

// ErasedDecision returns the decision for an event of an erased reservation. It
// keeps the outcome, so that an erasure releases no hold.
func (h *History) ErasedDecision() (*event.Decision, error) {
	d := &event.Decision{
		Outcome: event.Approve, RiskTier: event.TierAutoApprove, Erased: true,
		Reasons: []event.Reason{}, Features: map[string]float64{}, Capped: []string{}, Models: map[string]event.ModelScore{},
	}
	last, err := h.Current()
	if last != nil {
		d.Outcome, d.RiskTier, d.FraudProbability, d.ConfigVersion = last.Outcome, last.RiskTier, last.FraudProbability, last.ConfigVersion
		d.Supervised, d.Unsupervised = last.Supervised, last.Unsupervised
	}
	return d, err
}

// Scrub removes the guest's details from one element of a history's list, valid or
// not. It returns nil if there were none, and the confirmation codes that it removed.
func Scrub(raw string) (scrubbed []byte, codes []string, err error) {
	g, err := decodeGroup(raw)
	if err != nil {
		return nil, nil, err
	}
	changed := false
	for i, e := range g.Entries {
		if e.Fact == nil || e.Fact.isScrubbed() {
			continue
		}
		if b := e.Fact.Booking; b != nil && b.Code != "" {
			codes = append(codes, b.Code)
		}
		g.Entries[i].Fact, changed = e.Fact.Scrubbed(), true
	}
	if changed {
		scrubbed, err = Storage.Marshal(g)
	}
	return scrubbed, codes, err
}
