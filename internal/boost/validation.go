package boost

import (
	"math"

	"latchkey/scoring/trees"
)

// A validation follows the loss of held-out rows as trees are added.
type validation struct {
	data    Dataset
	weight  float64
	margins []float64

	added    int
	best     int // how many trees gave the lowest loss
	bestLoss float64
}

func newValidation(data Dataset) *validation {
	negative, positive := data.classWeights()
	return &validation{data: data, weight: negative + positive, margins: make([]float64, len(data.Rows)), bestLoss: math.Inf(1)}
}

// add scores the rows with the evaluator that will serve the model. The margin
// of a single tree is a leaf's value, so no rounding enters there.
func (v *validation) add(tree trees.Tree) error {
	single, err := trees.New(v.data.Features, []trees.Tree{tree})
	if err != nil {
		return err
	}
	var loss float64
	for r, row := range v.data.Rows {
		v.margins[r] += single.Margin(row)
		loss += float64(v.data.weight(r) / v.weight * logLoss(v.margins[r], v.data.Labels[r]))
	}
	if v.added++; loss < v.bestLoss {
		v.best, v.bestLoss = v.added, loss
	}
	return nil
}
