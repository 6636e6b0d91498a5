package trees_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"latchkey/scoring/trees"
)

func TestMarginIsTheSumOfTheLeavesReached(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := drawTrees(t, 4)
		e := mustNew(t, 4, list)
		for range 20 {
			x, want := drawRow(t, 4), 0.0
			for _, tree := range list {
				want += expectation(tree, 0, x, math.MaxUint)
			}
			if got := e.Margin(x); !near(got, want) {
				t.Fatalf("margin of %v is %v, want %v", x, got, want)
			}
		}
	})
}

func TestContributionsAreShapleyValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.SampledFrom([]int{9, 3, 7, 1, 6}).Draw(t, "features")
		list, x := drawTrees(t, n), drawRow(t, n)
		worth := make([]float64, 1<<n)
		for known := range worth {
			for _, tree := range list {
				worth[known] += expectation(tree, 0, x, uint(known))
			}
		}
		got, base := mustNew(t, n, list).Explain(x)
		if !near(base, worth[0]) {
			t.Fatalf("base is %v, want %v", base, worth[0])
		}
		factorial := func(k int) float64 { return math.Gamma(float64(k + 1)) }
		for i := range n {
			var want float64
			for known := range worth {
				if known>>i&1 == 0 {
					size := bits.OnesCount(uint(known))
					want += factorial(size) * factorial(n-1-size) / factorial(n) * (worth[known|1<<i] - worth[known])
				}
			}
			if !near(got[i], want) {
				t.Fatalf("feature %d contributes %v, want %v", i, got[i], want)
			}
		}
	})
}

// chain is worth 1 when all of its features are above 1, and else nothing.
func chain(depth int) trees.Tree {
	var tree trees.Tree
	cover := 1.0
	for i := range depth {
		tree = append(tree,
			trees.Node{Feature: i, Threshold: 1, Left: 2*i + 1, Right: 2*i + 2, Cover: cover},
			trees.Node{Cover: cover * 0.25})
		cover *= 0.75
	}
	return append(tree, trees.Node{Value: 1, Cover: cover})
}

func TestAlikeFeaturesShareEquallyAtAnyDepth(t *testing.T) {
	for _, depth := range []int{1, 6, 7, 12, 13, 100, 1024} {
		contributions, _ := mustNew(t, depth, []trees.Tree{chain(depth)}).Explain(slices.Repeat([]float64{2}, depth))
		want := (1 - math.Pow(0.75, float64(depth))) / float64(depth)
		for i, got := range contributions {
			if !near(got, want) {
				t.Fatalf("depth %d: feature %d contributes %v, want %v", depth, i, got, want)
			}
		}
	}
}

func TestNewRefusesWhatIsNotAnEnsemble(t *testing.T) {
	leaf := []trees.Tree{{{}}}
	stump := func(root trees.Node) []trees.Tree { return []trees.Tree{{root, {}, {}}} }
	for _, c := range []struct {
		features []string
		trees    []trees.Tree
		want     string
	}{
		{nil, leaf, "no features"},
		{[]string{""}, leaf, "feature 0: has no name"},
		{names(1), nil, "no trees"},
		{names(1), []trees.Tree{{}}, "tree 0: has no nodes"},
		{names(1), stump(trees.Node{}), "node 1: cannot be reached"},
		{names(1), stump(trees.Node{Left: 1, Right: 3, Cover: 1}), "child must be from 1 to 2, got 3"},
		{names(1), stump(trees.Node{Left: 1, Right: 2, Cover: 1, Feature: 1}), "feature must be from 0 to 0"},
		{names(1), stump(trees.Node{Left: 1, Right: 2, Cover: 1, Threshold: math.NaN()}), "threshold is NaN"},
		{names(1), stump(trees.Node{Left: 1, Right: 2, Cover: math.NaN()}), "cover must be finite"},
		{names(1025), []trees.Tree{chain(1025)}, "more than 1024 splits deep"},
	} {
		if _, err := trees.New(c.features, c.trees); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

func TestScoringAllocatesNothingButItsResult(t *testing.T) {
	e, rows := typical(t, 0.1)
	if n := testing.AllocsPerRun(10, func() { e.Probability(rows[0]) }); n != 0 {
		t.Errorf("Probability allocates %v times", n)
	}
	if n := testing.AllocsPerRun(10, func() { e.Explain(rows[0]) }); n != 1 {
		t.Errorf("Explain allocates %v times", n)
	}
}

func TestConcurrentExplanationsDoNotMix(t *testing.T) {
	e, rows := typical(t, 1)
	var wg sync.WaitGroup
	for _, x := range rows[:8] {
		want, _ := e.Explain(x)
		wg.Go(func() {
			for range 20 {
				if got, _ := e.Explain(x); !slices.Equal(got, want) {
					t.Error("a row's explanation changed")
				}
			}
		})
	}
	wg.Wait()
}

// typical returns 150 full trees of depth 5 over 70 features, and rows in
// which the given share of values is not the default of zero.
func typical(t testing.TB, share float64) (*trees.Ensemble, [][]float64) {
	const features = 70
	random := rand.New(rand.NewPCG(1, 2))
	list := make([]trees.Tree, 150)
	for i := range list {
		tree := make(trees.Tree, 63)
		for at := 62; at >= 0; at-- {
			tree[at] = trees.Node{Value: random.NormFloat64() / 10, Cover: float64(1 + random.IntN(100))}
			if left, right := 2*at+1, 2*at+2; left < len(tree) {
				tree[at] = trees.Node{
					Left: left, Right: right, Cover: tree[left].Cover + tree[right].Cover,
					Feature: random.IntN(features), Threshold: random.Float64(), MissingLeft: random.IntN(2) == 0,
				}
			}
		}
		list[i] = tree
	}
	rows := make([][]float64, 1024)
	for i := range rows {
		rows[i] = make([]float64, features)
		for j := range rows[i] {
			if random.Float64() < share {
				rows[i][j] = random.Float64()
			}
		}
	}
	return mustNew(t, features, list), rows
}

func benchmark(b *testing.B, call func(*trees.Ensemble, []float64)) {
	for _, c := range []struct {
		name  string
		share float64
	}{{"mostly-default", 0.1}, {"random", 1}} {
		b.Run(c.name, func(b *testing.B) {
			e, rows := typical(b, c.share)
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				call(e, rows[i%len(rows)])
			}
		})
	}
}

func BenchmarkProbability(b *testing.B) {
	benchmark(b, func(e *trees.Ensemble, x []float64) { e.Probability(x) })
}

func BenchmarkExplain(b *testing.B) {
	benchmark(b, func(e *trees.Ensemble, x []float64) { e.Explain(x) })
}
