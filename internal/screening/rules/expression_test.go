package rules_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
)

var euros = rules.Locale{Convert: func(amount float64, currency string) (float64, bool) {
	rate, ok := map[string]float64{"": 1, "EUR": 2}[currency]
	return amount * rate, ok
}}

// paid is a payment late on a Sunday in UTC, whose booking has not arrived.
func paid() *rules.Facts {
	features := scoring.Defaults()
	features[scoring.HasBookingData], features[scoring.PaymentFailureCount] = 0, 3
	return &rules.Facts{Features: &features, Payment: &event.Payment{
		EventType: event.TypeCharge, Amount: 100, Currency: "EUR", CardCountry: "PT", BillingEmail: " Ada@Example.com",
		Timestamp: time.Date(2026, 3, 1, 23, 30, 0, 0, time.UTC),
		Attributes: event.Attributes{
			"terminal": event.Attr(3156.0), "score": event.Attr("7.5"), "vip": event.Attr(true), "tier": event.Attr("gold"), "My Column": event.Attr(1.0), "promo_code": event.Attr("A"),
		},
	}}
}

func booked() *rules.Facts {
	f := paid()
	f.Features[scoring.HasBookingData], f.Features[scoring.Nights], f.Zone = 1, 3, "Asia/Tokyo"
	f.Reservation = &event.Reservation{
		Status: event.StatusConfirmed, TotalPrice: 50, Currency: "XXX", CheckInDate: "2026-03-04", Guest: event.Guest{Email: "Bo@Mail.example"},
		CreatedAt: f.Payment.Timestamp.Add(-90 * time.Minute), Attributes: event.Attributes{"tier": event.Attr("tin"), "floor": event.Attr(2.0)},
	}
	return f
}

func compileRule(when string) (*rules.Book, error) {
	return rules.Compile(rules.Definitions{Rules: []rules.RuleDefinition{{Name: "r", When: when, Outcome: "flag"}}}, euros)
}

func expectMatches(t *testing.T, facts func() *rules.Facts, want bool, conditions ...string) {
	t.Helper()
	for _, when := range conditions {
		if book, err := compileRule(when); err != nil {
			t.Errorf("%s: %v", when, err)
		} else if book.Rules[0].Matches(facts()) != want {
			t.Errorf("%s: want %v", when, want)
		}
	}
}

func TestComparisonWithAMissingValueNeverMatches(t *testing.T) {
	expectMatches(t, paid, false,
		"nights == 1", "nights != 1", "nights < 5", "not (nights > 5)", "lead_time_days == 0", "price_total + 1 >= 0", "max(nights, 2) > 0",
		"nights in [1]", "nights not in [1]", `source != "direct"`, `len(guest.email) < 5`, `guest.email not endsWith ".org"`,
		"hour(created_at) < 24", `billing_country_code != card_country`, "amount / distinct_cards > 0", "!(amount / distinct_cards > 0)",
		"attributes.absent != 1", "attributes.absent == false", "attributes.tier > 0", "!(attributes.tier > 0)",
		"!(nights > 5 && payment_failure_count == 3)", `timestamp - created_at > duration("1h")`)
	expectMatches(t, paid, true,
		"nights > 5 || payment_failure_count >= 3", "!(nights > 5 && payment_failure_count == 0)", "distinct_cards == 0", "has_booking_data == 0",
		"missing(nights)", "missing(nights * 2)", `source == ""`, "nil == source", `card_country != ""`, "!missing(amount)", "missing(attributes.absent)",
		"(nights ?? 7) == 7", `(source ?? "none") != "direct"`, "((amount / distinct_cards) ?? 0) == 0", "not attributes.absent",
		"(nights > 1 ? 1 : 2.5) == 2.5")
	expectMatches(t, booked, true, "nights == 3", "missing(total_price)", "lead_time_days == 0")
}

func TestFieldsAreReadAsTheirUsersMeanThem(t *testing.T) {
	expectMatches(t, paid, true,
		"amount == 200", "amount % 100 == 0", `event_type == "Charge"`, `card_country in ["es", "pt"]`, `"pt" == card_country`,
		`attributes["Promo Code"] == "A"`, `billing_email contains "ADA"`,
		`billing_email == "ADA@example.com"`, "hour(timestamp) == 23 && weekday(timestamp) == 7", `timestamp > date("2026-03-01")`,
		"attributes.terminal == 3156", `attributes.terminal == "3156"`, "attributes.terminal in [1, 3156]", `attributes.terminal startsWith "31"`,
		"attributes.score * 2 == 15", "attributes.vip", "attributes.vip == true", `upper(attributes.tier) == "GOLD"`, `attributes["My Column"] > 0`,
		"payment_failure_count in 1..3", "log(amount) > 5", `card_country matches "^P"`, "attributes.terminal > attributes.score", "-amount < abs(-1)")
	expectMatches(t, booked, true,
		`guest.email_domain == "mail.example"`, `status == "confirmed"`, "hour(timestamp) == 8 && weekday(timestamp) == 1", "hours(created_at, timestamp) == 1.5",
		"hours(timestamp, check_in_date) == 39.5", `attributes.tier == "gold"`, `reservation.attributes.tier == "tin"`, "attributes.floor == 2",
		`currency == "EUR" && reservation.currency == "XXX"`)
}

func TestBadExpressionSaysWhy(t *testing.T) {
	for when, want := range map[string]string{
		"":                                   "is required",
		"nigths > 3":                         "did you mean nights?",
		"guest.emial == 'a'":                 "did you mean guest.email?",
		"email == 'a'":                       "did you mean guest.email?",
		"nights > 1 AND nights < 3":          "in lower case",
		"has_chargeback == true":             "1 or 0",
		"check_in_date > '2026-01-01'":       "a time is written date(",
		"terminal_id == 3":                   "attributes.terminal_id",
		"nights":                             "must give true or false",
		"card_country":                       "must give true or false",
		"nights > 'three'":                   "mismatched types number and text",
		"card_country == 3":                  "mismatched types text and number",
		"has_chargeback && true":             "mismatched types",
		"nights >":                           "ends too soon",
		"nights = 3":                         "at character 8; equality is ==",
		"event_type == 'chargback'":          "event_type: must be",
		"now() > timestamp":                  `"now" is no function`,
		"timestamp.Hour() > 1":               "is no function",
		"let x = 1; x > 0":                   "not part of the language",
		"source matches '('":                 "missing closing )",
		"source % 2 == 0":                    "needs two numbers",
		"hour(nights) > 1":                   "cannot use number",
		"(nights ?? 'a') == 1":               "mismatched",
		"(true ? 1 : 'a') == 1":              "mismatched",
		strings.Repeat("(", 20_000):          "over the limit of 16 KiB",
		strings.Repeat("1+", 4000) + "1 > 0": "maximum allowed nodes",
	} {
		if _, err := compileRule(when); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "rules[0].when: ") {
			t.Errorf("%.40s: got %v, want %q", when, err, want)
		}
	}
}

func TestDerivedFeaturesBuildOnEachOtherAndAreMissingWhenTheyMustBe(t *testing.T) {
	defs := rules.Definitions{Features: []rules.FeatureDefinition{
		{Name: "per_decline", Value: "amount / payment_failure_count"},
		{Name: "thrice", Value: "round(per_decline * 3)"},
		{Name: "per_card", Value: "amount / distinct_cards"},
		{Name: "large", Value: "thrice > 100"},
		{Name: "long", Value: "nights > 7"},
		{Name: "letters", Value: "len(source)"},
		{Name: "code", Value: `card_country == "PT" ? 1 : 2`},
		{Name: "fallback", Value: "per_card ?? -1"},
	}}
	book, err := rules.Compile(defs, euros)
	if err != nil || book.Offer("attributes.score") != nil || book.Offer("nights") != nil || book.Offer("source") == nil {
		t.Fatal(err)
	}
	f := paid()
	book.Derive(f)
	if got, want := fmt.Sprintf("%.4g %s", f.Own, book.Own()[8:]), "[66.67 200 NaN 1 0 NaN 1 -1 7.5] [attributes.score]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// logic makes random expressions, and evaluates each by SQL's rules as it goes.
// NaN is NULL, and a truth is 0, 0.5 for unknown, or 1.
type logic struct{ *rand.Rand }

func (l logic) number(depth int) (string, float64) {
	if depth == 0 {
		i := l.IntN(5)
		return []string{"nights", "amount", "distinct_cards", "2", "attributes.score"}[i], []float64{math.NaN(), 200, 0, 2, 7.5}[i]
	}
	left, a := l.number(depth - 1)
	right, b := l.number(l.IntN(depth))
	switch condition, truth := l.truth(l.IntN(depth)); l.IntN(5) {
	case 0:
		return fmt.Sprintf("(%s - %s)", left, right), a - b
	case 1:
		return fmt.Sprintf("min(%s, %s)", left, right), math.Min(a, b)
	case 2:
		return fmt.Sprintf("(%s ?? %s)", left, right), map[bool]float64{true: b, false: a}[math.IsNaN(a)]
	case 3:
		return fmt.Sprintf("(%s ? %s : %s)", condition, left, right), map[bool]float64{true: a, false: b}[truth == 1]
	}
	return fmt.Sprintf("(%s / %s)", left, right), map[bool]float64{true: math.NaN(), false: a / b}[b == 0]
}

func (l logic) truth(depth int) (string, float64) {
	of := map[bool]float64{true: 1}
	if depth > 0 && l.IntN(3) > 0 {
		left, a := l.truth(depth - 1)
		right, b := l.truth(l.IntN(depth))
		i := l.IntN(3)
		return []string{"!" + left, "(" + left + " && " + right + ")", "(" + left + " or " + right + ")"}[i], []float64{1 - a, min(a, b), max(a, b)}[i]
	}
	left, a := l.number(depth)
	right, b := l.number(l.IntN(depth + 1))
	i := l.IntN(4)
	if i == 3 {
		return "missing(" + left + " + 0)", of[math.IsNaN(a)]
	}
	text := "(" + left + []string{" < ", " != ", " >= "}[i] + right + ")"
	if math.IsNaN(a) || math.IsNaN(b) {
		return text, 0.5
	}
	return text, of[[]bool{a < b, a != b, a >= b}[i]]
}

func TestRandomConditionsFollowThreeValuedLogic(t *testing.T) {
	l := logic{rand.New(rand.NewPCG(1, 6))}
	for range 1500 {
		when, truth := l.truth(l.IntN(4))
		expectMatches(t, paid, truth == 1, when)
	}
}

func FuzzExpression(f *testing.F) {
	for _, seed := range []string{`not (nights ?? 2) in [1, 2] or attributes?.a["b"] == nil`, `max(amount % 3, 1) > (true ? 1 : 0.5)`, `"" != lower(source)`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, when string) {
		book, err := compileRule(when)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "rules[0].when: ") || strings.Contains(err.Error(), "goroutine") {
				t.Fatal(err)
			}
			return
		}
		if negated, err := compileRule("!(" + when + "\n)"); err == nil && book.Rules[0].Matches(booked()) && negated.Rules[0].Matches(booked()) {
			t.Fatal("both it and its negation match")
		}
	})
}
