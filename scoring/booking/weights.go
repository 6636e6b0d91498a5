package booking

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

// weightsFormat rises when stored weights would mean something else.
const weightsFormat = 1

// Weights give each flag its chance of fraud. They come from [DefaultWeights],
// [Train] or JSON, and do not change afterwards, so they may be shared.
type Weights struct {
	byRule  [len(rules)]float64
	version string
}

func newWeights(byRule [len(rules)]float64) *Weights {
	hash := sha256.New()
	for i, w := range byRule {
		_, _ = fmt.Fprintf(hash, "%s=%v\n", rules[i].name, w) // A hash never fails.
	}
	return &Weights{byRule, hex.EncodeToString(hash.Sum(nil)[:6])}
}

// DefaultWeights returns the weights that follow from the flags' severities.
func DefaultWeights() *Weights {
	var byRule [len(rules)]float64
	for i := range rules {
		byRule[i] = rules[i].severity.weight()
	}
	return newWeights(byRule)
}

func (l Level) weight() float64 {
	switch l {
	case Low:
		return 0.10
	case Medium:
		return 0.20
	case High:
		return 0.35
	}
	return 0.65
}

// Version is a short hash that is equal for equal weights.
func (w *Weights) Version() string { return w.version }

// chance is the noisy-OR: the chance that at least one flag means fraud.
func (w *Weights) chance(flags flagSet) float64 {
	honest := 1.0
	for i := 0; flags>>i != 0; i++ {
		if flags.has(i) {
			honest *= 1 - w.byRule[i]
		}
	}
	return 1 - honest
}

type storedWeights struct {
	Format  int                `json:"format"`
	Weights map[string]float64 `json:"weights"`
}

// MarshalJSON writes {"format": 1, "weights": {FLAG: WEIGHT, …}}.
func (w Weights) MarshalJSON() ([]byte, error) {
	stored := storedWeights{weightsFormat, make(map[string]float64, len(rules))}
	for i := range rules {
		stored.Weights[rules[i].name] = w.byRule[i]
	}
	return json.Marshal(stored)
}

// UnmarshalJSON gives a flag that is left out its default, so that stored
// weights outlive the adding of a rule. An error leaves w as it was.
func (w *Weights) UnmarshalJSON(data []byte) error {
	var stored storedWeights
	if err := json.Unmarshal(data, &stored); err != nil {
		return fmt.Errorf("booking weights: %w", err)
	}
	if stored.Format != weightsFormat {
		return fmt.Errorf("booking weights: format: must be %d, got %d", weightsFormat, stored.Format)
	}
	byRule := DefaultWeights().byRule
	for _, name := range slices.Sorted(maps.Keys(stored.Weights)) {
		i, weight := ruleIndex(name), stored.Weights[name]
		switch {
		case i < 0:
			return fmt.Errorf("booking weights: unknown flag %.80q", name)
		case weight <= 0 || weight >= 1:
			return fmt.Errorf("booking weights: %s: must be above 0 and below 1, got %v", name, weight)
		}
		byRule[i] = weight
	}
	*w = *newWeights(byRule)
	return nil
}
