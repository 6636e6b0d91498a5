package strfraud_test

import (
	"crypto/sha256"
	"encoding/hex"
	"math"
	"slices"
	"strings"
	"testing"

	"latchkey/event"
	"latchkey/scoring"
	"latchkey/scoring/strfraud"
	"latchkey/scoring/trees"
)

type request = map[string]float64

func probability(m *strfraud.Model, r request) float64 {
	v := scoring.VectorOf(r)
	return m.Probability(&v)
}

func reasons(m *strfraud.Model, r request) []event.Reason {
	v := scoring.VectorOf(r)
	return m.Reasons(&v, "EUR")
}

func codes(reasons []event.Reason) (codes []string) {
	for _, r := range reasons {
		codes = append(codes, r.Code)
	}
	return codes
}

// step adds weight to the log-odds when its column is above the threshold, and
// takes as much off when not. Half of the training rows went each way, so its
// SHAP value is the same as its value.
type step struct {
	column            string
	threshold, weight float64
}

func file(t *testing.T, steps ...step) string {
	t.Helper()
	var columns []string
	var list []trees.Tree
	for i, s := range steps {
		columns = append(columns, s.column)
		list = append(list, trees.Tree{
			{Left: 1, Right: 2, Feature: i, Threshold: s.threshold, Cover: 2},
			{Value: -s.weight, Cover: 1},
			{Value: s.weight, Cover: 1},
		})
	}
	ensemble, err := trees.New(columns, list)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := ensemble.WriteLightGBM(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func load(t *testing.T, steps ...step) *strfraud.Model {
	t.Helper()
	m, err := strfraud.Load(strings.NewReader(file(t, steps...)))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestColumnsAreMatchedByName(t *testing.T) {
	m := load(t, step{"distinct_cards", 2, 3}, step{"nights", 5, 1})
	if got, want := probability(m, request{"distinct_cards": 3}), 1/(1+math.Exp(-2)); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestUnusableFileIsRefusedWithTheReason(t *testing.T) {
	for text, want := range map[string]string{
		strings.Replace(file(t, step{"nights", 1, 1}, step{"shoe_size", 1, 1}), "shoe_size", "nights", 1): "nights",
		"not a model": "reading the str_fraud model",
	} {
		if _, err := strfraud.Load(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}

func TestVersionIsAHashOfTheWholeFile(t *testing.T) {
	text := file(t, step{"nights", 1, 1}) + strings.Repeat("\n", 1<<17)
	m, err := strfraud.Load(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	if sum := sha256.Sum256([]byte(text)); m.Version() != hex.EncodeToString(sum[:6]) {
		t.Errorf("got %s, want the start of %x", m.Version(), sum)
	}
}

func TestInputsAreClampedButReasonsQuoteThemAsTheyAre(t *testing.T) {
	m, crowd := load(t, step{"guests_count", 10, 2}, step{"nights", 400, 1}), request{"guests_count": 55, "nights": 500}
	if probability(m, crowd) != probability(m, request{"guests_count": 50, "nights": 365}) {
		t.Error("500 nights were not scored as 365")
	}
	got := reasons(m, crowd)
	if len(got) != 1 || math.Abs(got[0].Weight-2) > 1e-12 ||
		got[0] != (event.Reason{Source: "str_fraud", Code: "guests_count", Text: "55 guests", Weight: got[0].Weight}) {
		t.Errorf("got %v, want 55 guests with a weight of 2", got)
	}
}

func TestExchangeRateConvertsOnlyAmountsAndOnlyInTheCopy(t *testing.T) {
	dollars := load(t, step{"price_total", 1000, 1}, step{"nights", 5, 1})
	euros, stay := dollars.WithExchangeRate(2), request{"price_total": 600, "nights": 4}
	if probability(euros, stay) != probability(dollars, request{"price_total": 1200, "nights": 4}) {
		t.Error("600 at a rate of 2 was not scored as 1200")
	}
	if got := reasons(euros, stay); len(got) != 1 || got[0].Text != "a total price of 600.00 EUR" {
		t.Errorf("got %v, want the price as it was given", got)
	}
	if got := reasons(dollars, stay); len(got) != 0 {
		t.Errorf("the original changed: %v", got)
	}
}

func TestReasonsAreTheFiveWeightiest(t *testing.T) {
	var steps []step
	everything := request{}
	for i, name := range []string{"nights", "has_dispute", "distinct_ips", "guests_count", "has_chargeback", "distinct_cards"} {
		steps, everything[name] = append(steps, step{name, 0.5, float64(i + 1)}), 1
	}
	want := []string{"distinct_cards", "has_chargeback", "guests_count", "distinct_ips", "has_dispute"}
	if got := codes(reasons(load(t, steps...), everything)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWhatDoesNotMatterIsNoReason(t *testing.T) {
	for name, steps := range map[string][]step{
		"it lowers the risk":        {{"nights", 0, -1}},
		"it is slight":              {{"nights", 0, 0.05}},
		"it is dwarfed":             {{"nights", 0, 0.2}, {"guests_count", 0, 5}},
		"it restates another":       {{"multiple_cards_flag", 0, 2}, {"distinct_cards", 0, 1}},
		"it is the lack of a fault": {{"has_chargeback", 0.5, -1}},
	} {
		if got := codes(reasons(load(t, steps...), request{"multiple_cards_flag": 1, "distinct_cards": 2})); slices.Contains(got, steps[0].column) {
			t.Errorf("%s, yet got %v", name, got)
		}
	}
}

func TestGuestWithNoEmailAddressIsNotCalledNewUnderIt(t *testing.T) {
	m := load(t, step{"prior_res_same_email_90d", 0.5, -1})
	for hasAddress, want := range []int{0, 1} {
		if got := reasons(m, request{"has_booking_data": 1, "has_velocity_data": float64(hasAddress)}); len(got) != want {
			t.Errorf("has_velocity_data %d: got %v", hasAddress, got)
		}
	}
}

func TestProbabilityDoesNotAllocate(t *testing.T) {
	m, v := strfraud.Builtin(), scoring.Defaults()
	if n := testing.AllocsPerRun(10, func() { m.Probability(&v) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func cardTester() scoring.Vector {
	return scoring.VectorOf(request{"payment_failure_count": 4, "distinct_cards": 3, "price_total": 450})
}

func BenchmarkProbability(b *testing.B) {
	m, v := strfraud.Builtin(), cardTester()
	for b.Loop() {
		m.Probability(&v)
	}
}

func BenchmarkReasons(b *testing.B) {
	m, v := strfraud.Builtin(), cardTester()
	for b.Loop() {
		m.Reasons(&v, "USD")
	}
}
