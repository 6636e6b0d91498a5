package intake_test

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"latchkey/velocity"
)

const stories, orders = 40, 4

var paymentFeatures = []string{
	"payment_event_count", "payment_success_count", "payment_failure_count", "stripe_decline_count", "distinct_cards", "stripe_fraud_numeric",
	"insufficient_funds_count", "do_not_honor_count", "has_refund", "has_dispute", "has_chargeback",
	"has_stolen_card_flag", "has_lost_card_flag", "has_fraudulent_flag", "has_highest_risk_flag", "has_blocklist_flag",
}

// deliveries returns webhooks as they happened, then backwards, and then shuffled with repeats.
func deliveries(rng *rand.Rand, webhooks [][]byte, order int) [][]byte {
	all := slices.Clone(webhooks)
	if order == 1 {
		slices.Reverse(all)
	} else if order > 1 {
		for range 1 + len(webhooks)/3 {
			all = append(all, pick(rng, webhooks...))
		}
		rng.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	}
	return all
}

// details writes what is kept of each payment event, but for its time.
func details(record *velocity.Record) (lines []string) {
	for _, p := range record.Payments {
		lines = append(lines, fmt.Sprintln(p.EventID, p.EventType, p.EventStatus, p.ProcessorStatusCode, p.CardFingerprint, p.Amount, p.Attributes))
	}
	slices.Sort(lines)
	return lines
}

func TestStripesWebhooksGiveTheSameFeaturesInEveryOrder(t *testing.T) {
	s, told := newSite(t, ""), map[string]bool{}
	var all []*story
	var accounts []string
	for seed := range uint64(stories) {
		rng := rand.New(rand.NewPCG(seed, 13))
		story := newStory(rng)
		all = append(all, story)
		maps.Copy(told, story.kinds)
		for order := range orders {
			account := fmt.Sprint("seed-", seed, "-order-", order)
			accounts = append(accounts, account)
			s.open(account)
			for _, body := range deliveries(rng, story.webhooks, order) {
				if tally := s.send(account, body); tally.Dropped > 0 {
					t.Fatalf("%s dropped %s", account, body)
				}
				if rng.IntN(3) == 0 { // The consumer lags for the rest.
					s.consume()
				}
			}
		}
	}
	s.sweep(accounts...)

	compare := func() {
		for i, account := range accounts {
			story, record, first := all[i/orders], s.record(account), s.record(accounts[i-i%orders])
			got := record.Current().Features
			for _, name := range paymentFeatures {
				if got[name] != story.want[name] {
					t.Fatalf("%s: %s is %v, want %v, after\n%s", account, name, got[name], story.want[name], bytes.Join(story.webhooks, []byte("\n")))
				}
			}
			if want := first.Current().Features; !maps.Equal(got, want) {
				t.Fatalf("%s:\n got %v\nwant %v", account, got, want)
			}
			if got, want := details(record), details(first); !slices.Equal(got, want) {
				t.Fatalf("%s:\n got %v\nwant %v", account, got, want)
			}
		}
	}
	compare()
	s.checkRecount()
	s.rebuild()
	compare()

	for _, kind := range []string{
		"checkout", "set-up", "failed set-up", "3D Secure", "blocked rule", "blocked blocklist", "blocked merchant_blacklist", "blocked highest_risk_level",
		"cancelled hold", "partial capture", "refund", "fraud warning", "dispute lost", "dispute won",
	} {
		if !told[kind] {
			t.Errorf("no story has a %s", kind)
		}
	}
}
