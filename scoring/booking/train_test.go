package booking

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func trueWeights() *Weights {
	return weightsWith(map[string]float64{
		"disposable_email": 0.7, "multiple_payment_declines": 0.25, "high_risk_device": 0.5, "immediate_checkin": 0.01,
	})
}

// simulate draws labels from a noisy-OR, with 5% of fraud that no flag explains.
func simulate(n int, truth *Weights) []Example {
	random := rand.New(rand.NewPCG(7, 7))
	examples := make([]Example, n)
	for i := range examples {
		s := &examples[i].Signals
		if random.Float64() < 0.15 {
			s.EmailDomain = "tempmail.org"
		}
		if random.Float64() < 0.15 {
			s.PreviousDeclines = Some(3)
		}
		// A harmless flag that keeps bad company must not be blamed for it.
		if s.DeviceSuspicious = random.Float64() < 0.2; random.Float64() < 0.15 || s.DeviceSuspicious && random.Float64() < 0.5 {
			s.HoursToCheckIn = Some(1.0)
		}
		examples[i].Fraud = random.Float64() < 0.05
		for _, f := range Analyze(s, nil, truth).Flags {
			examples[i].Fraud = random.Float64() < f.Weight || examples[i].Fraud
		}
	}
	return examples
}

func train(t *testing.T, examples []Example, current *Weights) (*Weights, *Report) {
	t.Helper()
	weights, report, err := Train(examples, nil, current)
	if err != nil {
		t.Fatal(err)
	}
	return weights, report
}

func TestTrainingRecoversTheTrueWeights(t *testing.T) {
	truth := trueWeights()
	got, report := train(t, simulate(20000, truth), DefaultWeights())
	for _, f := range report.Flags {
		if math.Abs(got.of(f.Type)-truth.of(f.Type)) > 0.03 || f.After != got.of(f.Type) {
			t.Errorf("%+v: want %v", f, truth.of(f.Type))
		}
	}
	if !report.Kept || report.Version != got.Version() || report.After.ROCAUC <= report.Before.ROCAUC {
		t.Errorf("got %+v", report)
	}
	t.Logf("%+v", report)
}

func TestAFlagNeverSeenKeepsItsDefault(t *testing.T) {
	got, _ := train(t, simulate(1000, trueWeights()), weightsWith(map[string]float64{"high_risk_host": 0.9}))
	if w := got.of("high_risk_host"); w != 0.2 {
		t.Errorf("got %v", w)
	}
}

func TestTrainingIsRepeatable(t *testing.T) {
	examples := simulate(500, trueWeights())
	_, first := train(t, examples, DefaultWeights())
	if _, second := train(t, examples, DefaultWeights()); !reflect.DeepEqual(first, second) {
		t.Errorf("got %+v, then %+v", first, second)
	}
}

func TestWorseWeightsAreReportedAndNotKept(t *testing.T) {
	// Forty bookings cannot pull the defaults as far as weights that are right.
	right := weightsWith(map[string]float64{"high_risk_device": 0.99})
	got, report := train(t, plainCases(10, 30), right)
	if got != right || report.Kept || report.Version != right.Version() || !strings.Contains(report.Summary, "worse in: log loss.") {
		t.Errorf("got %+v", report)
	}
}

func plainCases(frauds, honest int) []Example {
	fraud := Example{Signals{DeviceSuspicious: true}, true}
	return append(slices.Repeat([]Example{fraud}, frauds), make([]Example, honest)...)
}

func TestAQuarterOfEachKindIsHeldOut(t *testing.T) {
	_, report := train(t, plainCases(12, 400), DefaultWeights())
	if report.HeldOut != (Counts{103, 3}) || report.Training != (Counts{309, 9}) {
		t.Errorf("trained on %+v, held out %+v", report.Training, report.HeldOut)
	}
}

func TestTooFewExamplesAreRefused(t *testing.T) {
	for _, c := range [][2]int{{0, 0}, {10, 29}, {9, 500}, {500, 9}} {
		if _, _, err := Train(plainCases(c[0], c[1]), nil, DefaultWeights()); !errors.Is(err, ErrTooFew) {
			t.Errorf("%d frauds and %d others: got %v", c[0], c[1], err)
		}
	}
}

func TestQualityOfAWorkedExample(t *testing.T) {
	medium, high := flagSet(1)<<ruleIndex("high_risk_ip"), flagSet(1)<<ruleIndex("disposable_email")
	got := measure(DefaultWeights(), tally([]flagSet{high, high, medium, 0}, []flagSet{high, 0, 0, 0}), 0.1)
	want := Quality{
		LogLoss:   rounded(-math.Log(0.415*0.415*0.28*0.1*0.585*0.9*0.9*0.9) / 8),
		ROCAUC:    rounded((3.5 + 3.5 + 3 + 1.5) / 16),
		Stopped:   Counts{3, 2},
		Precision: 0.6667,
		Recall:    0.5,
	}
	if got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func (w *Weights) of(flag string) float64 { return w.byRule[ruleIndex(flag)] }
