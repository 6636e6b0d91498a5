// Package forest trains random forests that tell classes apart: each tree
// grows on a bootstrap sample, by the split that lowers the Gini impurity most
// among a random few of the features.
//
// Unlike package boost it tries every threshold, because a bin's edge would
// blur a sharp boundary in every tree alike, and averaging cannot mend that.
//
// The same data and settings give the same trees on every processor: rows are
// counted in integers, and no floating-point product reaches a sum.
package forest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"latchkey/scoring/trees"
)

// A Dataset is labelled rows. Train does not change it.
type Dataset struct {
	// Columns holds each feature's values, by row. All must be finite.
	Columns [][]float64
	// Labels holds each row's class, from 0.
	Labels  []uint8
	Classes int
}

// Params are the settings of training.
type Params struct {
	Trees    int
	MaxDepth int
	// FeaturesPerSplit is how many features are drawn for a split. More are
	// drawn, one at a time, for as long as none gains over MinGain.
	FeaturesPerSplit int
	// MinGain is the fall in impurity, times the rows, that a split must exceed.
	MinGain float64
	Seed    uint64
}

// Train fits a forest to the data. Errors number rows and features from 0.
func Train(data Dataset, params Params) ([]trees.ClassTree, error) {
	if err := data.check(); err != nil {
		return nil, fmt.Errorf("training data: %w", err)
	}
	if err := params.check(len(data.Columns)); err != nil {
		return nil, fmt.Errorf("training settings: %w", err)
	}
	sorted := make([][]cell, len(data.Columns))
	for f, values := range data.Columns {
		sorted[f] = make([]cell, len(values))
		for r, v := range values {
			sorted[f][r] = cell{value: v, row: uint32(r), label: data.Labels[r]}
		}
		slices.SortFunc(sorted[f], func(a, b cell) int {
			return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.row, b.row))
		})
	}
	g := newGrower(sorted, data.Classes, params, rand.New(rand.NewPCG(params.Seed, 0)))
	grown := make([]trees.ClassTree, params.Trees)
	for i := range grown {
		grown[i] = g.grow()
	}
	return grown, nil
}

func (d Dataset) check() error {
	switch {
	case len(d.Columns) == 0:
		return errors.New("has no features")
	case len(d.Labels) == 0:
		return errors.New("has no rows")
	}
	for r, label := range d.Labels {
		if int(label) >= d.Classes {
			return fmt.Errorf("row %d: label: must be below %d, got %d", r, d.Classes, label)
		}
	}
	for f, values := range d.Columns {
		if len(values) != len(d.Labels) {
			return fmt.Errorf("feature %d: want %d values, got %d", f, len(d.Labels), len(values))
		}
		for r, v := range values {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("row %d: feature %d: must be finite, got %v", r, f, v)
			}
		}
	}
	return nil
}

func (p Params) check(features int) error {
	switch {
	case p.Trees < 1:
		return fmt.Errorf("trees: must be at least 1, got %d", p.Trees)
	case p.MaxDepth < 1:
		return fmt.Errorf("depth: must be at least 1, got %d", p.MaxDepth)
	case p.FeaturesPerSplit < 1 || p.FeaturesPerSplit > features:
		return fmt.Errorf("features per split: must be from 1 to %d, got %d", features, p.FeaturesPerSplit)
	case !(p.MinGain >= 0):
		return fmt.Errorf("least gain: must not be negative, got %v", p.MinGain)
	}
	return nil
}
