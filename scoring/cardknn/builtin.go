package cardknn

import (
	"context"
	"math/rand/v2"
	"time"
)

const builtinRows = 12_000

// Builtin returns a small simulated set, the same on every call and every
// processor. Its habits are guesses: it has seen no real payment.
func Builtin() *Index {
	d := dice{rand.NewPCG(1, 1)}
	rows := make([]row, builtinRows)
	for i := range rows {
		l, h := d.story()
		t := d.transaction(&h)
		rows[i] = row{t.vector(), newTag(i, l)}
	}
	x, _ := newIndex(context.Background(), rows) // Only cancelling makes it fail.
	return x
}

// between is a range of whole numbers, with both ends.
type between [2]int

// A habit is how one kind of payer behaves. Single numbers are percentages.
type habit struct {
	amount, percentOfAverage, installments, count24h between
	kmFromHome, minutesSinceLast, kmFromLast         between
	night, online, newMerchant, gambling, first      int
}

func (d dice) story() (label, habit) {
	switch n := d.roll(between{1, 100}); {
	case n <= 45: // everyday shopping
		return legit, habit{
			amount: between{5, 600}, percentOfAverage: between{20, 250}, installments: between{1, 3}, count24h: between{0, 5},
			kmFromHome: between{0, 60}, minutesSinceLast: between{20, 2000}, kmFromLast: between{0, 30},
			night: 8, online: 35, newMerchant: 25, gambling: 2, first: 25,
		}
	case n <= 78: // travel, and other large honest payments
		return legit, habit{
			amount: between{80, 4000}, percentOfAverage: between{40, 400}, installments: between{1, 4}, count24h: between{0, 4},
			kmFromHome: between{-400, 1100}, minutesSinceLast: between{1, 3000}, kmFromLast: between{-400, 600},
			night: 20, online: 75, newMerchant: 70, gambling: 1, first: 45,
		}
	case n <= 94: // a stolen card, spent fast
		return fraud, habit{
			amount: between{1200, 11_000}, percentOfAverage: between{400, 2000}, installments: between{1, 12}, count24h: between{3, 22},
			kmFromHome: between{-100, 1200}, minutesSinceLast: between{0, 45}, kmFromLast: between{-100, 1200},
			night: 60, online: 75, newMerchant: 95, gambling: 55, first: 15,
		}
	}
	return fraud, habit{ // card testing
		amount: between{1, 60}, percentOfAverage: between{2, 120}, installments: between{1, 1}, count24h: between{9, 25},
		kmFromHome: between{-400, 1200}, minutesSinceLast: between{0, 5}, kmFromLast: between{-400, 400},
		night: 50, online: 100, newMerchant: 85, gambling: 20,
	}
}

func (d dice) transaction(h *habit) Transaction {
	hour := d.roll(between{7, 23})
	if d.chance(h.night) {
		hour = d.roll(between{0, 6})
	}
	categories := []string{"5411", "5912", "5311", "5812", "4511", "5944", "7011", "7011"}
	if d.chance(h.gambling) {
		categories = []string{"7801", "7802", "7995"}
	}
	t := Transaction{
		Amount:          d.measure(h.amount),
		Installments:    d.measure(h.installments),
		RequestedAt:     time.Date(2026, time.January, d.roll(between{1, 7}), hour, 0, 0, 0, time.UTC),
		Count24h:        d.measure(h.count24h),
		KnownMerchant:   !d.chance(h.newMerchant),
		MCC:             categories[d.roll(between{0, len(categories) - 1})],
		MerchantAverage: d.measure(between{20, 1200}),
		Online:          d.chance(h.online),
		KmFromHome:      d.measure(h.kmFromHome),
	}
	t.CustomerAverage = t.Amount * 100 / d.measure(h.percentOfAverage)
	t.CardPresent = !t.Online && d.chance(90)
	if !d.chance(h.first) {
		since := time.Duration(d.roll(h.minutesSinceLast)) * time.Minute
		t.Last = &Previous{t.RequestedAt.Add(-since), d.measure(h.kmFromLast)}
	}
	return t
}

// dice use only the generator's raw output, which Go keeps the same across releases.
type dice struct{ source *rand.PCG }

func (d dice) roll(r between) int { return r[0] + int(d.source.Uint64()%uint64(r[1]-r[0]+1)) }

func (d dice) chance(percent int) bool { return d.roll(between{1, 100}) <= percent }

// measure is never negative, so a range that starts below zero makes zero common.
func (d dice) measure(r between) float64 { return float64(max(d.roll(r), 0)) }
