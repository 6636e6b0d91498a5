// Package boost trains gradient-boosted trees on histograms, for binary
// log-loss.
//
// The same data and settings give the same model, byte for byte, on every
// processor. To keep it so, a floating-point product that reaches a sum must be
// wrapped in float64(...), which forbids the compiler to fuse the two, and
// exponentials and logarithms must come from logistic.go. Work is shared among
// the cores only where its order cannot matter: row by row, or in sums of integers.
package boost

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"latchkey/scoring/trees"
)

// Train fits a model to the data. Its first tree is a single leaf with the
// log-odds of the positive class, and each round that finds a split adds one
// more. Covers count rows and ignore their weights, as in LightGBM. Errors
// number rows from 0.
func Train(data Dataset, params Params) (*trees.Ensemble, error) {
	if err := data.check(); err != nil {
		return nil, fmt.Errorf("training data: %w", err)
	}
	if err := params.check(data.Features); err != nil {
		return nil, fmt.Errorf("training settings: %w", err)
	}
	data = data.weighted()
	negative, positive := data.classWeights()
	prior := trees.Tree{{Value: log(positive) - log(negative), Cover: float64(len(data.Rows))}}
	// Bad feature names should fail before the work, not after it.
	if _, err := trees.New(data.Features, []trees.Tree{prior}); err != nil {
		return nil, fmt.Errorf("training data: %w", err)
	}

	grown, err := newTrainer(data, params, negative+positive).run(prior)
	if err != nil {
		return nil, fmt.Errorf("validating: %w", err)
	}
	return trees.New(data.Features, grown)
}

type trainer struct {
	params  Params
	labels  []bool
	weights []float64 // in fixed point
	grower  grower
	random  *rand.PCG
}

func newTrainer(data Dataset, params Params, totalWeight float64) *trainer {
	fixed := func(weight float64) float64 { return float64(weight / totalWeight * fixedTotal) }
	rows := len(data.Rows)
	weights := make([]float64, rows)
	for r := range weights {
		weights[r] = fixed(data.weight(r))
	}
	monotone := make([]int, len(data.Features))
	copy(monotone, params.Monotone)
	return &trainer{
		params:  params,
		labels:  data.Labels,
		weights: weights,
		random:  rand.NewPCG(params.Seed, 0),
		grower: grower{
			params:   params,
			matrix:   newMatrix(data, params.MaxBins),
			splitter: splitter{fixed(params.L2), fixed(params.MinHessian), int64(params.MinRows), monotone},
			slopes:   make([]slope, rows),
			rows:     make([]uint32, rows),
			scratch:  make([]uint32, rows),
		},
	}
}

// run returns the prior and the trees that improve on it.
func (t *trainer) run(prior trees.Tree) ([]trees.Tree, error) {
	grown := []trees.Tree{prior}
	margins := slices.Repeat([]float64{prior[0].Value}, len(t.labels))
	var held *validation
	if t.params.Validation != nil {
		held = newValidation(*t.params.Validation)
		if err := held.add(prior); err != nil {
			return nil, err
		}
	}
	for range t.params.Rounds {
		t.setSlopes(margins)
		tree := t.grower.grow(t.sampleFeatures(), margins)
		if tree == nil {
			if t.params.FeatureFraction == 1 {
				break
			}
			continue // other features may yet find a split
		}
		grown = append(grown, tree)
		if held == nil {
			continue
		}
		if err := held.add(tree); err != nil {
			return nil, err
		}
		if t.params.Patience > 0 && held.added-held.best >= t.params.Patience {
			break
		}
	}
	if held != nil {
		grown = grown[:held.best]
	}
	return grown, nil
}

func (t *trainer) setSlopes(margins []float64) {
	share(len(margins), partsFor(len(margins), rowsPerPart), func(_, from, to int) {
		for r := from; r < to; r++ {
			gradient, hessian := slopes(margins[r], t.labels[r])
			t.grower.slopes[r] = slope{int64(gradient * t.weights[r]), int64(hessian * t.weights[r])}
		}
	})
}

// sampleFeatures draws the next tree's features, ascending, from those that
// are not constant. It takes only raw numbers from the generator: they
// are fixed by its definition, and the shuffles of math/rand are not.
func (t *trainer) sampleFeatures() []int {
	var features []int
	for f, c := range t.grower.matrix.columns {
		if c.others > 0 {
			features = append(features, f)
		}
	}
	size := int(float64(t.params.FeatureFraction*float64(len(features))) + 0.5)
	size = min(max(size, 1), len(features))
	for i := range size {
		j := i + int(t.random.Uint64()%uint64(len(features)-i))
		features[i], features[j] = features[j], features[i]
	}
	slices.Sort(features[:size])
	return features[:size]
}
