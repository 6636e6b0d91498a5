package reservation

import (
	"context"
	"crypto/rand"
	"strings"

	"latchkey/event"
	"latchkey/velocity"
)

// Step records what a guest did. compose sees the booking's record under its lock,
// and sets the step's IDCheck or Portal. It may replace the event_id, which is
// random: the same one twice is a repeat.
func (s *Service) Step(ctx context.Context, ref event.Ref, compose func(*velocity.Record, *event.GuestStep) error) (Receipt, error) {
	return s.write(ctx, ref, nil, func(record *velocity.Record) (event.Event, error) {
		if record.Reservation == nil {
			return nil, ErrUnknown
		}
		step := &event.GuestStep{
			AccountID: ref.Account, ReservationID: ref.Reservation, EventID: "gst_" + strings.ToLower(rand.Text()[:20]), Timestamp: s.stamp(),
		}
		if n := len(record.GuestSteps); n > 0 {
			step.Timestamp = after(record.GuestSteps[n-1].Timestamp, step.Timestamp)
		}
		return step, compose(record, step)
	})
}
