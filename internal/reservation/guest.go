package reservation

import (
	"context"
	"crypto/rand"
	"strings"

	"latchkey/event"
	"latchkey/internal/screening"
)

// Step records what a guest did. compose sees the booking's file under its lock,
// and sets the step's IDCheck or Portal. It may replace the event_id, which is
// random: the same one twice is a repeat.
func (d *Desk) Step(ctx context.Context, ref event.Ref, compose func(*screening.File, *event.GuestStep) error) (Receipt, error) {
	return d.write(ctx, ref, nil, func(file *screening.File) (event.Event, error) {
		if file.Reservation == nil {
			return nil, ErrUnknown
		}
		s := &event.GuestStep{
			AccountID: ref.Account, ReservationID: ref.Reservation, EventID: "gst_" + strings.ToLower(rand.Text()[:20]), Timestamp: d.stamp(),
		}
		if n := len(file.GuestSteps); n > 0 {
			s.Timestamp = after(file.GuestSteps[n-1].Timestamp, s.Timestamp)
		}
		return s, compose(file, s)
	})
}
