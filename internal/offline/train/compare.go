package train

import (
	"cmp"
	"math"
	"slices"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/scoring/trees"
)

// Figures are one model's on the held-out part.
type Figures struct {
	AUC              float64 `json:"auc_roc"`
	AveragePrecision float64 `json:"average_precision"`
	LogLoss          float64 `json:"log_loss"`
	// MeanProbability is near the share of fraud if the model is calibrated.
	MeanProbability float64 `json:"mean_probability"`
	// Reviewed counts the riskiest reservations that the capacity has room for, and Caught the frauds among them.
	Reviewed    int            `json:"reviewed"`
	Caught      int            `json:"caught"`
	Calibration []evaluate.Bin `json:"calibration"`
}

func measure(examples []Example, scores []float64, share float64) Figures {
	var ranking evaluate.Ranking
	var sum float64
	for i, score := range scores {
		ranking.Add(score, examples[i].Label.Fraud)
		sum += score
	}
	cut := fill(queue(examples, scores), share)
	return Figures{
		AUC: ranking.AUC(), AveragePrecision: ranking.AveragePrecision(), LogLoss: ranking.LogLoss(),
		MeanProbability: sum / float64(len(scores)), Reviewed: cut.Frauds + cut.Good, Caught: cut.Frauds, Calibration: ranking.Calibration(),
	}
}

func score(m *trees.Ensemble, examples []Example) []float64 {
	scores := make([]float64, len(examples))
	for i := range examples {
		scores[i] = m.Probability(examples[i].Row)
	}
	return scores
}

// Verdict says how the new model's average precision compares with the current one's.
type Verdict string

// The results of a comparison. Unclear is a gain that chance could explain.
const (
	Better    Verdict = "better"
	Unclear   Verdict = "unclear"
	NotBetter Verdict = "not_better"
)

func verdictOn(gain, margin float64) Verdict {
	switch {
	case gain > margin:
		return Better
	case gain > 0:
		return Unclear
	}
	return NotBetter
}

// marginOfError is half the 95% interval of the gain in average precision, by a
// jackknife. Reservations are dealt into groups, frauds and good ones alike, and
// each group is left out in turn. It needs two reservations of each label.
func marginOfError(examples []Example, trained, current []float64) float64 {
	const groups, student = 20, 2.093
	group, dealt := map[event.Ref]int{}, map[bool]int{}
	of := make([]int, len(examples))
	for i := range examples {
		e := &examples[i]
		if _, seen := group[e.Ref]; !seen {
			group[e.Ref] = dealt[e.Label.Fraud] % groups
			dealt[e.Label.Fraud]++
		}
		of[i] = group[e.Ref]
	}
	var sum, squares float64
	for without := range groups {
		var a, b evaluate.Ranking
		for i := range examples {
			if of[i] != without {
				a.Add(trained[i], examples[i].Label.Fraud)
				b.Add(current[i], examples[i].Label.Fraud)
			}
		}
		gain := a.AveragePrecision() - b.AveragePrecision()
		sum, squares = sum+gain, squares+gain*gain
	}
	return student * math.Sqrt(max(squares-sum*sum/groups, 0)*(groups-1)/groups)
}

// Weight is a column's share of what the model rests on.
type Weight struct {
	Column string  `json:"column"`
	Share  float64 `json:"share"`
}

// weigh lists the columns that count, by the size of their SHAP values on a
// sample of the frauds, the largest first.
func weigh(m *trees.Ensemble, examples []Example, frauds int) []Weight {
	const sample = 300
	columns := m.Features()
	sizes, total, seen := make([]float64, len(columns)), 0.0, 0
	for i := range examples {
		if !examples[i].Label.Fraud {
			continue
		} else if seen++; seen%(frauds/sample+1) != 0 {
			continue
		}
		contributions, _ := m.Explain(examples[i].Row)
		for column, c := range contributions {
			sizes[column], total = sizes[column]+math.Abs(c), total+math.Abs(c)
		}
	}
	weights := []Weight{}
	for column, size := range sizes {
		if size > 0 {
			weights = append(weights, Weight{columns[column], size / total})
		}
	}
	slices.SortStableFunc(weights, func(a, b Weight) int { return cmp.Compare(b.Share, a.Share) })
	return weights
}
