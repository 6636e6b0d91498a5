package reservation

import (
	"context"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/screening"
)

// Create states the whole of a reservation, whether or not it is known.
func (d *Desk) Create(ctx context.Context, r *event.Reservation, headers ...kgo.RecordHeader) (Receipt, error) {
	return d.write(ctx, r.Subject(), headers, func(file *screening.File) (event.Event, error) {
		return d.successor(file.Reservation, r, len(headers) > 0), nil
	})
}

// Update has edit make a reservation's next state from its current one.
func (d *Desk) Update(ctx context.Context, ref event.Ref, edit func(*event.Reservation) (*event.Reservation, error), headers ...kgo.RecordHeader) (Receipt, error) {
	return d.write(ctx, ref, headers, func(file *screening.File) (event.Event, error) {
		current := file.Reservation
		if current == nil {
			return nil, ErrUnknown
		}
		r, err := edit(current)
		if err != nil {
			return nil, err
		}
		// A client that sends back what it read sends these too.
		r.AccountID, r.ID, r.EventID, r.UpdatedAt = ref.Account, ref.Reservation, "", time.Time{}
		return d.successor(current, r, len(headers) > 0), nil
	})
}

// successor stamps what r leaves out, so that it follows the current event,
// which may be nil. If it says nothing new it is that event, unless forced.
func (d *Desk) successor(current, r *event.Reservation, force bool) *event.Reservation {
	now := d.stamp()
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

func (d *Desk) stamp() time.Time { return d.Now().UTC().Truncate(time.Microsecond) }

// after returns now, unless another clock has stamped the last event later.
func after(last, now time.Time) time.Time {
	if now.After(last) {
		return now
	}
	return last.Add(time.Microsecond)
}

// Pay records a payment event, whether or not its reservation is known. If an
// earlier one with its identity named another reservation, the receipt is for that.
func (d *Desk) Pay(ctx context.Context, p *event.Payment) (Receipt, error) {
	state, err := d.State(ctx)
	if err != nil {
		return Receipt{}, err
	}
	if owner, err := state.Claimant(ctx, p); err != nil {
		return Receipt{}, err
	} else if owner != "" {
		p.ReservationID = owner
	}
	if p.Timestamp.IsZero() {
		p.Timestamp = d.stamp()
	}
	return d.write(ctx, p.Subject(), nil, func(*screening.File) (event.Event, error) { return p, nil })
}
