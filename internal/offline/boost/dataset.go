package boost

import (
	"errors"
	"fmt"
	"math"
)

// A Dataset is labelled rows. Train does not change it.
type Dataset struct {
	// Features names the columns.
	Features []string
	// Rows holds one value for each feature. NaN is a missing value.
	Rows [][]float64
	// Labels is true for each row of the positive class.
	Labels []bool
	// Weights is what each row counts for, or nil for 1 each. A row that
	// weighs nothing is left out altogether.
	Weights []float64
}

func (d Dataset) weight(row int) float64 {
	if d.Weights == nil {
		return 1
	}
	return d.Weights[row]
}

func (d Dataset) classWeights() (negative, positive float64) {
	for i, label := range d.Labels {
		if label {
			positive += d.weight(i)
		} else {
			negative += d.weight(i)
		}
	}
	return negative, positive
}

// weighted returns the rows that weigh something.
func (d Dataset) weighted() Dataset {
	if d.Weights == nil {
		return d
	}
	kept := Dataset{Features: d.Features}
	for i, w := range d.Weights {
		if w > 0 {
			kept.Rows = append(kept.Rows, d.Rows[i])
			kept.Labels = append(kept.Labels, d.Labels[i])
			kept.Weights = append(kept.Weights, w)
		}
	}
	return kept
}

func (d Dataset) check() error {
	switch {
	case len(d.Features) == 0:
		return errors.New("has no features")
	case len(d.Rows) == 0:
		return errors.New("has no rows")
	case len(d.Labels) != len(d.Rows):
		return fmt.Errorf("has %d rows but %d labels", len(d.Rows), len(d.Labels))
	case d.Weights != nil && len(d.Weights) != len(d.Rows):
		return fmt.Errorf("has %d rows but %d weights", len(d.Rows), len(d.Weights))
	}
	for i, row := range d.Rows {
		if len(row) != len(d.Features) {
			return fmt.Errorf("row %d: want %d values, got %d", i, len(d.Features), len(row))
		}
		for j, v := range row {
			if math.IsInf(v, 0) {
				return fmt.Errorf("row %d: %s: must be finite, or NaN if missing, got %v", i, d.Features[j], v)
			}
		}
		if w := d.weight(i); !finiteAndNotNegative(w) {
			return fmt.Errorf("row %d: weight: must be finite and not negative, got %v", i, w)
		}
	}
	switch negative, positive := d.classWeights(); {
	case math.IsInf(negative+positive, 0):
		return errors.New("the weights add up to infinity")
	case positive == 0:
		return errors.New("needs both classes, but has no positive row with any weight")
	case negative == 0:
		return errors.New("needs both classes, but has no negative row with any weight")
	}
	return nil
}

func finiteAndNotNegative(v float64) bool { return v >= 0 && v <= math.MaxFloat64 }
