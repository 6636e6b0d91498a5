package scoring_test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"latchkey/event"
	"latchkey/scoring"
)

var update = flag.Bool("update", false, "rewrite the table in docs/reference/features.md")

// Redis stores features by number, so the table may only grow at its end.
func TestFeaturesKeepTheirNumbers(t *testing.T) {
	const pinned = 75
	names := fmt.Sprint(slices.Collect(scoring.Features())[:pinned])
	if got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(names))); got != "7fd944193d36a8a8" {
		t.Errorf("the first %d features have changed: %s", pinned, got)
	}
}

func TestTiersBeginAtTheirThresholds(t *testing.T) {
	for probability, want := range map[float64]event.Tier{
		math.Nextafter(0.13, 0): event.TierAutoApprove, 0.13: event.TierReview,
		math.Nextafter(0.325, 0): event.TierReview, 0.325: event.TierFlag,
	} {
		if got := scoring.DefaultThresholds().Tier(probability); got != want {
			t.Errorf("%v is %s, want %s", probability, got, want)
		}
	}
}

func TestReasonsReadAsEnglish(t *testing.T) {
	for want, got := range map[string]string{
		"1 declined payment":               scoring.PaymentFailureCount.Reason(1, "EUR"),
		"3 declined payments":              scoring.PaymentFailureCount.Reason(3, "EUR"),
		"no successful payments":           scoring.PaymentSuccessCount.Reason(0, "EUR"),
		"2 different IP addresses":         scoring.DistinctIPs.Reason(2, "EUR"),
		"67% of payments were declined":    scoring.PaymentFailureRatio.Reason(2.0/3, "EUR"),
		"a total price of 1250.50 EUR":     scoring.PriceTotal.Reason(1250.5, "EUR"),
		"booked on the day of check-in":    scoring.LeadTimeDays.Reason(0, "EUR"),
		"booked 2 days after check-in":     scoring.LeadTimeDays.Reason(-2, "EUR"),
		"Stripe rates the risk as highest": scoring.StripeFraudNumeric.Reason(9, "EUR"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestManualListsEveryFeature(t *testing.T) {
	const path, heading = "../docs/reference/features.md", "| feature | range | default | meaning |\n| --- | --- | --- | --- |\n"
	table := heading
	for f := range scoring.Features() {
		least, most := f.Range()
		span := fmt.Sprint(least, " to ", most)
		if math.IsInf(most, 1) {
			span = fmt.Sprint("from ", least)
		}
		table += fmt.Sprintf("| `%s` | %s | %v | %s |\n", f, span, f.Default(), f.Meaning())
	}
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	intro, _, _ := strings.Cut(string(page), heading)
	if *update {
		if err := os.WriteFile(path, []byte(intro+table), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if string(page) != intro+table {
		t.Error("docs/reference/features.md is out of date: run go test ./scoring -update")
	}
}
