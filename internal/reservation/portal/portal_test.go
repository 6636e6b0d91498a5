package portal_test

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"testing"

	"latchkey/event"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/portal"
	"latchkey/internal/test/testenv/inprocess"
)

type site struct {
	*inprocess.Site
	t *testing.T
}

// newSite asks every guest who they are, and why they come.
func newSite(t *testing.T) site {
	s := site{inprocess.New(t), t}
	s.Ask("default", false, portal.PurposeOfStay, portal.AboutYou)
	return s
}

// expect lets the planner tend the new decisions, and checks a reservation's status and its portal's.
func (s site) expect(id, status, portalStatus string) {
	s.t.Helper()
	s.Messages()
	record := s.Record(id)
	if got, want := fmt.Sprint(reservation.StatusOf(record).Status, " ", s.Portal.View(record, "").Status), status+" "+portalStatus; got != want {
		s.t.Fatalf("%s is %s, want %s", id, got, want)
	}
}

// answer is the guest's, for the reservation R.
func (s site) answer(screen portal.Screen, answer event.PortalAnswer) error {
	return s.Portal.Answer(s.t.Context(), s.Record("R").Ref, screen, answer)
}

func (s site) token(id string) string { return path.Base(*s.Portal.View(s.Record(id), "").URL) }

func TestBookingIsPendingUntilItsOwnSourcesScreensAreAnswered(t *testing.T) {
	s := newSite(t)
	s.Ask("Airbnb", false)
	s.Book("exempt", "AIRBNB", "bo@example.com")
	s.expect("exempt", "verified", "DISABLED")
	s.Book("R", "direct", "ada@example.com")
	s.expect("R", "pending", "NOT_STARTED")
	visit, err := s.Portal.Open(t.Context(), s.token("R"))
	if s.Check(err); !slices.Equal(visit.Screens, []portal.Screen{portal.AboutYou, portal.PurposeOfStay}) {
		t.Errorf("the guest is shown %v", visit.Screens)
	}

	s.Check(s.answer(portal.HouseRules, event.PortalAnswer{}))
	s.expect("R", "pending", "NOT_STARTED")
	s.Check(s.answer(portal.AboutYou, event.PortalAnswer{FullName: "Eve Other", Email: "eve@example.com"}))
	s.expect("R", "pending", "IN_PROGRESS")
	s.Check(s.answer(portal.PurposeOfStay, event.PortalAnswer{Purpose: "leisure"}))
	s.expect("R", "verified", "COMPLETED")

	s.Check(s.answer(portal.AboutYou, event.PortalAnswer{FullName: "Too Late"}))
	record := s.Record("R")
	if typed, booked := *s.Portal.Details(record, "").FullName, record.Reservation.Guest; typed != "Eve Other" || booked.Email != "ada@example.com" {
		t.Errorf("the guest typed %s, and the booking has %+v", typed, booked)
	}
}

func TestWaitEndsWhenNoScreenIsLeftOrTheStayIsOver(t *testing.T) {
	for name, tc := range map[string]struct {
		change       func(site)
		portalStatus string
	}{
		"the unanswered screen is dropped": {func(s site) { s.Ask("default", false, portal.AboutYou) }, "COMPLETED"},
		"every screen is dropped":          {func(s site) { s.Ask("default", false) }, "DISABLED"},
		"the stay is over":                 {func(s site) { s.Clock = s.Clock.AddDate(0, 0, 34) }, "EXPIRED"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			s.Book("R", "direct", "ada@example.com")
			s.Check(s.answer(portal.AboutYou, event.PortalAnswer{FullName: "Ada King"}))
			s.expect("R", "pending", "IN_PROGRESS")
			tc.change(s)
			for _, due := range []bool{true, false} {
				receipt, err := s.Portal.Tend(t.Context(), s.Record("R"), "")
				if s.Check(err); (receipt != nil) != due {
					t.Fatalf("a step is due: %v, but Tend wrote %+v", due, receipt)
				}
			}
			s.expect("R", "verified", tc.portalStatus)
		})
	}
}

func TestRepeatGuestIsOneWhoHasStayedAndWasNeverDeclined(t *testing.T) {
	s := newSite(t)
	s.Ask("default", true)
	s.Book("ada-1", "direct", "ada@example.com")
	s.Book("eve-1", "direct", "eve@example.com")
	s.Clock = s.Clock.AddDate(0, 0, 10)
	s.Book("eve-2", "direct", "eve@example.com")
	s.expect("eve-2", "pending", "NOT_STARTED") // Her first stay is still to come.
	s.Review("eve-2", event.Decline, "")

	s.Clock = s.Clock.AddDate(0, 0, 25)
	s.Book("ada-2", "direct", "ADA@example.com")
	s.expect("ada-2", "verified", "SKIPPED")
	s.Book("eve-3", "direct", "eve@example.com")
	s.Messages()
	if screens, err := s.Portal.Screens(t.Context(), s.Record("eve-3")); err != nil || len(screens) != 2 {
		t.Errorf("a guest who was declined gets the screens %v, %v", screens, err)
	}
}

func TestLinkOpensNothingOnceAlteredOrCancelled(t *testing.T) {
	s := newSite(t)
	s.Book("R", "direct", "ada@example.com")
	token := s.token("R")
	if _, err := s.Portal.Open(t.Context(), token[:len(token)-4]); !errors.Is(err, portal.ErrForged) {
		t.Errorf("cut short: got %v", err)
	}
	_, err := s.Reservations.Update(t.Context(), s.Record("R").Ref, func(r *event.Reservation) (*event.Reservation, error) {
		cancelled := *r
		cancelled.Status, cancelled.EventID = event.StatusCanceled, ""
		return &cancelled, nil
	})
	s.Check(err)
	if _, err := s.Portal.Open(t.Context(), token); !errors.Is(err, portal.ErrClosed) {
		t.Errorf("opening: got %v", err)
	}
	if err := s.answer(portal.AboutYou, event.PortalAnswer{FullName: "Ada King"}); !errors.Is(err, portal.ErrClosed) {
		t.Errorf("answering: got %v", err)
	}
}

func TestGuestMayAnswerFortyTimesAndStillFinish(t *testing.T) {
	s := newSite(t)
	s.Book("R", "direct", "ada@example.com")
	for i := range 80 { // Each answer is sent twice, and counts once.
		s.Check(s.answer(portal.AboutYou, event.PortalAnswer{FullName: fmt.Sprint("Ada ", i/2)}))
	}
	if err := s.answer(portal.AboutYou, event.PortalAnswer{FullName: "One More"}); !errors.Is(err, portal.ErrTooManyChanges) {
		t.Errorf("got %v", err)
	}
	s.Check(s.answer(portal.PurposeOfStay, event.PortalAnswer{Purpose: "leisure"}))
	s.expect("R", "verified", "COMPLETED")
}

func TestInvitationThatCouldNotGoGoesOnceItCanAndTenAreTheLimit(t *testing.T) {
	s := newSite(t)
	s.Book("R", "direct", "ada@example.com")
	s.Messages()
	s.Check(s.Hooks.Add(t.Context(), inprocess.Account, "stargate_webhook_url", "https://a.example/hook"))
	for range 2 {
		_, err := s.Portal.Tend(t.Context(), s.Record("R"), "")
		s.Check(err)
	}
	if m := s.Portal.Messages(s.Record("R")); len(m) != 2 || m[0].Status != "failed" || m[1].Status != "queued" {
		t.Fatalf("got %+v", m)
	}
	for n := 3; n <= 11; n++ {
		if _, err := s.Portal.Invite(t.Context(), s.Record("R").Ref, ""); (err == nil) != (n <= 10) {
			t.Errorf("invitation %d: got %v", n, err)
		}
	}
}
