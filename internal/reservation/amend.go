package reservation

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/velocity"
)

// Amend adds to a payment event that its reservation has. complete is given all
// that is known of the event, under the reservation's lock, and returns what it
// should be, or nil to leave it. Without such an event it is [ErrUnknown].
func (s *Service) Amend(ctx context.Context, p *event.Payment, complete func(known *event.Payment) *event.Payment) error {
	identity := velocity.IdentityOf(p)
	_, err := s.write(ctx, p.Subject(), nil, func(record *velocity.Record) (event.Event, error) {
		i := slices.IndexFunc(record.Payments, func(known *event.Payment) bool { return velocity.IdentityOf(known) == identity })
		if i < 0 {
			return nil, ErrUnknown
		}
		known := record.Payments[i]
		if whole := complete(known); whole != nil {
			return amendment(known, *whole)
		}
		return known, nil // a repeat, so nothing is written
	})
	return err
}

// amendment is dated just after the version that it replaces, which orders them.
func amendment(known *event.Payment, whole event.Payment) (*event.Payment, error) {
	attributes := event.Attributes{}
	maps.Copy(attributes, whole.Attributes)
	attributes[velocity.AmendsAttribute], attributes[velocity.AmendsStatusAttribute] = event.Attr(known.EventID), event.Attr(known.EventStatus)
	whole.Attributes, whole.EventStatus, whole.Timestamp = attributes, event.StatusInfo, known.Timestamp.Add(time.Microsecond)
	content, err := codec.EventJSON(&whole)
	whole.EventID = fmt.Sprintf("amendment_%.12x", sha256.Sum256(content))
	return &whole, err
}
