package recount

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"latchkey/event"
)

// WithGuestSteps adds ID checks and steps of the portal to the reservations of some events.
func WithGuestSteps(rng *rand.Rand, events []event.Event) []event.Event {
	all := slices.Clone(events)
	for serial := range len(events) / 4 {
		ref := pick(rng, events...).Subject()
		step := &event.GuestStep{
			AccountID: ref.Account, ReservationID: ref.Reservation, EventID: fmt.Sprint("g", serial),
			Timestamp: tangle{rng: rng}.moment().Add(time.Duration(serial) * time.Millisecond),
		}
		if rng.IntN(3) == 0 {
			step.Portal = &event.PortalStep{Screen: "AboutYou", Completed: rng.IntN(2) == 0}
		} else {
			step.IDCheck = &event.IDAttempt{
				Side: pick(rng, "front", "back", "selfie"), DocumentType: "id", Result: pick(rng, "", "passed", "failed"),
				Recognition: pick(rng, "VALID", "STAGE_VALID", "UNCERTAIN", "unknown"), Blurred: rng.IntN(3) == 0,
			}
		}
		all = append(all, step)
	}
	return all
}

func (r *reservation) describeGuest(f map[string]float64) {
	var checks event.IDChecks
	if len(r.bookings) > 0 {
		checks = r.latest().IDChecks
	}
	passed, failed, front, back := float64(checks.Passed), float64(checks.Failed), float64(checks.BlurredFront), float64(checks.BlurredBack)
	var images []*event.IDAttempt
	for _, s := range slices.SortedFunc(slices.Values(r.steps), func(a, b *event.GuestStep) int { return a.Time().Compare(b.Time()) }) {
		if a := s.IDCheck; a != nil {
			images = append(images, a)
			passed, failed = passed+one(a.Result == "passed"), failed+one(a.Result == "failed" && a.Recognition != "unknown")
			front, back = front+one(a.Blurred && a.Side == "front"), back+one(a.Blurred && a.Side == "back")
		} else {
			f["portal_completed"] = cmp.Or(f["portal_completed"], one(s.Portal.Completed))
		}
	}
	f["idv_success_count"], f["idv_failure_count"], f["idv_attempt_count"] = passed, failed, passed+failed
	f["blurred_front_count"], f["blurred_back_count"] = front, back
	f["idv_success_ratio"] = passed / math.Max(passed+failed, 1)
	f["has_idv_failure"] = one(failed > 0)
	f["has_idv_data"] = one(passed+failed+front+back > 0 || len(images) > 0)
	if len(images) > 0 {
		f["first_recognition_status_"+images[0].Recognition] = 1
		f["last_recognition_status_"+images[len(images)-1].Recognition] = 1
	}
}
