package screening_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/internal/test/testenv"
)

func TestContactFeaturesFollowTheLatestEventsInAnyOrder(t *testing.T) {
	config := fmt.Sprintf(`
phone_region: GB
lists: {ip_databases: [%q]}
rules:
  - {name: abroad, when: ip_country == "se" && phone_country == "UK", outcome: review}
  - {name: plain, when: email_role == 0, outcome: approve}`, testenv.Data(t, "reference/GeoIP2-City-Test.mmdb"))
	book := func(hour int, email, phone, ip string) event.Event {
		return &event.Reservation{
			ConfirmationCode: "R", EventID: fmt.Sprint(hour), Status: "CONFIRMED", Source: "direct", ListingID: "L", NumberOfGuests: 1,
			CheckInDate: "2026-07-01", CheckOutDate: "2026-07-03", CreatedAt: now, UpdatedAt: now.Add(time.Duration(hour) * time.Hour),
			Guest: event.Guest{Email: email, Phone: phone}, Device: event.Device{IPAddress: ip},
		}
	}
	pay := func(hour int, country string) event.Event {
		return &event.Payment{
			ReservationID: "R", EventID: fmt.Sprint(hour), EventSource: "stripe", EventType: "charge", EventStatus: "success",
			Timestamp: now.Add(time.Duration(hour) * time.Hour), BillingCountryCode: country, CardCountry: "SE",
		}
	}
	events := []event.Event{
		book(1, "ada@tempmail.org", "+15555550100", "216.160.83.56"), book(2, "Info@gmial.com", "056 1234 5678", "89.160.20.112:443"),
		pay(3, "SE"), pay(4, "US"),
	}
	latest := events[1].(*event.Reservation)
	h := newHarness(t, memoryStore(t), config)
	for seed := range uint64(12) {
		rand.New(rand.NewPCG(seed, 0)).Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
		var last *event.Decision
		for _, e := range events {
			switch e := e.(type) {
			case *event.Reservation:
				e.AccountID = fmt.Sprint("a", seed)
			case *event.Payment:
				e.AccountID = fmt.Sprint("a", seed)
			}
			if last = h.send(e)[0]; last.Features["nights"] == 0 && last.BusinessRules != nil {
				t.Fatalf("%v matched before there was a booking", last.BusinessRules)
			}
		}
		got := slices.DeleteFunc(slices.Sorted(maps.Keys(last.Features)), func(name string) bool {
			kind, _, _ := strings.Cut(name, "_")
			return kind != "email" && kind != "phone" && kind != "ip"
		})
		if fmt.Sprint(got, last.BusinessRules) != "[email_role email_typo ip_country_mismatch phone_voip] [abroad]" {
			t.Fatalf("order %d: %v, %v", seed, got, last.BusinessRules)
		}
	}
	if got := screening.CountriesOf(h.Policy().Config, latest); got.IP != "SE" || got.Phone != "GB" {
		t.Errorf("a rule that is tried would see %+v", got)
	}
}
