package velocity

import (
	"context"
	"net/url"
	"slices"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/keyspace"
)

// ReferenceAttribute names a payment's attribute that the processor's other
// events about the same payment can be found by.
const ReferenceAttribute = "payment_reference"

func (s *State) codeKey(account, code string) string {
	return s.keys.Key(account, "k:"+url.QueryEscape(code))
}

// keepAlias lists a reservation under its confirmation code, for as long as
// its history lasts. Codes that it no longer has are told apart when read.
func keepAlias(ctx context.Context, s *State, pipe redis.Pipeliner, h *openHistory) {
	if !s.store.opts.Files || h.LatestBooking == nil || h.LatestBooking.Booking.Code == "" {
		return
	}
	key := s.codeKey(h.Ref.Account, h.LatestBooking.Booking.Code)
	pipe.SAdd(ctx, key, h.ReservationID)
	keyspace.Prolong(ctx, pipe, key, s.keys.Lifetime(h.LastUse(h.arrived)))
}

// ByCode returns the reservation that has a confirmation code, the last booked
// if several do, or nil.
func (s *State) ByCode(ctx context.Context, account, code string) (*Record, error) {
	pipe := keyspace.Pipeline(s.keys)
	ids := pipe.SMembers(ctx, s.codeKey(account, code))
	if err := keyspace.Run(ctx, pipe, "reading a confirmation code"); err != nil {
		return nil, err
	}
	var refs []event.Ref
	for _, id := range slices.Sorted(slices.Values(append(ids.Val(), code))) {
		refs = append(refs, event.Ref{Account: account, Reservation: id})
	}
	records, err := s.Read(ctx, refs...)
	records = slices.DeleteFunc(records, func(f *Record) bool { return f.Reservation == nil || f.Reservation.ConfirmationCode != code })
	if len(records) == 0 {
		return nil, err
	}
	return slices.MaxFunc(records, func(a, b *Record) int { return a.Reservation.CreatedAt.Compare(b.Reservation.CreatedAt) }), nil
}

// claim gives a payment event to the first reservation that it names. A payment's
// identity leaves the reservation out, so no one history can tell that it is a repeat.
func claim(ctx context.Context, s *State, pipe redis.Pipeliner, p *event.Payment, id Identity, arrived time.Time) *redis.StatusCmd {
	args := redis.SetArgs{Mode: "NX", Get: true, TTL: s.keys.Lifetime(arrived)}
	if reference, ok := p.Attributes[ReferenceAttribute].Value().(string); ok && s.store.opts.Files {
		pipe.SetArgs(ctx, s.claimKey(p.AccountID, referenceIdentity(p.AccountID, p.EventSource, reference)), p.ReservationID, args)
	}
	return pipe.SetArgs(ctx, s.claimKey(p.AccountID, id), p.ReservationID, args)
}

func (s *State) claimKey(account string, id Identity) string {
	return s.keys.Key(account, "x:"+string(id))
}

func referenceIdentity(account, source, reference string) Identity {
	return history.HashIdentity("reference", account, source, reference)
}

// Claimant returns the reservation that a payment event was first recorded
// for, or "".
func (s *State) Claimant(ctx context.Context, p *event.Payment) (string, error) {
	return s.firstClaim(ctx, p.AccountID, []Identity{IdentityOf(p)})
}

// Payee returns the reservation of an earlier payment event that has one of
// the processor's ids as its event_id or its reference, or "".
func (s *State) Payee(ctx context.Context, account, source string, ids []string) (string, error) {
	var identities []Identity
	for _, id := range ids {
		identities = append(identities, referenceIdentity(account, source, id))
		for _, kind := range []string{event.TypeCharge, event.TypeAuthorization, event.TypeChargeback, event.TypeDispute} {
			for _, status := range []string{event.StatusSuccess, event.StatusFailure, event.StatusWarning, event.StatusInfo} {
				identities = append(identities, IdentityOf(&event.Payment{
					AccountID: account, EventSource: source, EventID: id, EventType: kind, EventStatus: status,
				}))
			}
		}
	}
	return s.firstClaim(ctx, account, identities)
}

func (s *State) firstClaim(ctx context.Context, account string, identities []Identity) (string, error) {
	pipe := keyspace.Pipeline(s.keys)
	claims := make([]*redis.StringCmd, len(identities))
	for i, id := range identities {
		claims[i] = pipe.Get(ctx, s.claimKey(account, id))
	}
	if err := keyspace.Run(ctx, pipe, "finding a payment"); err != nil {
		return "", err
	}
	for _, claim := range claims {
		if claim.Val() != "" {
			return claim.Val(), nil
		}
	}
	return "", nil
}
