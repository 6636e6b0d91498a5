package recount

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/scoring"
)

// CountersConfig defines the counters that [CheckCounters] recounts.
const CountersConfig = `
rates: {EUR: 2}
ignore: [walk-in]
counters:
  - {name: charges, events: payment, where: event_type == "charge", by: customer_id, aggregate: count, window: 1d}
  - {name: mean, events: payment, where: event_type == "charge", by: customer_id, aggregate: mean, of: amount, window: 30d}
  - {name: total, events: payment, where: event_type == "charge", by: customer_id, aggregate: sum, of: amount, window: 1d, delay: 30d}
  - {name: largest, events: payment, by: attributes.terminal, aggregate: max, of: amount, window: 30d, delay: 1d}
  - {name: addresses, events: payment, by: attributes.terminal, aggregate: distinct, of: billing_email, window: 30d}
  - {name: stays, events: payment, by: billing_email, each: reservation, window: 30d}
`

// Payments returns n payments in no order, with ties, window edges, missing
// keys and two accounts. Their ids start with prefix.
func Payments(rng *rand.Rand, prefix string, n int) (payments []*event.Payment) {
	t := tangle{rng: rng}
	for i := range n {
		p := &event.Payment{
			AccountID: pick(rng, "default", "default", "b:r"), ReservationID: fmt.Sprint(prefix, rng.IntN(n/2+1)), EventID: fmt.Sprint(prefix, i),
			EventSource: event.SourceOther, EventType: pick(rng, event.TypeCharge, event.TypeCharge, event.TypeRefund), EventStatus: event.StatusSuccess,
			Timestamp: t.moment(), CustomerID: pick(rng, "", "walk-in", "1", "2", "2"), Amount: float64(rng.IntN(500)), Currency: pick(rng, "", "EUR"),
			BillingEmail: pick(rng, "", "ada@example.com", "Ada+x@example.com", "bo@example.com", "cy@example.com"),
		}
		if rng.IntN(5) > 0 {
			p.Attributes = event.Attributes{"terminal": pick(rng, event.Attr(7.0), event.Attr("7"), event.Attr("desk"))}
		}
		payments = append(payments, p)
	}
	return payments
}

// CheckCounters compares a payment's decision with a count of the known
// payments, itself among them, one by one.
func CheckCounters(d *event.Decision, p *event.Payment, known []*event.Payment) error {
	customer := func(p *event.Payment) string { return strings.TrimPrefix(p.CustomerID, "walk-in") }
	address := func(p *event.Payment) string { return strings.ToLower(strings.Replace(p.BillingEmail, "+x", "", 1)) }
	terminal := func(p *event.Payment) string {
		if a, ok := p.Attributes["terminal"]; ok {
			return fmt.Sprint(a.Value())
		}
		return ""
	}
	charges := slices.DeleteFunc(slices.Clone(known), func(p *event.Payment) bool { return p.EventType != event.TypeCharge })
	lastMonth := amounts(within(p, charges, customer, 30, 0))
	want := map[string]float64{
		"charges": float64(len(within(p, charges, customer, 1, 0))), "mean": sum(lastMonth) / float64(len(lastMonth)),
		"total": sum(amounts(within(p, charges, customer, 1, 30))), "largest": math.NaN(),
		"addresses": different(within(p, known, terminal, 30, 0), address),
		"stays":     different(within(p, known, address, 30, 0), func(p *event.Payment) string { return p.ReservationID }),
	}
	if earlier := amounts(within(p, known, terminal, 30, 1)); len(earlier) > 0 {
		want["largest"] = slices.Max(earlier)
	}
	for name, x := range want {
		if got := scoring.Input(d, name); fmt.Sprint(got) != fmt.Sprint(x) {
			return fmt.Errorf("%s of payment %s is %v, and a recount gives %v", name, p.EventID, got, x)
		}
	}
	return nil
}

func within(p *event.Payment, known []*event.Payment, by func(*event.Payment) string, days, delay int) (found []*event.Payment) {
	end := p.Timestamp.Add(-time.Duration(delay) * 24 * time.Hour)
	for _, other := range known {
		if other.AccountID == p.AccountID && by(p) != "" && by(other) == by(p) &&
			!other.Timestamp.After(end) && other.Timestamp.After(end.AddDate(0, 0, -days)) {
			found = append(found, other)
		}
	}
	return found
}

func amounts(payments []*event.Payment) (converted []float64) {
	for _, p := range payments {
		converted = append(converted, p.Amount*map[string]float64{"": 1, "EUR": 2}[p.Currency])
	}
	return converted
}

func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

func different(payments []*event.Payment, of func(*event.Payment) string) float64 {
	seen := map[string]bool{}
	for _, p := range payments {
		seen[of(p)] = true
	}
	delete(seen, "")
	return float64(len(seen))
}
