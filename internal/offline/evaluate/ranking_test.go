package evaluate_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"latchkey/internal/offline/evaluate"
)

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 || math.IsNaN(a) && math.IsNaN(b) }

// sample has many ties, and sometimes only one kind of label.
func sample(t *rapid.T) (scores []float64, fraud []bool) {
	score := rapid.OneOf(rapid.SampledFrom([]float64{0, 0.001, 0.1, 0.5, 1}), rapid.Float64Range(0, 1))
	scores = rapid.SliceOfN(score, 0, 60).Draw(t, "scores")
	return scores, rapid.SliceOfN(rapid.Bool(), len(scores), len(scores)).Draw(t, "fraud")
}

// above counts the examples that score at least so much, and the frauds among them.
func above(scores []float64, fraud []bool, threshold float64) (all, frauds float64) {
	for i, score := range scores {
		if score >= threshold {
			if all++; fraud[i] {
				frauds++
			}
		}
	}
	return all, frauds
}

func TestMeasuresEqualTheirDefinitions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scores, fraud := sample(t)
		var wins, pairs, precisions, loss, squares float64
		for i, score := range scores {
			if !fraud[i] {
				loss, squares = loss-math.Log(max(1-score, 0x1p-52)), squares+score*score
				continue
			}
			loss, squares = loss-math.Log(max(score, 0x1p-52)), squares+(1-score)*(1-score)
			all, frauds := above(scores, fraud, score)
			precisions += frauds / all
			for j, other := range scores {
				if fraud[j] {
					continue
				} else if pairs++; score > other {
					wins++
				} else if score == other {
					wins += 0.5
				}
			}
		}
		r := evaluate.Rank(scores, fraud)
		n, frauds := above(scores, fraud, 0)
		for name, pair := range map[string][2]float64{
			"AUC": {r.AUC(), wins / pairs}, "average precision": {r.AveragePrecision(), precisions / frauds},
			"log loss": {r.LogLoss(), loss / n}, "Brier": {r.Brier(), squares / n},
		} {
			if !near(pair[0], pair[1]) {
				t.Errorf("%s is %v, want %v", name, pair[0], pair[1])
			}
		}
	})
}

func TestCurveIsOfRealThresholdsAndReachesFullRecall(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scores, fraud := sample(t)
		limit := rapid.IntRange(1, 70).Draw(t, "limit")
		r := evaluate.Rank(scores, fraud)
		curve, recall, area := r.Curve(limit), 0.0, 0.0
		for _, p := range curve {
			all, frauds := above(scores, fraud, p.Threshold)
			if !near(p.Precision, frauds/all) || !near(p.Recall, frauds/float64(r.Frauds())) || p.Recall <= recall {
				t.Fatalf("%+v follows the recall %v, and stops %v with %v frauds", p, recall, all, frauds)
			}
			recall, area = p.Recall, area+(p.Recall-recall)*p.Precision
		}
		if len(curve) > limit || r.Frauds() > 0 && (recall != 1 || limit >= r.Frauds() && !near(area, r.AveragePrecision())) {
			t.Errorf("%d points end at the recall %v, with the area %v", len(curve), recall, area)
		}
	})
}

func TestBinsHoldTheScoresBetweenTheirEdges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scores, fraud := sample(t)
		total := 0
		for _, bin := range evaluate.Rank(scores, fraud).Calibration() {
			var n, frauds, sum float64
			for i, score := range scores {
				if score >= bin.From && (score < bin.To || bin.To == 1) {
					if n, sum = n+1, sum+score; fraud[i] {
						frauds++
					}
				}
			}
			if total += bin.Examples; float64(bin.Examples) != n || float64(bin.Frauds) != frauds || !near(bin.MeanScore*n, sum) {
				t.Errorf("%+v, want %v with %v frauds and the sum %v", bin, n, frauds, sum)
			}
		}
		if total != len(scores) {
			t.Errorf("the bins hold %d of %d", total, len(scores))
		}
	})
}
