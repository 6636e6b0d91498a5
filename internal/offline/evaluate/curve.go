package evaluate

import "sort"

// Point is a place on the precision-recall curve.
type Point struct {
	Threshold float64 `json:"threshold"`
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
}

// Curve returns the precision-recall curve from the highest threshold down: a
// point wherever recall rises, thinned evenly to at most limit.
func (r *Ranking) Curve(limit int) []Point {
	points, step := []Point{}, 0
	for cut := range r.Cuts() {
		if cut.Frauds > 0 && cut.Frauds*limit/len(r.frauds) > step {
			step = cut.Frauds * limit / len(r.frauds)
			points = append(points, Point{cut.Threshold, cut.precision(), float64(cut.Frauds) / float64(len(r.frauds))})
		}
	}
	return points
}

// Bin is the examples that score From or more, and less than To. The last bin
// includes its To.
type Bin struct {
	From     float64 `json:"from"`
	To       float64 `json:"to"`
	Examples int     `json:"examples"`
	Frauds   int     `json:"frauds"`
	// MeanScore is near Frauds/Examples if the model is calibrated. It is 0 in an empty bin.
	MeanScore float64 `json:"mean_score"`
}

// Bins parts the scores from 0 to 1 at the given rising edges.
func (r *Ranking) Bins(edges ...float64) []Bin {
	bins := make([]Bin, len(edges)+1)
	for i, edge := range edges {
		bins[i].To, bins[i+1].From = edge, edge
	}
	bins[len(edges)].To = 1
	var last Cut
	for cut := range r.Cuts() {
		bin := &bins[sort.Search(len(edges), func(i int) bool { return edges[i] > cut.Threshold })]
		n := cut.Frauds + cut.Good - last.Frauds - last.Good
		bin.Examples, bin.Frauds = bin.Examples+n, bin.Frauds+cut.Frauds-last.Frauds
		bin.MeanScore += float64(n) * cut.Threshold
		last = cut
	}
	for i := range bins {
		bins[i].MeanScore /= float64(max(bins[i].Examples, 1))
	}
	return bins
}

// Calibration returns bins that narrow towards 0, where most scores of so rare a thing lie.
func (r *Ranking) Calibration() []Bin {
	return r.Bins(0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75)
}
