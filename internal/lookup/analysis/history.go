package analysis

import (
	"context"
	"errors"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/screening/config"
	"latchkey/scoring"
	"latchkey/velocity"
)

// pace weighs a count: some from its threshold, and many from three times that.
type pace struct {
	counter    scoring.Feature
	threshold  int
	some, many float64
}

// paces ask more of an IP address, which strangers share.
var paces = []pace{
	{scoring.PriorSameEmail30d, 3, 0.35, 0.55},
	{scoring.PriorSamePhone30d, 3, 0.35, 0.55},
	{scoring.PriorSameDevice30d, 3, 0.35, 0.55},
	{scoring.PriorSameCard30d, 3, 0.35, 0.55},
	{scoring.DistinctListings24h, 3, 0.45, 0.65},
	{scoring.PriorSameIP24h, 3, 0.15, 0.35},
}

func (p pace) weigh(n int) float64 {
	switch {
	case n >= 3*p.threshold:
		return p.many
	case n >= p.threshold:
		return p.some
	}
	return 0
}

// weighHistory takes the highest count and not the sum, since the same bookings
// stand under a guest's address, phone and card.
func (a *Analyzer) weighHistory(ctx context.Context, r *Result, account string, t Transaction) error {
	counts, now := map[string]int{}, a.Now()
	for kind, value := range map[velocity.Kind]string{"email": t.email, "phone": t.phone, "ip": t.ip.String(), "device": t.device, "card": t.card} {
		found, err := a.Screener.Velocity(ctx, account, kind, value, now)
		if err != nil && !errors.Is(err, velocity.ErrNotIdentifier) {
			return err
		}
		for name, n := range found.Counters {
			counts[name] = max(counts[name], n)
		}
	}
	var fastest Reason
	for _, p := range paces {
		if n := counts[p.counter.String()]; p.weigh(n) > fastest.Weight {
			fastest = Reason{p.counter.String(), p.counter.Reason(float64(n), ""), p.weigh(n)}
		}
	}
	r.note(fastest.Weight > 0, fastest.Code, fastest.Weight, fastest.Text)

	chargebacks, weight := counts[scoring.LinkedChargebacks.String()], 0.55
	if chargebacks > 1 {
		weight = 0.75
	}
	r.note(chargebacks > 0, scoring.LinkedChargebacks.String(), weight, scoring.LinkedChargebacks.Reason(float64(chargebacks), ""))
	return nil
}

// weighLists reports an allow entry only if no block stands, as the stream's rules do.
func (a *Analyzer) weighLists(r *Result, cfg *config.Config, account string, t Transaction) (allowed bool) {
	match := a.Lists(account, cfg.PhoneRegion)
	if match == nil {
		return false
	}
	booking := &event.Reservation{Guest: event.Guest{Email: t.email, Phone: t.phone}, Device: event.Device{Fingerprint: t.device}}
	if t.ip.IsValid() {
		booking.Device.IPAddress = t.ip.String()
	}
	var blocked []string
	for _, hit := range slices.Concat(match(booking), match(&event.Payment{CardFingerprint: t.card})) {
		if allowed = allowed || hit.Allow; !hit.Allow && !slices.Contains(blocked, hit.Kind) {
			blocked = append(blocked, hit.Kind)
		}
	}
	r.note(blocked != nil, "block_list", 0.90, "on the block list: "+strings.Join(blocked, ", "))
	return allowed && blocked == nil
}
