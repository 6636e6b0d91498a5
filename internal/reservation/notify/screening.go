package notify

import (
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/reservation"
	"latchkey/velocity"
)

// screeningBody is what the screening webhook carries.
type screeningBody struct {
	ID               string `json:"id"`
	UserID           string `json:"user_id"`
	ConfirmationCode string `json:"confirmation_code,omitempty"`
	reservation.Status
	// Notes is the latest note as of the decision.
	Notes      string    `json:"notes"`
	DecisionID string    `json:"decision_id"`
	DecidedAt  time.Time `json:"decided_at"`
}

func screeningOf(record *velocity.Record, d *event.Decision) screeningBody {
	body := screeningBody{
		ID: d.ReservationID, UserID: d.AccountID, Status: reservation.StatusAt(record, d), DecisionID: d.DecisionID, DecidedAt: d.DecidedAt,
	}
	if record.Reservation != nil {
		body.ConfirmationCode = record.Reservation.ConfirmationCode
	}
	for _, s := range reservation.ReviewsAt(record, d) {
		if s.Note != "" {
			body.Notes = s.Note
		}
	}
	return body
}

// changesScreening compares a decision with the revision before it, and not
// with what was last sent, so the answer is the same whenever it is asked.
func changesScreening(record *velocity.Record, d *event.Decision) bool {
	var before *event.Decision
	for _, earlier := range record.Decisions {
		if earlier.Revision < d.Revision {
			before = earlier
		}
	}
	if before == nil || d.Cause == event.CauseReview || d.Outcome != before.Outcome || d.Reopened != before.Reopened || !sameRules(d, before) {
		return true
	}
	now, was := reservation.StatusAt(record, d), reservation.StatusAt(record, before)
	return now.Status != was.Status || now.GuestPortalCompleted != was.GuestPortalCompleted
}

// sameRules overlooks their order, which is only the config's.
func sameRules(a, b *event.Decision) bool {
	return slices.Equal(slices.Sorted(slices.Values(a.BusinessRules)), slices.Sorted(slices.Values(b.BusinessRules)))
}
