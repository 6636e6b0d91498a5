package evaluate

import (
	"iter"
	"math"
	"slices"
)

// Ranking holds a model's scores beside the labels. The zero value is empty.
// A measure that needs frauds, or good examples, is NaN without them.
type Ranking struct {
	frauds, good []float64
	sorted       bool
}

// Rank returns the ranking of scores, which fraud labels by position.
func Rank(scores []float64, fraud []bool) *Ranking {
	r := new(Ranking)
	for i, score := range scores {
		r.Add(score, fraud[i])
	}
	return r
}

// Add notes one example's probability of fraud.
func (r *Ranking) Add(score float64, fraud bool) {
	if r.sorted = false; fraud {
		r.frauds = append(r.frauds, score)
	} else {
		r.good = append(r.good, score)
	}
}

// Len returns the number of examples.
func (r *Ranking) Len() int { return len(r.frauds) + len(r.good) }

// Frauds returns the number of examples that are fraud.
func (r *Ranking) Frauds() int { return len(r.frauds) }

// Cut is what a threshold stops: all that score as much or more.
type Cut struct {
	Threshold    float64
	Frauds, Good int
}

// Cuts yields one for each different score, from the highest down. Equal scores
// are never parted, so no measure depends on the order of the examples.
func (r *Ranking) Cuts() iter.Seq[Cut] {
	if !r.sorted {
		slices.Sort(r.frauds)
		slices.Sort(r.good)
		r.sorted = true
	}
	return func(yield func(Cut) bool) {
		for f, g := len(r.frauds), len(r.good); f+g > 0; {
			var top float64
			if f > 0 && (g == 0 || r.frauds[f-1] > r.good[g-1]) {
				f, top = f-1, r.frauds[f-1]
			} else {
				g, top = g-1, r.good[g-1]
			}
			for f > 0 && r.frauds[f-1] == top {
				f--
			}
			for g > 0 && r.good[g-1] == top {
				g--
			}
			if !yield(Cut{top, len(r.frauds) - f, len(r.good) - g}) {
				return
			}
		}
	}
}

// AUC returns the area under the ROC curve: the chance that a fraud scores
// above a good example, a tie counting half.
func (r *Ranking) AUC() float64 {
	var area float64
	var last Cut
	for cut := range r.Cuts() {
		area += float64(cut.Good-last.Good) * float64(cut.Frauds+last.Frauds) / 2
		last = cut
	}
	return area / (float64(len(r.frauds)) * float64(len(r.good)))
}

// AveragePrecision returns the mean, over the frauds, of the precision at each
// one's score. Like scikit-learn's, it does not interpolate.
func (r *Ranking) AveragePrecision() float64 {
	var sum float64
	var last Cut
	for cut := range r.Cuts() {
		sum += float64(cut.Frauds-last.Frauds) * cut.precision()
		last = cut
	}
	return sum / float64(len(r.frauds))
}

func (c Cut) precision() float64 { return float64(c.Frauds) / float64(c.Frauds+c.Good) }

// LogLoss returns the mean of -ln of the probability given to the truth. As in
// scikit-learn, that probability is at least the machine's epsilon.
func (r *Ranking) LogLoss() float64 {
	return r.mean(func(truth float64) float64 { return -math.Log(max(truth, 0x1p-52)) })
}

// Brier returns the mean squared difference between score and label.
func (r *Ranking) Brier() float64 {
	return r.mean(func(truth float64) float64 { return (1 - truth) * (1 - truth) })
}

func (r *Ranking) mean(loss func(truth float64) float64) float64 {
	var sum float64
	for _, score := range r.frauds {
		sum += loss(score)
	}
	for _, score := range r.good {
		sum += loss(1 - score)
	}
	return sum / float64(r.Len())
}
