package notify_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation/portal"
	"latchkey/internal/test/testenv/inprocess"
	"latchkey/velocity"
)

// Messages are only planned here, so nothing is sent to these URLs.
const host, hookURL, otherURL = inprocess.Account, "https://a.example/hook", "https://b.example/hook"

// expect checks each message's type, subject and URL, and returns the messages.
func expect(t *testing.T, messages []webhook.Message, want ...string) []webhook.Message {
	t.Helper()
	var got []string
	for _, m := range messages {
		got = append(got, m.Type+" "+m.Subject+" "+m.URL)
	}
	if !slices.Equal(got, want) {
		t.Fatalf("planned %q, want %q", got, want)
	}
	return messages
}

func TestScreeningHookHearsOfAFirstDecisionAndAReviewButNotOfOneThatChangesNothing(t *testing.T) {
	s := inprocess.New(t)
	s.Check(s.Hooks.Add(t.Context(), host, "screening_webhook_url", hookURL))
	s.Check(s.Hooks.Add(t.Context(), "another", "screening_webhook_url", otherURL))
	s.Book("R", "direct", "ada@example.com")
	expect(t, s.Messages(), "screening.changed R "+hookURL)

	_, err := s.Reservations.Pay(t.Context(), &event.Payment{
		AccountID: host, ReservationID: "R", EventSource: "other", EventID: "paid", EventType: "charge", EventStatus: "success", Amount: 450, Timestamp: s.Clock,
	})
	s.Check(err)
	expect(t, s.Messages())

	// Both are planned after the verdict, and each still tells of its own revision.
	s.Review("R", "", "Calling the guest.")
	s.Review("R", event.Decline, "Card testing.")
	messages := expect(t, s.Messages(), "screening.changed R "+hookURL, "screening.changed R "+hookURL)
	type body struct {
		Outcome, Notes string
		Revision       int
	}
	for i, want := range []body{{"approve", "Calling the guest.", 3}, {"decline", "Card testing.", 4}} {
		var got body
		if s.Check(json.Unmarshal(messages[i].Body, &got)); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestPlanningAgainRepeatsTheIDsAndLeavesOutHooksAddedSince(t *testing.T) {
	s := inprocess.New(t)
	s.Check(s.Hooks.Add(t.Context(), host, "screening_webhook_url", hookURL))
	s.Check(s.Hooks.Add(t.Context(), host, "reservation_webhook_url", hookURL))
	s.Book("R", "direct", "ada@example.com")
	decisions := s.Decisions()
	var ids []string
	for range 2 {
		messages, err := s.Plan(t.Context(), decisions)
		s.Check(err)
		for _, m := range expect(t, messages, "screening.changed R "+hookURL, "reservation.changed R "+hookURL) {
			ids = append(ids, m.ID)
		}
		s.Clock = s.Clock.Add(time.Second)
		s.Check(s.Hooks.Add(t.Context(), host, "screening_webhook_url", otherURL))
	}
	if ids[0] == ids[1] || !slices.Equal(ids[:2], ids[2:]) {
		t.Errorf("the ids are %v", ids)
	}
}

func TestCallbackIsAnsweredOnlyForTheAccountThatSealedIt(t *testing.T) {
	s := inprocess.New(t)
	for id, sealer := range map[string]string{"own": host, "foreign": "another"} {
		headers, err := s.Hooks.Callback(sealer, hookURL)
		if s.Check(err); strings.Contains(string(headers[0].Value), "example") {
			t.Errorf("the header shows the URL: %s", headers[0].Value)
		}
		s.Book(id, "direct", id+"@example.com", headers...)
	}
	if m := expect(t, s.Messages(), "reservation.changed own "+hookURL)[0]; !s.Hooks.Wanted(m) {
		t.Error("a callback needs no registered hook")
	}
}

func TestDecisionThatRedisLacksHoldsUpPlanningForAMinute(t *testing.T) {
	decided, emptied := inprocess.New(t), inprocess.New(t)
	decided.Book("R", "direct", "ada@example.com")
	decisions := decided.Decisions()
	emptied.Check(emptied.Hooks.Add(t.Context(), host, "screening_webhook_url", hookURL))
	for wait, want := range map[time.Duration]error{59 * time.Second: velocity.ErrStateLost, time.Minute: nil} {
		emptied.Clock = decided.Clock.Add(wait)
		if _, err := emptied.Plan(t.Context(), decisions); !errors.Is(err, want) {
			t.Errorf("after %v: got %v, want %v", wait, err, want)
		}
	}
}

func TestGuestIsInvitedOnceAndTheHostToldWhenTheyFinish(t *testing.T) {
	s := inprocess.New(t)
	s.Check(s.Hooks.Add(t.Context(), host, "stargate_webhook_url", hookURL))
	s.Check(s.Hooks.Add(t.Context(), host, "guest_portal_webhook_url", otherURL))
	s.Ask("default", false, portal.AboutYou, portal.PurposeOfStay)
	s.Book("R", "direct", "ada@example.com")
	invitation := expect(t, s.Messages(), "message.created R "+hookURL)[0]
	if !strings.Contains(string(invitation.Body), "https://stays.example/portal/") || !s.Portal.Wanted(invitation) {
		t.Errorf("the invitation is %s", invitation.Body)
	}

	ref := s.Record("R").Ref
	s.Check(s.Portal.Answer(t.Context(), ref, portal.AboutYou, event.PortalAnswer{FullName: "Ada Lovelace"}))
	expect(t, s.Messages())
	s.Check(s.Portal.Answer(t.Context(), ref, portal.PurposeOfStay, event.PortalAnswer{Purpose: "leisure"}))
	if m := expect(t, s.Messages(), "guest_portal.completed R "+otherURL)[0]; !strings.Contains(string(m.Body), "Ada Lovelace") {
		t.Errorf("the answers are %s", m.Body)
	}
	if s.Portal.Wanted(invitation) {
		t.Error("an invitation that is still waiting would go to a guest who has finished")
	}
}

func TestAccountHasFiftyDistinctHooksAndRemovingOneCancelsItsMessages(t *testing.T) {
	s, key := inprocess.New(t), "listing_webhook_url"
	for i := range 51 {
		s.Check(s.Hooks.Add(t.Context(), host, key, fmt.Sprint(hookURL, i%50)))
	}
	if err := s.Hooks.Add(t.Context(), host, key, otherURL); err == nil || len(s.Hooks.Of(host)) != 50 {
		t.Fatalf("one more: got %v, and %d hooks", err, len(s.Hooks.Of(host)))
	}
	removed, err := s.Hooks.Remove(t.Context(), host, key, hookURL+"7")
	s.Check(err)
	wanted := func(url string) bool { return s.Hooks.Wanted(webhook.Message{Account: host, Key: key, URL: url}) }
	if removed != 1 || wanted(hookURL+"7") || !wanted(hookURL+"8") {
		t.Errorf("removed %d, which leaves %v", removed, s.Hooks.Of(host))
	}
}

func TestRotatingASecretChangesOnlyThatAccounts(t *testing.T) {
	s := inprocess.New(t)
	own, other := s.Hooks.Secret(host), s.Hooks.Secret("another")
	s.Check(s.Hooks.Rotate(t.Context(), host))
	if own == other || s.Hooks.Secret(host) == own || s.Hooks.Secret("another") != other {
		t.Error("two accounts share a secret, or the wrong one changed")
	}
}
