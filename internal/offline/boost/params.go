package boost

import (
	"errors"
	"fmt"
	"slices"
)

// Params are the settings of a training run. Start from DefaultParams.
type Params struct {
	// Rounds is the most trees to grow.
	Rounds int
	// LearningRate scales each tree, and is in (0, 1].
	LearningRate float64
	// MaxLeaves is the most leaves in a tree.
	MaxLeaves int
	// MaxDepth is the most splits on a path, or 0 to leave that to MaxLeaves.
	MaxDepth int
	// MaxBins is the most ranges that a feature's values are cut into, up to
	// 255. Missing values have a bin besides.
	MaxBins int
	// L2 is the penalty on the squares of leaf values.
	L2 float64
	// MinRows is the fewest rows in a leaf, whatever their weights.
	MinRows int
	// MinHessian is the least sum of weight*p*(1-p) in a leaf.
	MinHessian float64
	// FeatureFraction is the share of the features, in (0, 1], that each tree
	// may use. Seed decides which.
	FeatureFraction float64
	Seed            uint64
	// Monotone is nil or has an entry for each feature: +1 if raising the
	// value must never lower the score, -1 if it must never raise it, else 0.
	// A missing value has no place in that order.
	Monotone []int
	// Validation, if set, cuts the model back to the round at which these rows
	// had their lowest log-loss. It must have the training data's features.
	Validation *Dataset
	// Patience stops training after that many rounds without a new lowest
	// validation loss. With 0, all rounds are run.
	Patience int
}

// DefaultParams returns the settings that LightGBM has by default.
func DefaultParams() Params {
	return Params{
		Rounds:          100,
		LearningRate:    0.1,
		MaxLeaves:       31,
		MaxBins:         maxBins,
		MinRows:         20,
		MinHessian:      1e-3,
		FeatureFraction: 1,
	}
}

// maxLeaves keeps every tree within the depth that package trees accepts.
const maxLeaves = 1024

func (p Params) check(features []string) error {
	for _, c := range []struct {
		name string
		got  any
		ok   bool
		want string
	}{
		{"Rounds", p.Rounds, p.Rounds >= 1, "at least 1"},
		{"LearningRate", p.LearningRate, p.LearningRate > 0 && p.LearningRate <= 1, "above 0 and at most 1"},
		{"MaxLeaves", p.MaxLeaves, p.MaxLeaves >= 2 && p.MaxLeaves <= maxLeaves, fmt.Sprint("from 2 to ", maxLeaves)},
		{"MaxDepth", p.MaxDepth, p.MaxDepth >= 0, "at least 0"},
		{"MaxBins", p.MaxBins, p.MaxBins >= 2 && p.MaxBins <= maxBins, fmt.Sprint("from 2 to ", maxBins)},
		{"L2", p.L2, finiteAndNotNegative(p.L2), "finite and not negative"},
		{"MinRows", p.MinRows, p.MinRows >= 1, "at least 1"},
		{"MinHessian", p.MinHessian, finiteAndNotNegative(p.MinHessian), "finite and not negative"},
		{"FeatureFraction", p.FeatureFraction, p.FeatureFraction > 0 && p.FeatureFraction <= 1, "above 0 and at most 1"},
		{"Patience", p.Patience, p.Patience >= 0, "at least 0"},
	} {
		if !c.ok {
			return fmt.Errorf("%s: must be %s, got %v", c.name, c.want, c.got)
		}
	}
	if p.Monotone != nil && len(p.Monotone) != len(features) {
		return fmt.Errorf("want a Monotone entry for each of %d features, got %d", len(features), len(p.Monotone))
	}
	for i, direction := range p.Monotone {
		if direction < -1 || direction > 1 {
			return fmt.Errorf("the Monotone entry of %s must be -1, 0 or 1, got %d", features[i], direction)
		}
	}
	if p.Validation == nil {
		if p.Patience > 0 {
			return errors.New("a Patience needs Validation data")
		}
		return nil
	}
	if !slices.Equal(p.Validation.Features, features) {
		return errors.New("validation data: its features are not those of the training data")
	}
	if err := p.Validation.check(); err != nil {
		return fmt.Errorf("validation data: %w", err)
	}
	return nil
}
