package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"latchkey/internal/test/testenv/recount"
)

const priors = "-1.features.prior_res_same_email_30d"

func TestRESTAndKafkaCountEachOtherAndReadTheSame(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		c := s.serve().operator()
		byREST := c.book("A", "ada@example.com")
		created := fmt.Sprintf(`, "created_at": %q`, time.Now().Format(time.RFC3339Nano))
		s.produce(s.reservation([]byte(stay("B", "ada@example.com", created))))
		c.eventually("/reservations/B/decisions", priors+"=1")
		c.book("C", "Ada+x@example.com")
		c.do("GET /v1/reservations/C/decisions", "", priors+"=2")

		byKafka := c.do("GET /reservations/B", "", "guest.full_name=Ada King", "nights=3", "average_daily_rate=150", "user_id=default")
		for field := range byREST.value.(map[string]any) {
			differs := slices.Contains([]string{"id", "confirmation_code", "created_at", "updated_at", "guest_token"}, field)
			if same := byREST.at(field) == byKafka.at(field); same == differs {
				t.Errorf("%s is %s by REST and %s by Kafka", field, byREST.at(field), byKafka.at(field))
			}
		}
		c.do("PUT /reservations/B?sync=1", `{"total_price": 900}`, "total_price=900", "guest.email=ada@example.com", "created_at="+byKafka.at("created_at"))
		c.do("GET /reservations", "", "total=3", "items.0.id=C", "items.2.id=A")
	})
}

func TestFiftyBookingsAtOnceEndWithCountsZeroToFortyNine(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		c := s.serve().operator()
		clients := []*client{c}
		if !s.embedded {
			clients = append(clients, c.on(s.serve()))
		}
		var bookings sync.WaitGroup
		for i := range 50 {
			bookings.Go(func() { clients[i%len(clients)].book(fmt.Sprint("R", i), "ada@example.com") })
		}
		bookings.Wait()
		var counts []int
		for _, d := range recount.Latest(s.decisions()) {
			counts = append(counts, int(d.Features["prior_res_same_email_30d"]))
		}
		if slices.Sort(counts); len(slices.Compact(slices.Clone(counts))) != 50 || counts[49] != 49 {
			t.Errorf("the counts are %v", counts)
		}
	})
}

func TestEditsAtOnceAreAllKeptEvenWhileNothingIsDecided(t *testing.T) {
	onBothStacks(t, func(_ *testing.T, s *stack) {
		first := s.serve()
		clients := []*client{first.operator()}
		if !s.embedded {
			clients = []*client{s.serve("--role", "api").operator(), s.serve("--role", "api").operator()}
			first.stop()
		}
		c := clients[0]
		c.do("POST /listings", loft)
		c.do("POST /reservations", stay("A", "ada@example.com", ""), "queued=A")
		var wants []string
		var edits sync.WaitGroup
		for i := range 20 {
			wants = append(wants, fmt.Sprintf("attributes.edit%d=%[1]d", i))
			edits.Go(func() {
				clients[i%len(clients)].do("PUT /reservations/A", fmt.Sprintf(`{"attributes": {"edit%d": %[1]d}}`, i), fmt.Sprintf("attributes.edit%d=%[1]d", i))
			})
		}
		for i, field := range []string{"beds", "bedrooms", "bathrooms", "accommodates", "check_out_time"} {
			edits.Go(func() { clients[i%len(clients)].do("PUT /listings/loft", fmt.Sprintf(`{%q: 7}`, field)) })
		}
		edits.Wait()
		c.eventually("/listings/loft", "beds=7", "bedrooms=7", "bathrooms=7", "accommodates=7", "check_out_time=7")
		if !s.embedded {
			c.do("GET /reservations/A", "", append(wants, "screening.status=pending")...)
			s.serve("--role", "consumer")
		}
		c.eventually("/reservations/A", append(wants, "screening.revision=21")...)
	})
}

func TestPostingTheSameReservationTwiceMakesOne(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	c := s.serve().operator()
	var posts sync.WaitGroup
	for range 5 {
		posts.Go(func() { c.do("POST /reservations", stay("A", "ada@example.com", ""), "queued=A") })
	}
	posts.Wait()
	first := c.book("A", "ada@example.com")
	c.do("PUT /reservations/A?sync=1", `{"status": "confirmed", "guest": null}`, "screening.revision=1")
	c.decline("A", 1, 1)
	if got := fmt.Sprint(s.own("A")); got != "[reservation payment]" {
		t.Errorf("the decisions are %s", got)
	}
	// A change, and a change back, are events of the same reservation.
	c.do("POST /reservations?sync=1", stay("A", "eve@example.com", ""), "guest.email=eve@example.com", "created_at="+first.at("created_at"))
	c.do("POST /reservations?sync=1", stay("A", "ada@example.com", ""), "guest.email=ada@example.com", "screening.revision=4")
	c.do("GET /reservations", "", "total=1")

	// What is accepted and does not become the reservation's state is said to be so.
	c.do("POST /reservations", stay("B", "ada@example.com", `, "event_id": "1", "updated_at": "2026-03-02"`), "warning=<nil>")
	c.do("POST /reservations", stay("B", "ada@example.com", `, "event_id": "1", "updated_at": "2026-03-02"`), "warning=<nil>")
	for more, want := range map[string]string{`, "event_id": "1"`: "nothing changed", `, "updated_at": "2026-03-01"`: "a later event"} {
		if got := c.do("POST /reservations?sync=1", stay("B", "eve@example.com", more), "guest.email=ada@example.com"); !strings.HasPrefix(got.at("warning"), want) {
			t.Errorf("with %s the warning is %s", more, got.at("warning"))
		}
	}
}

func TestSendingBackWhatWasReadPinsNothing(t *testing.T) {
	t.Parallel()
	c := embeddedStack(t).serve().operator()
	c.do("POST /listings", loft)
	c.do("POST /listings", strings.NewReplacer("loft", "flat", "Asia/Tokyo", "Europe/Paris").Replace(loft))
	c.book("A", "ada@example.com")
	_, read := c.call(http.MethodGet, "/reservations/A", c.key, "")
	c.do("PUT /reservations/A?sync=1", read, "screening.revision=1")
	c.do("PUT /reservations/A?sync=1", strings.NewReplacer(`"loft"`, `"flat"`, `:"King"`, `:"Byron"`).Replace(read),
		"listing_timezone_name=Europe/Paris", "guest.full_name=Ada Byron")
}

func TestPartialUpdateChangesOnlyWhatItNames(t *testing.T) {
	t.Parallel()
	c := embeddedStack(t).serve().operator()
	c.do("POST /reservations?sync=1&skip_gp=1", stay("CODE", "ada@example.com", `, "id": "pms/7", "attributes": {"vip": true}`), "attributes.skip_gp=true")
	const path = "/reservations/pms%2F7"
	c.do("PUT "+path, `{"guest": {"phone": "+14155550123", "full_name": "Ada King"}}`, "guest.email=ada@example.com", "total_price=450")
	c.do("PUT "+path, `{"guest": {"last_name": "Byron", "phone": "", "email": null}, "attributes": {"vip": ""}}`,
		"guest.full_name=Ada Byron", "guest.phone=<nil>", "guest.email=ada@example.com", "attributes.vip=<nil>")
	c.do("PUT "+path+"?sync=true", `{"id": "other", "account_id": "other", "updated_at": "2020-01-01", "status": "cancelled"}`,
		"id=pms/7", "user_id=default", "status=CANCELED")

	c.do("GET /reservations/CODE/status?pms=guesty", "", "pms_status=CANCELED")
	c.do("GET "+path+"?pms=guesty&usepmsid=true", "", "confirmation_code=CODE")
	c.refused("GET /reservations/CODE", "", http.StatusNotFound, "no such reservation")
	c.refused("GET "+path+"?pms=guesty", "", http.StatusNotFound, "no such reservation")
	for body, want := range map[string]string{
		`{"total_price": -1}`:              "total_price: must not be negative",
		`{"source": ""}`:                   "source: is required",
		`{"number_of_guests": " "}`:        "number_of_guests: is required",
		`{"check_out_date": "2020-01-01"}`: "check_out_date: must not be before",
		`{"guest": "Ada"}`:                 "guest: must be an object",
		`[]`:                               "must be an object",
		strings.Repeat(`{"a":`, 40):        "nested deeper",
	} {
		c.refused("PUT "+path, body, http.StatusBadRequest, want)
	}
	c.refused("PUT "+path, `{"source": "`+strings.Repeat("x", 300<<10)+`"}`, http.StatusRequestEntityTooLarge, "256 KiB")
	c.refused("PUT "+path, strings.Repeat(" ", 1<<20+1), http.StatusRequestEntityTooLarge, "1 MiB")
	c.refused("PUT "+path+"?sync=maybe", `{}`, http.StatusBadRequest, "sync: must be one of")
	c.refused("PUT /reservations/nobody", `{}`, http.StatusNotFound, "no such reservation")
	c.do("GET "+path, "", "total_price=450", "source=direct", "screening.revision=4")
}

func TestVerdictIsPublishedAndOutlastsRescreens(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		c := s.serve().operator()
		c.book("A", "ada@example.com")
		c.do("GET /reservations/A/summary", "", "risk_color=green", "verification_status=verified", "top_risks.#=0", "supervised_status=<nil>")
		c.decline("A", 1, 2, 3)
		c.do("GET /reservations/A/summary", "", "risk_color=orange", "verification_status=review", "top_risks.0=3 different cards", "top_recommendations.#=2")

		c.do("POST /reservations/A/status", `{"supervised": "approve", "notes": "<b>Known</b> guest"}`, "status=verified", "supervised=approve")
		c.do("GET /reservations/A/summary", "", "verification_composite_status=verified", "verification_status=review", "risk_color=green")
		c.decline("A", 4)
		c.do("GET /reservations/A/status", "", "status=review", "supervised=approve", "reopened=true")
		c.do("GET /reservations?screening=review", "", "total=1")

		c.do("POST /reservations/A/status", `{"supervised": "DECLINE"}`, "status=review", "supervised=decline", "risk_color=red")
		c.do("POST /reservations/A/notes", `{"note": "Refunded."}`, "author=operator")
		c.do("GET /reservations/A/notes", "", "#=2", "0.note=<b>Known</b> guest", "0.supervised=approve", "1.note=Refunded.")
		s.awaitLag(0)
		s.produce(s.reservation(booking("late", "ada@example.com", time.Now().Add(-time.Hour))))
		c.eventually("/reservations/A/decisions", "-1.cause=rescreen", "-1.outcome=decline", priors+"=1")
		if got := fmt.Sprint(s.own("A")); got != "[reservation payment payment payment review payment review review]" {
			t.Errorf("the published decisions are %s", got)
		}
		c.refused("POST /reservations/A/status", `{"supervised": "flag"}`, http.StatusBadRequest, "supervised: must be approve or decline")
		c.refused("POST /reservations/A/status", `{}`, http.StatusBadRequest, "supervised: is required")
		c.refused("POST /reservations/nobody/status", `{"supervised": "approve"}`, http.StatusNotFound, "no such")
	})
}

func TestPaymentsAreGroupedAndMayComeFirst(t *testing.T) {
	t.Parallel()
	c := embeddedStack(t).serve().operator()
	const deposit = `{"event_source": "adyen", "event_id": "1", "event_type": "authorization", "event_status": "success", "amount": 300,
		"currency": "eur", "card_last4": "1111", "attributes": {"purpose": "security_deposit"}}`
	c.do("POST /reservations/A/payment-event?sync=1", deposit, "message=Payment event recorded; its reservation has not arrived yet")
	c.do("GET /reservations/A/status", "", "status=pending", "pms_status=<nil>")
	c.refused("GET /reservations/A", "", http.StatusNotFound, "only payments")
	c.decline("early", 1, 2)
	if reason := c.do("GET /reservations/early/status", "", "status=review").at("reason"); strings.Contains(reason, "book") != strings.Contains(reason, "without a booking") {
		t.Errorf("without a booking, the reason is %s", reason)
	}
	c.do("POST /reservations?sync=1", stay("CODE", "ada@example.com", `, "id": "A"`))
	c.decline("CODE", 1)
	c.do("POST /reservations/B/payment-event?sync=1", deposit, "message=Nothing recorded: this event is a repeat of one on the reservation A")
	c.do("GET /reservations/A/payments", "", "security_deposit.amount=300", "security_deposit.currency=EUR", "security_deposit.events.#=1",
		"security_deposit.events.0.card_last4=1111", "payment_validation.event_status=failure", "damage_waiver.events.#=0")
	c.refused("POST /reservations/A/payment-event", `{"event_source": "stripe"}`, http.StatusBadRequest, "event_id: is required")
}

func TestListIsPagedAndFiltered(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	c := s.serve().operator()
	id := c.do("POST /listings", strings.Replace(loft, "{", `{"id": "L1", `, 1)).at("id")
	for day := 1; day <= 5; day++ {
		s.produce(s.reservation(booking(strconv.Itoa(day), fmt.Sprint(day, "@example.com"), march(day))))
	}
	s.awaitLag(0)
	c.decline("2", 1, 2, 3)
	c.do("PUT /reservations/3?sync=1", `{"status": "CANCELED", "listing_id": "villa", "check_in_date": "2026-03-31T23:00:00-05:00"}`)
	c.do("POST /reservations/4/status", `{"supervised": "decline"}`)
	for query, want := range map[string]string{
		"": "5: 5 4 3 2 1", "from=1&size=2": "5: 4 3", "from=9": "5:", "size=0": "5:", "screening=review": "2: 4 2",
		"screening=verified&from=1&size=1": "3: 3", "needs_verdict=1": "1: 2", "outcome=flag": "1: 2", "supervised=decline": "1: 4", "status=cancelled": "1: 3",
		"listing_id=" + id: "4: 5 4 2 1", "listing_id=villa": "1: 3", "check_in_to=2026-03-31": "1: 3", "check_in_from=2026-04-02": "0:",
		"created_from=2026-03-02&created_to=2026-03-03":              "2: 3 2",
		"created_to=" + url.QueryEscape("2026-03-02T10:59:59+01:00"): "1: 1",
	} {
		page := c.do("GET /reservations?"+query, "")
		got := page.at("total") + ":"
		for i := 0; page.at(fmt.Sprint("items.", i)) != "<nil>"; i++ {
			got += " " + page.at(fmt.Sprint("items.", i, ".id"))
		}
		if got != want {
			t.Errorf("%s gives %q, want %q", query, got, want)
		}
	}
	c.refused("GET /reservations?email=1@example.com", "", http.StatusBadRequest, `"email": is no parameter`)
	c.refused("GET /reservations?size=1001", "", http.StatusBadRequest, "size: must be a whole number from 0 to 1000")
	c.refused("GET /reservations?created_from=soon", "", http.StatusBadRequest, "created_from: must be an ISO 8601")
}

func TestListingFeedsScreeningUnderEitherID(t *testing.T) {
	onBothStacks(t, func(_ *testing.T, s *stack) {
		in := s.serve()
		c := in.operator()
		if !s.embedded {
			c = s.serve("--role", "api").operator()
		}
		c.do("POST /listings", strings.Replace(loft, "{", `{"id": "L1", `, 1), "id=L1", "user_id=default")
		c.do("POST /listings", loft, "id=L1")
		c.on(in).eventually("/listings/loft?pms=api", "id=L1")
		c.do("GET /listings", "", "total=1")
		c.do("GET /listings/property-types", "", "#=8", "6=Camper/RV")
		// 10:00 UTC is 19:00 in Tokyo.
		s.produce(s.reservation(booking("A", "ada@example.com", march(1))))
		c.eventually("/reservations/A/decisions", "0.features.booking_hour=19")
		c.do("PUT /listings/L1", `{"location": {"time_zone_name": "Europe/Paris"}, "name": null}`, "location.city=Tokyo", "name=The Loft")
		c.on(in).eventually("/listings/L1", "location.time_zone_name=Europe/Paris")
		c.do("PUT /reservations/A?sync=1", `{"listing_id": "L1"}`, "listing_timezone_name=Europe/Paris", "listing_nickname=Loft")
		c.do("GET /reservations/A/decisions", "", "1.features.booking_hour=11")

		c.refused("GET /listings/loft", "", http.StatusNotFound, "no such listing")
		c.refused("POST /listings", strings.Replace(loft, "{", `{"id": "L2", `, 1), http.StatusConflict, "my_id")
		c.refused("POST /listings", `{"status": "ACTIVE"}`, http.StatusBadRequest, "name: is required")
		c.refused("PUT /listings/L1", `{"check_in_time": 25, "beds": 9}`, http.StatusBadRequest, "check_in_time: must be from 0 to 24")
		c.refused("PUT /listings/L1", `{"location": {"time_zone_name": "Mars/Base"}}`, http.StatusBadRequest, "location.time_zone_name")
		c.do("GET /listings/L1", "", "check_in_time=15", "beds=<nil>")
	})
}
