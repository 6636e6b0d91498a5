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
	losses  []float64 // by row, to be added in their order

	added    int
	best     int // how many trees gave the lowest loss
	bestLoss float64
}

func newValidation(data Dataset) *validation {
	negative, positive := data.classWeights()
	return &validation{
		data: data, weight: negative + positive, bestLoss: math.Inf(1),
		margins: make([]float64, len(data.Rows)), losses: make([]float64, len(data.Rows)),
	}
}

// add scores the rows with the evaluator that will serve the model. The margin
// of a single tree is a leaf's value, so no rounding enters there.
func (v *validation) add(tree trees.Tree) error {
	single, err := trees.New(v.data.Features, []trees.Tree{tree})
	if err != nil {
		return err
	}
	share(len(v.margins), partsFor(len(v.margins), rowsPerPart), func(_, from, to int) {
		for r := from; r < to; r++ {
			v.margins[r] += single.Margin(v.data.Rows[r])
			v.losses[r] = float64(v.data.weight(r) / v.weight * logLoss(v.margins[r], v.data.Labels[r]))
		}
	})
	var loss float64
	for _, part := range v.losses {
		loss += part
	}
	if v.added++; loss < v.bestLoss {
		v.best, v.bestLoss = v.added, loss
	}
	return nil
}
