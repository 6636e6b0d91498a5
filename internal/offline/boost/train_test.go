package boost_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"latchkey/internal/offline/boost"
	"latchkey/internal/test/testenv/lightgbm"
	"latchkey/scoring/trees"
)

func TestFirstTreeTakesAShrunkenNewtonStep(t *testing.T) {
	e := train(t, cohorts(cohort{0, 30, 10}, cohort{1, 10, 30}), func(p *boost.Params) {
		p.Rounds, p.LearningRate, p.L2 = 1, 0.5, 6
	})
	// At even odds the gradient is 40/2 - 30 and the hessian 40/4.
	if got, want := e.Margin([]float64{1}), 0.5*10/(10+6); math.Abs(got-want) > 1e-12 {
		t.Errorf("margin is %v, want %v", got, want)
	}
}

func TestProbabilitiesConvergeOnTheWeightedRates(t *testing.T) {
	data := cohorts(cohort{0, 90, 10}, cohort{1, 50, 50})
	for _, positive := range data.Labels {
		data.Weights = append(data.Weights, map[bool]float64{false: 1, true: 3}[positive])
	}
	e := train(t, data, func(p *boost.Params) { p.LearningRate = 0.5 })
	for x, want := range []float64{0.25, 0.75} {
		if got := e.Probability([]float64{float64(x)}); math.Abs(got-want) > 1e-6 {
			t.Errorf("probability at %d is %v, want %v", x, got, want)
		}
	}
}

func TestRowsWithoutWeightChangeNothing(t *testing.T) {
	all := synthetic(1, 600, 6)
	half := boost.Dataset{Features: all.Features, Rows: all.Rows[:300], Labels: all.Labels[:300]}
	all.Weights = append(slices.Repeat([]float64{1}, 300), make([]float64, 300)...)
	short := func(p *boost.Params) { p.Rounds = 5 }
	if !bytes.Equal(text(t, train(t, all, short)), text(t, train(t, half, short))) {
		t.Error("the models differ")
	}
}

func TestMissingValuesGoWithTheRowsTheyResemble(t *testing.T) {
	nan, low, high := math.NaN(), cohort{0, 90, 10}, cohort{1, 10, 50}
	for name, c := range map[string]struct {
		data boost.Dataset
		like float64
	}{
		"low":                   {cohorts(low, high, cohort{nan, 27, 3}), 0},
		"high":                  {cohorts(low, high, cohort{nan, 5, 25}), 1},
		"unseen, most are low":  {cohorts(low, high), 0},
		"unseen, most are high": {cohorts(low, high, high), 1},
	} {
		e := train(t, c.data, func(p *boost.Params) { p.Rounds, p.MaxLeaves = 1, 2 })
		got := e.Margin([]float64{nan})
		if got != e.Margin([]float64{c.like}) || got == e.Margin([]float64{1 - c.like}) {
			t.Errorf("%s: a missing value is not scored like %v", name, c.like)
		}
	}
}

func TestBeingMissingCanBeTheSignalOfAMonotoneFeature(t *testing.T) {
	e := train(t, cohorts(cohort{1, 10, 90}, cohort{math.NaN(), 90, 10}), func(p *boost.Params) { p.Monotone = []int{1} })
	if missing, huge := e.Probability([]float64{math.NaN()}), e.Probability([]float64{1e300}); missing > 0.11 || huge < 0.89 {
		t.Errorf("missing scores %v and a huge value %v, want 0.1 and 0.9", missing, huge)
	}
}

func TestMonotoneFeatureNeverMovesTheScoreTheWrongWay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		data := synthetic(rapid.Uint64().Draw(t, "seed"), 300, 6)
		monotone := rapid.SliceOfN(rapid.IntRange(-1, 1), 6, 6).Draw(t, "monotone")
		e := train(t, data, func(p *boost.Params) {
			p.Rounds, p.LearningRate, p.MinRows, p.MaxBins, p.Monotone = 8, 0.5, 2, 20, monotone
			p.L2 = float64(rapid.IntRange(0, 2).Draw(t, "l2"))
		})
		for _, row := range synthetic(0, 20, 6).Rows {
			for f, direction := range monotone {
				x := slices.Clone(row)
				x[f] = math.Inf(-1)
				previous := e.Margin(x)
				for x[f] = -11; x[f] < 11; x[f] += 0.25 {
					margin := e.Margin(x)
					if float64(direction)*(margin-previous) < 0 {
						t.Fatalf("feature %d at %v: the margin went from %v to %v", f, x, previous, margin)
					}
					previous = margin
				}
			}
		}
	})
}

func TestTreesKeepToTheirLimits(t *testing.T) {
	data := synthetic(1, 2000, 10)
	sizes := func(change func(*boost.Params)) (mostLeaves, fewestRows int) {
		e := train(t, data, func(p *boost.Params) { p.Rounds = 3; change(p) })
		fewestRows = math.MaxInt
		for _, counts := range lines(t, e, "leaf_count") {
			mostLeaves = max(mostLeaves, len(counts))
			for _, word := range counts {
				rows, _ := strconv.Atoi(string(word))
				fewestRows = min(fewestRows, rows)
			}
		}
		return mostLeaves, fewestRows
	}
	if leaves, _ := sizes(func(p *boost.Params) { p.MaxLeaves = 7 }); leaves != 7 {
		t.Errorf("MaxLeaves 7 gave %d leaves", leaves)
	}
	if leaves, _ := sizes(func(p *boost.Params) { p.MaxDepth = 2 }); leaves != 4 {
		t.Errorf("MaxDepth 2 gave %d leaves", leaves)
	}
	if _, rows := sizes(func(p *boost.Params) { p.MinRows = 150 }); rows < 150 || rows > 300 {
		t.Errorf("MinRows 150 gave a smallest leaf of %d rows", rows)
	}
	// A row's hessian is at most a quarter.
	if _, rows := sizes(func(p *boost.Params) { p.MinHessian = 25 }); rows < 100 || rows > 400 {
		t.Errorf("MinHessian 25 gave a smallest leaf of %d rows", rows)
	}
}

func TestSeedDecidesWhichFeaturesATreeMayUse(t *testing.T) {
	model := func(seed uint64) *trees.Ensemble {
		return train(t, synthetic(1, 1000, 10), func(p *boost.Params) { p.Rounds, p.FeatureFraction, p.Seed = 10, 0.2, seed })
	}
	for i, features := range lines(t, model(1), "split_feature") {
		slices.SortFunc(features, bytes.Compare)
		if used := slices.CompactFunc(features, bytes.Equal); len(used) > 2 {
			t.Errorf("round %d used the features %s", i, used)
		}
	}
	if bytes.Equal(text(t, model(1)), text(t, model(2))) {
		t.Error("two seeds gave one model")
	}
}

func TestValidationKeepsTheBestRoundFoundWithinPatience(t *testing.T) {
	data, held := synthetic(1, 200, 6), synthetic(2, 200, 6)
	const rounds = 30
	overfit := func(p *boost.Params) { p.Rounds, p.LearningRate, p.MinRows, p.FeatureFraction = rounds, 0.3, 3, 0.4 }
	losses := []float64{math.Inf(1)}
	for n := 1; n <= rounds; n++ {
		losses = append(losses, meanLogLoss(train(t, data, func(p *boost.Params) { overfit(p); p.Rounds = n }), held))
	}
	stops := map[int]bool{}
	for patience := range 5 {
		best := 0
		for n := 1; n <= rounds && (patience == 0 || n-best <= patience); n++ {
			if losses[n] < losses[best] {
				best = n
			}
		}
		stops[best] = true
		e := train(t, data, func(p *boost.Params) { overfit(p); p.Validation, p.Patience = &held, patience })
		if got := len(lines(t, e, "num_leaves")); got != best {
			t.Errorf("patience %d kept %d rounds, want %d", patience, got, best)
		}
	}
	if len(stops) < 2 || stops[rounds] {
		t.Errorf("the data should overfit and reward patience, but stops at %v", stops)
	}
}

func TestDataWithNothingToLearnGivesItsBaseRate(t *testing.T) {
	e := train(t, cohorts(cohort{7, 75, 25}), func(*boost.Params) {})
	if got := e.Probability([]float64{0}); math.Abs(got-0.25) > 1e-12 {
		t.Errorf("probability is %v, want 0.25", got)
	}
}

func TestExtremeDataAndSettingsStillGiveAModel(t *testing.T) {
	values := []float64{0, 1, 1e-40, -1e-40, 5e-324, math.NaN(), math.MaxFloat64, -math.MaxFloat64}
	sizes := []float64{1, 1e-300, 1e300, 5e-324, 1e-9}
	rapid.Check(t, func(t *rapid.T) {
		data := boost.Dataset{Features: []string{"a", "b"}}
		for i := range rapid.IntRange(2, 30).Draw(t, "rows") {
			data.Rows = append(data.Rows, rapid.SliceOfN(rapid.SampledFrom(values), 2, 2).Draw(t, "row"))
			data.Labels = append(data.Labels, i%2 == 0)
			data.Weights = append(data.Weights, rapid.SampledFrom(sizes).Draw(t, "weight"))
		}
		e := train(t, data, func(p *boost.Params) {
			p.LearningRate, p.MinRows, p.MinHessian, p.Validation = 1, 1, 0, &data
			p.L2 = rapid.SampledFrom([]float64{0, 1, 1e300}).Draw(t, "l2")
			p.MaxBins = rapid.IntRange(2, 6).Draw(t, "bins")
		})
		if margin := e.Margin(data.Rows[0]); math.IsNaN(margin) || math.IsInf(margin, 0) {
			t.Fatalf("margin is %v", margin)
		}
	})
}

func everything(p *boost.Params) {
	held := synthetic(2, 500, 10)
	p.Rounds, p.MaxDepth, p.L2, p.FeatureFraction, p.Seed = 30, 5, 1.5, 0.8, 7
	p.Monotone, p.Validation, p.Patience = []int{1, 0, 0, 0, 0, 0, 1, 1, -1, 0}, &held, 5
}

// The digest changes with the algorithm, and must not change with the machine.
// GOAMD64=v3 makes the compiler fuse on amd64 as it does on arm64.
func TestModelIsTheSameBytesOnEveryMachine(t *testing.T) {
	const want = "1d5e9d70eb4f1023de9f95096d16bc69cff3ea3c96e52a6bca70a0689bdf7288"
	data := synthetic(1, 3000, 10)
	for i := range data.Rows {
		data.Weights = append(data.Weights, float64(1+i%7)/3)
	}
	if got := fmt.Sprintf("%x", sha256.Sum256(text(t, train(t, data, everything)))); got != want {
		t.Errorf("the model's SHA-256 is %s, want %s", got, want)
	}
}

func TestLightGBMScoresATrainedModelAsWeDo(t *testing.T) {
	t.Parallel()
	e := train(t, synthetic(1, 3000, 10), everything)
	rows := synthetic(3, 300, 10).Rows
	rows = append(rows, slices.Repeat([]float64{math.NaN()}, 10))
	lightgbm.Agree(t, e, text(t, e), rows)
}

func TestQualityMatchesLightGBM(t *testing.T) {
	t.Parallel()
	data, held := synthetic(1, 8000, 10), synthetic(2, 8000, 10)
	monotone := []int{1, 0, 0, 0, 0, 0, 1, 1, -1, 0}
	theirs, err := trees.ReadLightGBM(bytes.NewReader(lightgbm.Train(t, data.Rows, data.Labels,
		lightgbm.Params{"max_depth": 5, "lambda_l2": 1, "monotone_constraints": monotone})))
	if err != nil {
		t.Fatal(err)
	}
	ours := train(t, data, func(p *boost.Params) { p.MaxDepth, p.L2, p.Monotone = 5, 1, monotone })
	if got, want := meanLogLoss(ours, held), meanLogLoss(theirs, held); got > 1.02*want {
		t.Errorf("held-out log-loss is %v, LightGBM's %v", got, want)
	}
}

func TestInputErrorNamesWhatIsWrong(t *testing.T) {
	type (
		data   = boost.Dataset
		params = boost.Params
	)
	for want, damage := range map[string]func(*data, *params){
		"has no rows":                       func(d *data, _ *params) { d.Rows = nil },
		"has no features":                   func(d *data, _ *params) { d.Features = nil },
		`"f0" is used twice`:                func(d *data, _ *params) { d.Features[1] = "f0" },
		"50 rows but 49 labels":             func(d *data, _ *params) { d.Labels = d.Labels[1:] },
		"50 rows but 49 weights":            func(d *data, _ *params) { d.Weights = d.Weights[1:] },
		"row 3: want 5 values, got 4":       func(d *data, _ *params) { d.Rows[3] = d.Rows[3][1:] },
		"row 3: f2: must be finite":         func(d *data, _ *params) { d.Rows[3][2] = math.Inf(1) },
		"row 4: weight: must be finite":     func(d *data, _ *params) { d.Weights[4] = -1 },
		"row 5: weight: must be finite":     func(d *data, _ *params) { d.Weights[5] = math.NaN() },
		"weights add up to infinity":        func(d *data, _ *params) { d.Weights[0], d.Weights[1] = 1e308, 1e308 },
		"no positive row":                   func(d *data, _ *params) { clear(d.Labels) },
		"no negative row":                   func(d *data, _ *params) { d.Labels = slices.Repeat([]bool{true}, 50) },
		"Rounds: must be at least 1":        func(_ *data, p *params) { *p = params{} },
		"LearningRate: must be above 0":     func(_ *data, p *params) { p.LearningRate = math.NaN() },
		"MaxBins: must be from 2 to 255":    func(_ *data, p *params) { p.MaxBins = 256 },
		"each of 5 features, got 1":         func(_ *data, p *params) { p.Monotone = []int{1} },
		"f1 must be -1, 0 or 1, got 2":      func(_ *data, p *params) { p.Monotone = []int{0, 2, 0, 0, 0} },
		"Patience needs Validation":         func(_ *data, p *params) { p.Patience = 3 },
		"validation data: its features are": func(_ *data, p *params) { p.Validation = &data{} },
		"validation data: has no rows":      func(d *data, p *params) { p.Validation = &data{Features: d.Features} },
	} {
		d, p := synthetic(1, 50, 5), boost.DefaultParams()
		d.Weights = slices.Repeat([]float64{1}, 50)
		damage(&d, &p)
		if _, err := boost.Train(d, p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func BenchmarkTrain(b *testing.B) {
	data := synthetic(1, 200_000, 70)
	for b.Loop() {
		train(b, data, func(p *boost.Params) { p.Rounds, p.MaxDepth, p.L2 = 150, 5, 1 })
	}
}
