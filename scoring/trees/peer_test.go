package trees_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"latchkey/internal/test/testenv/lightgbm"
	"latchkey/scoring/trees"
)

// peerData has a category, a feature with missing values, one that is often
// zero, and seven plain ones.
func peerData() (rows [][]float64, labels []bool) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		x := make([]float64, 10)
		var risk float64
		for i := range x {
			x[i] = random.NormFloat64()
			risk += x[i] / 3
		}
		category, count := random.IntN(50), random.IntN(3)-1
		x[0], x[2] = float64(category), float64(count)
		risk += float64(category%3-1) + float64(count*count)
		if random.IntN(4) == 0 {
			x[1], risk = math.NaN(), risk-2
		}
		rows, labels = append(rows, x), append(labels, risk > random.NormFloat64())
	}
	return rows, labels
}

// withEdges returns some of the rows, and one with each edge in each column.
func withEdges(rows [][]float64) [][]float64 {
	out := slices.Clone(rows[:50])
	for _, v := range append(edges(), math.NaN()) {
		for i := range rows[0] {
			x := slices.Clone(rows[len(out)])
			x[i] = v
			out = append(out, x)
		}
	}
	return out
}

func TestModelsTrainedByLightGBMScoreAsItDoes(t *testing.T) {
	rows, labels := peerData()
	for name, c := range map[string]struct {
		params lightgbm.Params
		proof  string
	}{
		"categories and missing values": {lightgbm.Params{"categorical_feature": []int{0}, "min_data_per_group": 5}, "cat_threshold="},
		"deep, with zero as missing":    {lightgbm.Params{"zero_as_missing": true, "num_leaves": 200, "min_data_in_leaf": 2}, "num_leaves=200"},
		"a single leaf":                 {lightgbm.Params{"min_data_in_leaf": 1500}, "num_leaves=1\n"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.params["num_iterations"] = 12
			model := lightgbm.Train(t, rows, labels, c.params)
			if !bytes.Contains(model, []byte(c.proof)) {
				t.Fatalf("the model has no %q", c.proof)
			}
			lightgbm.Agree(t, read(t, model), model, withEdges(rows))
		})
	}
}

func TestForestWithASigmoidIsExplainedInLogOdds(t *testing.T) {
	t.Parallel()
	const sigmoid, size = 0.7, 5
	rows, labels := peerData()
	model := lightgbm.Train(t, rows, labels, lightgbm.Params{
		"boosting": "rf", "bagging_freq": 1, "bagging_fraction": 0.6, "sigmoid": sigmoid, "num_iterations": size,
	})
	e, theirs := read(t, model), lightgbm.Predict(t, model, rows[:50])
	for i, x := range rows[:50] {
		if got, want := e.Probability(x), theirs.Probabilities[i]; !near(got, want) {
			t.Fatalf("row %d: probability is %v, want %v", i, got, want)
		}
		contributions, base := e.Explain(x)
		for j, got := range append(contributions, base) {
			if want := theirs.Contributions[i][j] * sigmoid / size; !near(got, want) {
				t.Fatalf("row %d: SHAP column %d is %v, want %v", i, j, got, want)
			}
		}
	}
}

func TestLightGBMScoresAWrittenModelAsWeDo(t *testing.T) {
	t.Parallel()
	var list []trees.Tree
	var rows [][]float64
	for seed := range 300 {
		rows = append(rows, rapid.Custom(func(t *rapid.T) []float64 { return drawRow(t, 5) }).Example(seed))
	}
	for seed := range 20 {
		for _, tree := range rapid.Custom(func(t *rapid.T) []trees.Tree { return drawTrees(t, 5) }).Example(seed) {
			for i := range tree {
				// Small values keep the probability off 0 and 1, and LightGBM
				// gives NaN as the SHAP values of a leaf that covers nothing.
				tree[i].Value /= 20
				tree[i].Cover++
			}
			list = append(list, tree)
		}
	}
	e := mustNew(t, 5, list)
	lightgbm.Agree(t, e, write(t, e), rows)
}
