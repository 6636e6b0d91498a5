package timeline_test

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/web/console/timeline"
)

func at(hour int) time.Time { return time.Date(2026, 3, 1, hour, 0, 0, 0, time.UTC) }

func TestEachEventMeetsItsOwnRevision(t *testing.T) {
	early := &event.Reservation{EventID: "a", UpdatedAt: at(1), TotalPrice: 100}
	held := &event.Payment{EventID: "p", EventType: "authorization", Timestamp: at(2)}
	taken := &event.Payment{EventID: "p", EventType: "charge", Timestamp: at(3)}
	latest := &event.Reservation{EventID: "b", UpdatedAt: at(4), TotalPrice: 250}
	queued := &event.ReviewEvent{EventID: "v", Timestamp: at(5)}
	decisions := []*event.Decision{
		{Revision: 1, Cause: event.CausePayment, EventID: "p", EventTime: at(3)},
		{Revision: 2, Cause: event.CauseReservation, EventID: "b", EventTime: at(4)},
		{Revision: 4, Cause: event.CauseRescreen, EventID: "a", EventTime: at(1)},
		{Revision: 5, Cause: event.CauseReservation, EventID: "a", EventTime: at(1)},
		{Revision: 6, Cause: event.CausePayment, EventID: "p", EventTime: at(2)},
	}
	got := timeline.Of([]event.Event{early, held, taken, latest, queued}, decisions)
	want := []timeline.Entry{
		{Event: queued},
		{Event: held, Decision: decisions[4], Previous: decisions[3]},
		{Event: early, Decision: decisions[3], Previous: decisions[2], Late: true},
		{Decision: decisions[2], Previous: decisions[1]},
		{Event: latest, Decision: decisions[1], Previous: decisions[0], Replaces: early},
		{Event: taken, Decision: decisions[0]},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

// A field that is added to the event must not change unseen.
func TestAChangeToAnyFieldShows(t *testing.T) {
	var edited event.Reservation
	var try func(v reflect.Value)
	try = func(v reflect.Value) {
		for field, value := range v.Fields() {
			switch {
			case slices.Contains([]string{"ID", "AccountID", "EventID", "CreatedAt", "UpdatedAt", "Missing", "FraudLabel"}, field.Name):
				continue
			case value.Kind() == reflect.Struct:
				try(value)
				continue
			case value.Kind() == reflect.String:
				value.SetString("7")
			case value.Kind() == reflect.Map:
				value.Set(reflect.ValueOf(event.Attributes{"floor": event.Attr(7.0)}))
			default:
				value.Set(reflect.ValueOf(7).Convert(value.Type()))
			}
			if got := (timeline.Entry{Event: &edited, Replaces: &event.Reservation{}}).Fields(); len(got) != 1 || got[0].To != "7" {
				t.Errorf("%s: got %v", field.Name, got)
			}
			value.SetZero()
		}
	}
	try(reflect.ValueOf(&edited).Elem())
}

func TestAFeatureThatIsLeftOutHasItsDefault(t *testing.T) {
	got := timeline.Entry{
		Previous: &event.Decision{Features: map[string]float64{"has_booking_data": 0, "distinct_cards": 2}, Missing: []string{"mean"}},
		Decision: &event.Decision{Features: map[string]float64{"distinct_cards": 2, "prior_res_same_email_30d": 1000}, Capped: []string{"prior_res_same_email_30d"}},
	}.Features()
	want := []timeline.Change{{"has_booking_data", "0", "1"}, {"mean", "missing", "0"}, {"prior_res_same_email_30d", "0", "1000 or more"}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
