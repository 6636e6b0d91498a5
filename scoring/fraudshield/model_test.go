package fraudshield_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"latchkey/scoring/fraudshield"
)

// byPoints shares no code with the trainer's labelling.
func byPoints(in fraudshield.Input) fraudshield.Class {
	total := 0
	for _, rule := range []struct {
		holds  bool
		points int
	}{
		{in.Amount > 5000, 35},
		{in.Amount > 1500 && in.Amount <= 5000, 12},
		{in.Hour < 6, 18},
		{true, 8 * in.FailedAttempts},
		{in.TenureMonths <= 2, 18},
		{in.TenureMonths > 2 && in.TenureMonths <= 11, 8},
		{in.NewDevice, 20},
		{in.RiskyCountry, 18},
		{in.PurchasesLastHour >= 6, 12},
	} {
		if rule.holds {
			total += rule.points
		}
	}
	if total < 40 {
		return fraudshield.Safe
	} else if total < 70 {
		return fraudshield.Manual
	}
	return fraudshield.Fraud
}

func uniform(r *rand.Rand) fraudshield.Input {
	return fraudshield.Input{
		Amount: 1 + 19999*r.Float64(), Hour: r.IntN(24), FailedAttempts: r.IntN(11), TenureMonths: r.IntN(121),
		NewDevice: r.IntN(2) == 0, RiskyCountry: r.IntN(2) == 0, PurchasesLastHour: r.IntN(21),
	}
}

func realistic(r *rand.Rand) fraudshield.Input {
	few := func(mean float64, most int) int { return min(int(r.ExpFloat64()*mean), most) }
	return fraudshield.Input{
		Amount: min(1+400*math.Exp(1.4*r.NormFloat64()), 20000), Hour: r.IntN(24),
		FailedAttempts: few(1, 10), TenureMonths: few(24, 120),
		NewDevice: r.IntN(4) == 0, RiskyCountry: r.IntN(10) == 0, PurchasesLastHour: few(2, 20),
	}
}

// atEdges puts every value at an end of its range or beside a step in the points.
func atEdges(r *rand.Rand) fraudshield.Input {
	pick := func(among ...int) int { return among[r.IntN(len(among))] }
	in := uniform(r)
	in.Amount = float64(pick(1, 1500, 1510, 5000, 5010, 20000))
	in.Hour, in.TenureMonths, in.PurchasesLastHour = pick(0, 5, 6, 23), pick(0, 2, 3, 11, 12, 120), pick(0, 5, 6, 20)
	return in
}

func TestForestAgreesWithThePointsOnFreshInputs(t *testing.T) {
	const inputs = 200_000
	model := fraudshield.Builtin()
	for _, c := range []struct {
		name  string
		draw  func(*rand.Rand) fraudshield.Input
		least float64
	}{{"uniform", uniform, 0.999}, {"realistic", realistic, 0.999}, {"at the edges", atEdges, 0.97}} {
		r := rand.New(rand.NewPCG(2, 3))
		var agreed float64
		var classes [3]float64
		for range inputs {
			in := c.draw(r)
			want := byPoints(in)
			classes[want] += 100.0 / inputs
			if model.Predict(in).Class == want {
				agreed++
			}
		}
		t.Logf("%s: %.3f%% agree, %v do not; safe, manual and fraud are %.0f%%", c.name, 100*agreed/inputs, inputs-agreed, classes)
		if agreed/inputs < c.least {
			t.Errorf("%s: want at least %v%%", c.name, 100*c.least)
		}
	}
}

func TestPublishedExampleIsProbableFraud(t *testing.T) {
	p := fraudshield.Builtin().Predict(fraudshield.Input{
		Amount: 8750, Hour: 2, FailedAttempts: 3, TenureMonths: 1, NewDevice: true, RiskyCountry: true, PurchasesLastHour: 7,
	})
	if p.Class.String() != "FRAUDE_PROBABLE" {
		t.Errorf("got %v", p)
	}
}

func TestClassIsTheGravestOfTheMostProbable(t *testing.T) {
	model, r, ties := fraudshield.Builtin(), rand.New(rand.NewPCG(4, 5)), 0
	for range 50_000 {
		in := atEdges(r)
		in.Amount += 4 * r.Float64() // where the trees disagree
		p := model.Predict(in)
		all, top := p.Probabilities, p.Probabilities[p.Class]
		if math.Abs(all[0]+all[1]+all[2]-1) > 1e-12 || top != slices.Max(all[:]) || slices.Contains(all[p.Class+1:], top) {
			t.Fatalf("%+v: %v", in, p)
		}
		if slices.Contains(all[:p.Class], top) {
			ties++
		}
	}
	if ties == 0 {
		t.Error("no input was a tie")
	}
}

func TestValueOutOfRangeCountsAsTheNearestWithin(t *testing.T) {
	model := fraudshield.Builtin()
	for outside, within := range map[fraudshield.Input]fraudshield.Input{
		{Amount: math.NaN(), Hour: 12}:                      {Amount: 1, Hour: 12},
		{Amount: -5, Hour: -1, FailedAttempts: math.MinInt}: {Amount: 1},
		{Amount: math.Inf(1), Hour: 99, TenureMonths: 999}:  {Amount: 20000, Hour: 23, TenureMonths: 120},
	} {
		if got, want := model.Predict(outside), model.Predict(within); got != want {
			t.Errorf("%+v: got %v, want %v", outside, got, want)
		}
	}
}

func TestPredictionAllocatesNothing(t *testing.T) {
	model := fraudshield.Builtin()
	if n := testing.AllocsPerRun(10, func() { model.Predict(fraudshield.Input{Amount: 900}) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkPredict(b *testing.B) {
	model, r := fraudshield.Builtin(), rand.New(rand.NewPCG(6, 7))
	inputs := make([]fraudshield.Input, 4096)
	for i := range inputs {
		inputs[i] = uniform(r)
	}
	for i := 0; b.Loop(); i++ {
		model.Predict(inputs[i%len(inputs)])
	}
}

func BenchmarkBuiltin(b *testing.B) {
	for b.Loop() {
		fraudshield.Builtin()
	}
}
