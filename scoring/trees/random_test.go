package trees_test

import (
	"fmt"
	"math"
	"slices"

	"pgregory.net/rapid"

	"latchkey/scoring/trees"
)

// edges are the values at which evaluators tend to differ.
func edges() []float64 {
	tiny := float64(float32(1e-35))
	return []float64{
		0, 1, 2, -1, 0.5, -0.5, 31, 32, 63.9, 64, 1e18, math.Nextafter(1, 2), math.Nextafter(1, 0),
		1e-40, -1e-40, tiny, -tiny, 2 * tiny, -2 * tiny, math.MaxFloat64, math.Inf(1), math.Inf(-1),
	}
}

func names(n int) []string {
	list := make([]string, n)
	for i := range list {
		list[i] = fmt.Sprint("f", i)
	}
	return list
}

func drawRow(t *rapid.T, features int) []float64 {
	value := rapid.OneOf(rapid.SampledFrom(edges()), rapid.SampledFrom([]float64{math.NaN(), 0, 1}))
	return rapid.SliceOfN(value, features, features).Draw(t, "row")
}

// drawTrees draws trees that LightGBM's format can express.
func drawTrees(t *rapid.T, features int) []trees.Tree {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) trees.Tree {
		tree := trees.Tree{{Cover: 1e6}}
		exotic := rapid.Bool().Draw(t, "exotic")
		for range rapid.IntRange(0, 20).Draw(t, "splits") {
			// Counting from the newest leaf makes deep trees likely.
			at := len(tree) - 1 - rapid.IntRange(0, len(tree)-1).Draw(t, "at")
			if tree[at].Left == 0 && tree[at].Cover > 0 {
				tree = split(t, tree, at, features, exotic)
			}
		}
		for i := range tree {
			tree[i].Value = float64(rapid.IntRange(-300, 300).Draw(t, "value")) / 100
		}
		return tree
	}), 1, 20).Draw(t, "trees")
}

func split(t *rapid.T, tree trees.Tree, at, features int, exotic bool) trees.Tree {
	n := &tree[at]
	n.Left, n.Right = len(tree), len(tree)+1
	if rapid.Bool().Draw(t, "mirror") {
		n.Left, n.Right = n.Right, n.Left
	}
	n.Feature = (at/2 + rapid.IntRange(0, features-1).Draw(t, "feature")) % features
	if exotic && rapid.Bool().Draw(t, "categorical") {
		n.Categories = rapid.SliceOfN(rapid.Uint32(), 1, 2).Draw(t, "categories")
	} else {
		n.Threshold = rapid.SampledFrom(edges()).Draw(t, "threshold")
		n.MissingLeft = rapid.Bool().Draw(t, "missing left")
		n.ZeroIsMissing = exotic && rapid.Bool().Draw(t, "zero is missing")
	}
	part := math.Floor(n.Cover * float64(rapid.IntRange(0, 9).Draw(t, "tenths")) / 10)
	return append(tree, trees.Node{Cover: part}, trees.Node{Cover: n.Cover - part})
}

// expectation walks a tree with only some features known. It follows the
// documentation of Node and shares no code with the evaluator.
func expectation(tree trees.Tree, at int, x []float64, known uint) float64 {
	n := tree[at]
	if n.Left == 0 {
		return n.Value
	}
	if known>>n.Feature&1 == 0 {
		return (tree[n.Left].Cover*expectation(tree, n.Left, x, known) +
			tree[n.Right].Cover*expectation(tree, n.Right, x, known)) / n.Cover
	}
	v := x[n.Feature]
	if math.Abs(v) <= float64(float32(1e-35)) {
		v = 0
	}
	left := v <= n.Threshold
	if n.Categories != nil {
		var listed []float64
		for c := range 32 * len(n.Categories) {
			if n.Categories[c/32]&(1<<(c%32)) != 0 {
				listed = append(listed, float64(c))
			}
		}
		left = slices.Contains(listed, math.Trunc(v))
	}
	if math.IsNaN(v) || v == 0 && n.ZeroIsMissing {
		left = n.MissingLeft
	}
	if left {
		return expectation(tree, n.Left, x, known)
	}
	return expectation(tree, n.Right, x, known)
}

func mustNew(t rapid.TB, features int, list []trees.Tree) *trees.Ensemble {
	t.Helper()
	e, err := trees.New(names(features), list)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-10 }
