package screening

import (
	"context"
	"time"

	"latchkey/event"
	"latchkey/scoring"
	"latchkey/velocity"
)

// Kind is a kind of identifier.
type Kind = velocity.Kind

// Kinds lists the kinds of identifier.
func Kinds() []Kind { return velocity.Kinds() }

// Canonical returns the same text for every spelling of an identifier, or "" for what is none.
func Canonical(kind Kind, value, phoneRegion string) string {
	return velocity.Canonical(kind, value, phoneRegion)
}

// EarlierForms returns what [Canonical] once gave for a value, where that differs from today's.
func EarlierForms(kind Kind, value, phoneRegion string) []string {
	return velocity.EarlierForms(kind, value, phoneRegion)
}

// PhoneNumber returns the number to dial, which for some mobiles is not what [Canonical] gives.
func PhoneNumber(text, phoneRegion string) string { return velocity.PhoneNumber(text, phoneRegion) }

// MailDomain returns an address's own domain, in lower case and ASCII, or "".
func MailDomain(address string) string { return velocity.MailDomain(address) }

// The attributes by which an amendment names the payment event that it stands for.
const (
	AmendsAttribute       = velocity.AmendsAttribute
	AmendsStatusAttribute = velocity.AmendsStatusAttribute
)

// IsAmendment reports whether an event only adds to an earlier one.
func IsAmendment(e event.Event) bool { return velocity.IsAmendment(e) }

// CardOf returns what a payment's card is known by, and whether that is enough to tell it from others'.
func CardOf(p *event.Payment) (card string, links bool) { return velocity.CardOf(p) }

// Velocity is one identifier's counters, named as the features that they fill.
type Velocity struct {
	Counters map[string]int
	Capped   []string
}

// Decisions returns a reservation's decisions, oldest first.
func (s *Screener) Decisions(ctx context.Context, ref event.Ref) ([]*event.Decision, error) {
	state, err := s.Current(ctx)
	if err != nil {
		return nil, err
	}
	return state.Decisions(ctx, ref)
}

// Velocity returns what a booking made at the given time would count under an identifier.
func (s *Screener) Velocity(ctx context.Context, account string, kind Kind, value string, at time.Time) (Velocity, error) {
	state, err := s.Current(ctx)
	if err != nil {
		return Velocity{}, err
	}
	counters, err := state.Lookup(ctx, account, kind, value, at)
	if err != nil {
		return Velocity{}, err
	}
	var v scoring.Vector
	found := Velocity{Counters: map[string]int{}, Capped: velocityFeatures(&v, counters)}
	for _, f := range map[Kind][]scoring.Feature{
		velocity.Email: {
			scoring.PriorSameEmail30d, scoring.PriorSameEmail90d, scoring.DistinctListings90d,
			scoring.DistinctListings24h, scoring.HighVelocityFlag, scoring.LinkedChargebacks,
		},
		velocity.Phone:  {scoring.PriorSamePhone30d, scoring.LinkedChargebacks},
		velocity.Card:   {scoring.PriorSameCard30d, scoring.LinkedChargebacks},
		velocity.Device: {scoring.PriorSameDevice30d, scoring.LinkedChargebacks},
		velocity.IP:     {scoring.PriorSameIP24h},
	}[kind] {
		found.Counters[f.String()] = int(v[f])
	}
	return found, nil
}
