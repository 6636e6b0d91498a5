package reservation

import (
	"context"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/velocity"
)

// Create states the whole of a reservation, whether or not it is known.
func (s *Service) Create(ctx context.Context, r *event.Reservation, headers ...kgo.RecordHeader) (Receipt, error) {
	return s.write(ctx, r.Subject(), headers, func(record *velocity.Record) (event.Event, error) {
		return s.successor(record.Reservation, r, len(headers) > 0), nil
	})
}

// Update has edit make a reservation's next state from its current one.
func (s *Service) Update(ctx context.Context, ref event.Ref, edit func(*event.Reservation) (*event.Reservation, error), headers ...kgo.RecordHeader) (Receipt, error) {
	return s.write(ctx, ref, headers, func(record *velocity.Record) (event.Event, error) {
		current := record.Reservation
		if current == nil {
			return nil, ErrUnknown
		}
		r, err := edit(current)
		if err != nil {
			return nil, err
		}
		// A client that sends back what it read sends these too.
		r.AccountID, r.ID, r.EventID, r.UpdatedAt = ref.Account, ref.Reservation, "", time.Time{}
		return s.successor(current, r, len(headers) > 0), nil
	})
}

// successor stamps what r leaves out, so that it follows the current event,
// which may be nil. If it says nothing new it is that event, unless forced.
func (s *Service) successor(current, r *event.Reservation, force bool) *event.Reservation {
	now := s.stamp()
	switch {
	case !r.CreatedAt.IsZero():
	case current != nil:
		r.CreatedAt = current.CreatedAt
	case !r.UpdatedAt.IsZero():
		r.CreatedAt = r.UpdatedAt
	default:
		r.CreatedAt = now
	}
	if r.UpdatedAt.IsZero() {
		if r.UpdatedAt = now; current != nil {
			if r.EventID == "" && !force && saysTheSame(current, r) {
				return current
			}
			r.UpdatedAt = after(current.UpdatedAt, now)
		}
	}
	codec.Identify(r, time.Time{})
	return r
}

// saysTheSame overlooks a later created_at, since the earliest holds.
func saysTheSame(current, r *event.Reservation) bool {
	a, b := *current, *r
	a.EventID, a.UpdatedAt = b.EventID, b.UpdatedAt
	if b.CreatedAt.After(a.CreatedAt) {
		b.CreatedAt = a.CreatedAt
	}
	return codec.ContentID(&a, time.Time{}) == codec.ContentID(&b, time.Time{})
}

// Warning says why a reservation that was accepted is not its current state, or is "".
func (r Receipt) Warning() string {
	sent, ok := r.Event.(*event.Reservation)
	if !ok || r.Before.Reservation == nil {
		return ""
	}
	switch current := r.Before.Reservation; {
	case sent.EventID == current.EventID && saysTheSame(current, sent):
		return ""
	case r.Repeat:
		return "nothing changed: an earlier event of this reservation has this event_id, or this content and updated_at"
	case sent.UpdatedAt.Before(current.UpdatedAt):
		return "a later event describes this reservation: its updated_at is " + current.UpdatedAt.Format(time.RFC3339Nano)
	}
	return ""
}

func (s *Service) stamp() time.Time { return s.Now().UTC().Truncate(time.Microsecond) }

// after returns now, unless another clock has stamped the last event later.
func after(last, now time.Time) time.Time {
	if now.After(last) {
		return now
	}
	return last.Add(time.Microsecond)
}

// Pay records a payment event, whether or not its reservation is known. If an
// earlier one with its identity named another reservation, the receipt is for that.
func (s *Service) Pay(ctx context.Context, p *event.Payment) (Receipt, error) {
	state, err := s.State(ctx)
	if err != nil {
		return Receipt{}, err
	}
	if owner, err := state.Claimant(ctx, p); err != nil {
		return Receipt{}, err
	} else if owner != "" {
		p.ReservationID = owner
	}
	if p.Timestamp.IsZero() {
		p.Timestamp = s.stamp()
	}
	return s.write(ctx, p.Subject(), nil, func(*velocity.Record) (event.Event, error) { return p, nil })
}
