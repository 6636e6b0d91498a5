package screening_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/test/testenv/recount"
)

func with(attributes ...any) func(*event.Reservation) {
	return func(r *event.Reservation) {
		r.Attributes = event.Attributes{}
		for pair := range slices.Chunk(attributes, 2) {
			r.Attributes[pair[0].(string)] = event.Attr(fmt.Sprint(pair[1]))
		}
	}
}

func priced(total float64, nights, guests int) func(*event.Reservation) {
	return func(r *event.Reservation) {
		r.TotalPrice, r.NumberOfGuests = total, guests
		r.CheckOutDate = event.Date(r.CheckInDate.Day().AddDate(0, 0, nights).Format(time.DateOnly))
	}
}

func checkingIn(at event.Date) func(*event.Reservation) {
	return func(r *event.Reservation) { r.CheckInDate, r.ListingTimezoneName = at, "Asia/Tokyo" }
}

func canceled(r *event.Reservation) { r.Status, r.EventID = event.StatusCanceled, "canceled" }

func declines(n int) (events []event.Event) {
	for i := range n {
		events = append(events, payment("A", fmt.Sprint("d", i), "charge", "failure", "card-1", 0))
	}
	return events
}

func TestEveryBookingRuleIsFedFromTheStream(t *testing.T) {
	threats := filepath.Join(t.TempDir(), "threats.txt")
	if err := os.WriteFile(threats, []byte("45.51.100.0/24\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	a := func(changes ...func(*event.Reservation)) []event.Event {
		return []event.Event{booking("A", ada, 0, changes...)}
	}
	device := func(d event.Device) func(*event.Reservation) { return func(r *event.Reservation) { r.Device = d } }
	history := func(total, cancellations int) (events []event.Event) {
		for i := range total {
			events = append(events, booking(fmt.Sprint("H", i), ada, -1-i%80))
			if i < cancellations {
				events = append(events, booking(fmt.Sprint("H", i), ada, -1-i%80, canceled))
			}
		}
		return events
	}
	abroad, paid := payment("A", "p", "charge", "success", "", 0), payment("A", "q", "charge", "success", "", 0)
	abroad.CardCountry, abroad.BillingCountryCode = "US", "PT"

	for i, tc := range []struct {
		events []event.Event
		want   string
	}{
		{a(), ""},
		{a(priced(600, 3, 2), with("registration_date", "2026-03-01")), "new_user_high_value"},
		{a(with("registration_date", "2026-02-26", "verification_status", "Unverified")), "new_unverified_user"},
		{a(with("registration_date", "2026-02-26"), func(r *event.Reservation) { r.IDChecks.Failed = 1 }), "new_unverified_user"},
		{a(with("registration_date", "soon", "verification_status", "unverified")), ""},
		{append(history(4, 3), a()...), "high_cancellation_rate"},
		{append(history(4, 2), a()...), ""},
		{append(history(100, 60), a()...), "high_cancellation_rate"},
		{append(history(101, 60), a()...), ""},
		{a(with("previous_bookings", 9, "cancellation_rate", 0.6)), "high_cancellation_rate"},
		{a(priced(1501, 3, 2)), "first_booking_high_value"},
		{append(history(1, 0), a(priced(1501, 3, 2))...), ""},
		{[]event.Event{booking("A", "ada@TempMail.org", 0)}, "disposable_email"},
		{append(a(), declines(3)...), "multiple_payment_declines"},
		{append(declines(3), paid, a()[0]), "multiple_payment_declines multiple_payment_attempts"},
		{append(a(), append(declines(2), paid, payment("A", "r", "charge", "success", "", 0))...), ""},
		{append(a(), abroad, paid), "country_mismatch"},
		{a(priced(1001, 1, 2)), "high_value_single_night"},
		{a(priced(501, 3, 1)), "high_value_single_guest"},
		// It is 21:00 in Tokyo.
		{a(checkingIn("2026-03-01T22:59:00")), "immediate_checkin"},
		{a(checkingIn("2026-03-01T23:00:00")), ""},
		{a(checkingIn("2026-03-01T00:00:00Z")), ""},
		{a(checkingIn("2026-03-01"), priced(2001, 3, 2), with("previous_bookings", 1)), "last_minute_high_value"},
		{a(with("average_price", 49)), "price_significantly_above_market"},
		{a(priced(1100, 3, 2)), "suspicious_round_pricing"},
		{a(device(event.Device{IPAddress: "45.51.100.7"})), "high_risk_ip"},
		{a(device(event.Device{Fingerprint: "123456789"})), "high_risk_device"},
		{a(device(event.Device{Fingerprint: "1234567890"}), with("device_suspicious", true)), "high_risk_device"},
		{a(with("host_property_count", 1, "host_rating", 2.5, "host_response_rate", 0.2)), "high_risk_host"},
	} {
		h := newHarness(t, embeddedRedis(t), "lists: {ip_threats: ["+threats+"]}")
		var last *event.Decision
		for _, d := range h.send(tc.events...) {
			if d.ReservationID == "A" {
				last = d
			}
		}
		if got := strings.Join(last.Models["booking"].Flags, " "); got != tc.want {
			t.Errorf("case %d: got %q, want %q", i, got, tc.want)
		}
	}
}

func TestBookingThresholdsKeepTheirSenseInYen(t *testing.T) {
	h := newHarness(t, embeddedRedis(t), "currency: JPY")
	for i, d := range h.send(booking("A", "", 0, priced(45_000, 1, 2)), booking("B", "", 0, priced(145_000, 1, 2))) {
		if flags := d.Models["booking"].Flags; len(flags) != i {
			t.Errorf("%v yen raised %v", d.Features["price_total"], flags)
		}
	}
}

func TestLateCancellationsRescreenWhatTheyTip(t *testing.T) {
	h := start(t)
	for i := range 5 {
		h.send(booking(fmt.Sprint("R", i), ada, 15*i))
	}
	decisions := h.send(booking("R0", ada, 0, canceled), booking("R1", ada, 15, canceled), booking("R2", ada, 30, canceled))
	if last := decisions[len(decisions)-1]; len(decisions) != 4 || last.ReservationID != "R4" || last.Outcome != event.Review ||
		last.Reasons[0].Code != "high_cancellation_rate" || last.Reasons[0].Source != "booking" {
		t.Errorf("%d decisions, the last %+v", len(decisions), last)
	}
}

func TestCardModelsJudgeChargesAndAuthorizationsAlone(t *testing.T) {
	var got []string
	for _, d := range start(t).send(
		payment("A", "1", "authorization", "success", "card-1", 0), booking("A", ada, 0),
		payment("A", "2", "charge", "success", "card-1", 0), payment("A", "3", "refund", "success", "card-1", 1),
	) {
		got = append(got, strings.Join(slices.Sorted(maps.Keys(d.Models)), " "))
		for name, verdict := range d.Models {
			if verdict.Version == "" || verdict.Outcome == "" {
				t.Errorf("%s: %+v", name, verdict)
			}
		}
	}
	want := []string{"card_knn fraud_shield str_fraud", "booking str_fraud", "booking card_knn fraud_shield str_fraud", "booking str_fraud"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// alarming is a booking and a charge that the other three models all object to.
func alarming() []event.Event {
	p := payment("A", "p", "charge", "success", "card-1", 0)
	p.Amount, p.Timestamp = 9000, day(0).Add(15*time.Hour)
	p.Attributes = event.Attributes{"installments": event.Attr(12.0), "km_from_home": event.Attr(900.0), "mcc": event.Attr(7995.0)}
	return []event.Event{
		booking("A", "ada@tempmail.org", 0, priced(9000, 1, 2), with("registration_date", "2026-03-01", "average_price", 100),
			func(r *event.Reservation) {
				r.Device.Fingerprint, r.CheckInDate = "short", "2026-03-01T13:00:00Z"
				r.CheckOutDate = "2026-03-02"
			}),
		p,
	}
}

func onlyHeeding(model string, limit event.Outcome) string {
	yaml := "models:\n"
	for _, name := range []string{"str_fraud", "booking", "card_knn", "fraud_shield"} {
		yaml += fmt.Sprintf("  %s: {max_outcome: %s}\n", name, map[bool]event.Outcome{true: limit, false: event.Approve}[name == model])
	}
	return yaml
}

func TestEachModelMovesTheOutcomeOnlyAsFarAsItMay(t *testing.T) {
	for model, asks := range map[string]event.Outcome{"booking": event.Decline, "card_knn": event.Decline, "fraud_shield": event.Flag} {
		for limit, want := range map[event.Outcome]event.Outcome{event.Approve: event.Approve, event.Review: event.Review, event.Decline: asks} {
			d := newHarness(t, embeddedRedis(t), onlyHeeding(model, limit)).send(alarming()...)[1]
			others := slices.ContainsFunc(d.Reasons, func(r event.Reason) bool { return r.Source != model })
			if d.Outcome != want || d.Models[model].Outcome != asks || others || (len(d.Reasons) == 0) != (want == event.Approve) {
				t.Errorf("%s up to %s: %s, for %+v, with %+v", model, limit, d.Outcome, d.Reasons, d.Models[model])
			}
		}
	}
	if d := start(t).send(alarming()...)[1]; d.Outcome != event.Flag {
		t.Errorf("by default no model declines, but the outcome is %s", d.Outcome)
	}
}

func TestCardModelsGravestObjectionStandsInAnyOrder(t *testing.T) {
	modest := payment("A", "modest", "charge", "success", "card-1", 2)
	modest.Amount = 20
	booked, risky := alarming()[0], alarming()[1]
	refund, late := payment("A", "r", "refund", "success", "", 3), booking("earlier", "ada@tempmail.org", -1)
	for _, order := range [][]event.Event{{risky, modest, refund, late}, {refund, modest, risky, late}, {late, risky, refund, modest}} {
		h := newHarness(t, embeddedRedis(t), onlyHeeding("fraud_shield", event.Flag))
		decisions := h.send(booked)
		for _, e := range order {
			decisions = append(decisions, h.send(e)...)
		}
		if d := recount.Latest(decisions)[booked.Subject()]; d.Outcome != event.Flag || len(d.Reasons) != 1 {
			t.Errorf("ending with %v: %+v", order[3].Subject(), d)
		}
	}
}
