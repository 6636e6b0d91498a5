package evaluate_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/replay"
	"latchkey/internal/screening/config"
)

func hour(h int) time.Time { return time.Date(2026, 3, 1, h, 0, 0, 0, time.UTC) }

// story reads events like "A:charge@3", which is of reservation A, three hours
// into 1 March. That text is also the event's id. All guests share an address.
func story(t *testing.T, text string) *replay.History {
	history := new(replay.History)
	for _, word := range strings.Fields(text) {
		var id, what string
		var h int
		if _, err := fmt.Sscan(strings.NewReplacer(":", " ", "@", " ").Replace(word), &id, &what, &h); err != nil {
			t.Fatal(err)
		}
		var e event.Event
		switch kind, status, _ := strings.Cut(what, "/"); kind {
		case "CONFIRMED", "INQUIRY", "CANCELED":
			r := &event.Reservation{
				ConfirmationCode: id, EventID: word, Status: kind, Source: "direct", ListingID: "loft", Guest: event.Guest{Email: "ada@example.com"},
				CheckInDate: "2026-06-01", CheckOutDate: "2026-06-03", CreatedAt: hour(h), UpdatedAt: hour(h),
			}
			if e = r; status == "old" {
				r.CreatedAt = hour(-48)
			}
		case "approve", "decline":
			e = &event.ReviewEvent{ReservationID: id, EventID: word, Timestamp: hour(h), Verdict: event.Outcome(kind), Fraud: status == "fraud"}
		case "note":
			e = &event.ReviewEvent{ReservationID: id, EventID: word, Timestamp: hour(h), Note: "rang the guest"}
		default:
			p := &event.Payment{ReservationID: id, EventID: word, EventSource: "other", EventType: kind, EventStatus: "success", Timestamp: hour(h)}
			if e = p; status != "" {
				p.EventStatus = status
			}
		}
		if err := e.Normalize(); err != nil {
			t.Fatal(err)
		}
		history.Add(e, time.Time{})
	}
	return history
}

func TestLabelIsAChargebackOrTheLatestVerdictsMark(t *testing.T) {
	for text, want := range map[string]evaluate.Label{
		"A:charge/failure@1 A:decline@2 A:refund@3 B:chargeback@4": {},
		"A:chargeback/failure@1 A:dispute@3 A:dispute@2":           {Disputed: hour(2)},
		"A:chargeback@9 A:chargeback/info@5 A:approve@10":          {Fraud: true, Known: hour(5), Chargeback: hour(5)},
		"A:decline/fraud@2 A:note@3":                               {Fraud: true, Known: hour(2)},
		"A:decline/fraud@2 A:chargeback@7":                         {Fraud: true, Known: hour(2), Chargeback: hour(7)},
		"A:decline/fraud@2 A:decline@3":                            {},
	} {
		events := slices.Collect(story(t, text).Events())
		for range 2 {
			var labels evaluate.Labels
			for _, a := range events {
				labels.Add(a.Event, a.Time())
			}
			if got := labels.Of(event.Ref{Account: "default", Reservation: "A"}); got != want {
				t.Errorf("%s: %+v, want %+v", text, got, want)
			}
			if other := labels.Of(event.Ref{Account: "other", Reservation: "A"}); other.Fraud {
				t.Errorf("%s: the label crosses accounts", text)
			}
			slices.Reverse(events)
		}
	}
}

func TestWhichDecisionStandsForAnExample(t *testing.T) {
	first, second := evaluate.Period{To: hour(0)}, evaluate.Period{From: hour(24), To: hour(24)}
	for _, tc := range []struct {
		rule, kind  string
		period      evaluate.Period
		story, want string
	}{
		{rule: "the last within a day", story: "A:CONFIRMED@0 A:charge@1 A:charge@24 A:charge@25", want: "A:charge@24"},
		{rule: "whenever a chargeback comes", story: "A:CONFIRMED@0 A:charge@24 A:charge@25 A:chargeback@26", want: "A:charge@24"},
		{rule: "none after a chargeback", story: "A:CONFIRMED@0 A:charge@1 A:chargeback@2 A:charge@3", want: "A:charge@1"},
		{rule: "or one that failed", story: "A:CONFIRMED@0 A:chargeback/failure@2 A:charge@3", want: "A:CONFIRMED@0"},
		{rule: "or a dispute", story: "A:CONFIRMED@0 A:dispute@2 A:CANCELED@3", want: "A:CONFIRMED@0"},
		{rule: "or a fraud verdict", story: "A:CONFIRMED@0 A:decline/fraud@2 A:charge@3", want: "A:CONFIRMED@0"},
		{rule: "a verdict is no example", story: "A:CONFIRMED@0 A:approve@1 A:charge@2 A:decline@3", want: "A:charge@2"},
		{rule: "nor a chargeback alone", story: "A:chargeback@0 A:CONFIRMED@1 B:charge@2", want: "B:charge@2"},
		{rule: "nor a re-screen", story: "A:CONFIRMED@0 B:CONFIRMED@1 A:chargeback@2", want: "A:CONFIRMED@0 B:CONFIRMED@1"},
		{rule: "nor a repeat", story: "A:CONFIRMED@0 A:CONFIRMED@0 B:charge@1 B:charge@1 A:charge@2", want: "A:charge@2 B:charge@1"},
		{rule: "the day runs from the booking", story: "A:charge@0 A:CONFIRMED@30 A:charge@50 A:charge@60", want: "A:charge@50"},
		{rule: "or an inquiry's confirmation", story: "A:INQUIRY@0 A:CONFIRMED@70 A:charge@71 A:CONFIRMED@90 A:charge@99", want: "A:CONFIRMED@90"},
		{rule: "or the first event of an old booking", story: "A:CONFIRMED/old@0 A:charge@5", want: "A:charge@5"},
		{rule: "the last day is whole", period: first, story: "A:CONFIRMED@23 B:CONFIRMED@24 A:charge@30", want: "A:charge@30"},
		{rule: "created_at gives the day", period: second, story: "A:CONFIRMED@23 B:CONFIRMED/old@25 C:CONFIRMED@24 A:charge@30", want: "C:CONFIRMED@24"},
		{
			rule: "each attempt to pay", kind: config.Payments,
			story: "A:CONFIRMED@0 A:authorization/failure@1 A:refund@2 A:charge@90 A:chargeback@90 A:charge@91", want: "A:authorization/failure@1 A:charge@90",
		},
		{rule: "on its own day", kind: config.Payments, period: second, story: "A:charge@23 A:charge@24 A:charge@47 A:charge@48", want: "A:charge@24 A:charge@47"},
	} {
		var stands []string
		err := evaluate.NewExamples(story(t, tc.story), tc.kind, tc.period).Screen(t.Context(), evaluate.Pass{Visit: func(d evaluate.Decided) error {
			if d.Index == len(stands) {
				stands = append(stands, "")
			}
			stands[d.Index] = d.Decision.EventID
			return nil
		}})
		if got := strings.Join(stands, " "); got != tc.want || err != nil {
			t.Errorf("%s: %s gave %s, %v", tc.rule, tc.story, got, err)
		}
	}
}

func TestScreeningStopsAfterThePeriodAndLabelsComeFromAllOfTheHistory(t *testing.T) {
	text := "A:charge@0 A:chargeback@9000"
	for i := range 3000 {
		text += fmt.Sprintf(" R%d:charge@%d", i, 30+i)
	}
	var screened int
	var labels []evaluate.Label
	err := evaluate.NewExamples(story(t, text), config.Payments, evaluate.Period{To: hour(0)}).Screen(t.Context(), evaluate.Pass{
		Batch: func(b *replay.Batch) { screened += len(b.Arrivals) },
		Visit: func(d evaluate.Decided) error { labels = append(labels, d.Label); return nil },
	})
	if err != nil || screened >= 3000 || len(labels) != 1 || !labels[0].Known.Equal(hour(9000)) {
		t.Errorf("screened %d for %+v, %v", screened, labels, err)
	}
}
