package forest_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"latchkey/internal/offline/forest"
	"latchkey/scoring/trees"
)

const rows = 1000

// steps has three classes, told apart by feature 0 at 3.5 and 7.5. Feature 1
// is a blurred copy of it, and feature 2 is constant.
func steps() forest.Dataset {
	r := rand.New(rand.NewPCG(1, 2))
	data := forest.Dataset{Columns: make([][]float64, 3), Classes: 3}
	for range rows {
		x := r.IntN(12)
		for f, v := range []float64{float64(x), float64(x) + 6*r.Float64(), 1} {
			data.Columns[f] = append(data.Columns[f], v)
		}
		data.Labels = append(data.Labels, uint8(x/4))
	}
	return data
}

func train(t *testing.T, data forest.Dataset, params forest.Params) []trees.ClassTree {
	t.Helper()
	grown, err := forest.Train(data, params)
	if err != nil {
		t.Fatal(err)
	}
	return grown
}

func TestTreeThatSeesEveryFeatureTakesTheBestSplitsAndStopsWhenPure(t *testing.T) {
	for _, tree := range train(t, steps(), forest.Params{Trees: 10, MaxDepth: 9, FeaturesPerSplit: 3}) {
		for _, n := range tree {
			if len(tree) != 5 || n.Counts == nil && (n.Feature != 0 || n.Threshold != 3.5 && n.Threshold != 7.5) {
				t.Fatalf("got %v", tree)
			}
		}
	}
}

func TestEachTreeHasItsOwnSampleAsLargeAsTheData(t *testing.T) {
	samples := map[[3]uint32]bool{}
	for _, tree := range train(t, steps(), forest.Params{Trees: 10, MaxDepth: 9, FeaturesPerSplit: 1}) {
		var sample [3]uint32
		for _, n := range tree {
			for class, count := range n.Counts {
				sample[class] += count
			}
		}
		if samples[sample] = true; sample[0]+sample[1]+sample[2] != rows {
			t.Errorf("a tree saw %v", sample)
		}
	}
	if len(samples) < 9 {
		t.Errorf("10 trees saw only %v", samples)
	}
}

func TestSplitDrawsItsFeaturesAndMoreIfTheyGainNothing(t *testing.T) {
	var roots [3]int
	for _, tree := range train(t, steps(), forest.Params{Trees: 40, MaxDepth: 1, FeaturesPerSplit: 1}) {
		if len(tree) != 3 {
			t.Fatalf("want one split, got %v", tree)
		}
		roots[tree[0].Feature]++
	}
	if roots[0] < 10 || roots[1] < 10 || roots[2] > 0 {
		t.Errorf("roots by feature: %v", roots)
	}
}

func TestSplitMustGainMoreThanTheLeast(t *testing.T) {
	// Parting one of three equal classes from the others gains a third of the rows.
	for least, nodes := range map[float64]int{0.3 * rows: 3, 0.4 * rows: 1} {
		if tree := train(t, steps(), forest.Params{Trees: 1, MaxDepth: 1, FeaturesPerSplit: 3, MinGain: least})[0]; len(tree) != nodes {
			t.Errorf("%v: got %v", least, tree)
		}
	}
}

func TestSeedDecidesTheForest(t *testing.T) {
	seeded := func(seed uint64) []trees.ClassTree {
		return train(t, steps(), forest.Params{Trees: 3, MaxDepth: 4, FeaturesPerSplit: 1, Seed: seed})
	}
	if first := seeded(1); !reflect.DeepEqual(first, seeded(1)) || reflect.DeepEqual(first, seeded(2)) {
		t.Error("want the same trees from the same seed, and others from another")
	}
}

func TestTrainRefusesBadDataAndSettings(t *testing.T) {
	for want, spoil := range map[string]func(*forest.Dataset, *forest.Params){
		"has no features":          func(d *forest.Dataset, _ *forest.Params) { d.Columns = nil },
		"has no rows":              func(d *forest.Dataset, _ *forest.Params) { d.Labels = nil },
		"row 4: label":             func(d *forest.Dataset, _ *forest.Params) { d.Labels[4] = 3 },
		"feature 1: want 1000":     func(d *forest.Dataset, _ *forest.Params) { d.Columns[1] = nil },
		"row 5: feature 2: must":   func(d *forest.Dataset, _ *forest.Params) { d.Columns[2][5] = math.NaN() },
		"trees: must":              func(_ *forest.Dataset, p *forest.Params) { p.Trees = 0 },
		"depth: must":              func(_ *forest.Dataset, p *forest.Params) { p.MaxDepth = 0 },
		"features per split: must": func(_ *forest.Dataset, p *forest.Params) { p.FeaturesPerSplit = 4 },
		"least gain: must":         func(_ *forest.Dataset, p *forest.Params) { p.MinGain = -1 },
	} {
		data, params := steps(), forest.Params{Trees: 1, MaxDepth: 1, FeaturesPerSplit: 1}
		spoil(&data, &params)
		if _, err := forest.Train(data, params); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
