package train

import "math"

// Calibration turns the trees' log-odds m into Slope*m + Intercept, as Platt
// scaling does. Slope is positive, so the ranking and the directions stay.
type Calibration struct {
	Slope     float64 `json:"slope"`
	Intercept float64 `json:"intercept"`
}

// How far the slope is expected to be from 1, and the shift from 0. Many frauds
// outweigh this, and a few cannot move the probabilities far.
const slopeSpread, shiftSpread = 0.15, 0.3

// calibrate finds the likeliest calibration by Newton's method. The slope turns
// about the frauds' mean margin, where a shift is most nearly independent of it.
func calibrate(margins []float64, labels []bool) Calibration {
	var pivot, frauds float64
	for i, m := range margins {
		if labels[i] {
			pivot, frauds = pivot+m, frauds+1
		}
	}
	pivot /= max(frauds, 1)

	const slopePull, shiftPull = 1 / (slopeSpread * slopeSpread), 1 / (shiftSpread * shiftSpread)
	slope, shift := 1.0, 0.0
	for range 200 {
		bySlope, byShift := slopePull*(slope-1), shiftPull*shift
		slopes, mixed, shifts := slopePull, 0.0, shiftPull
		for i, m := range margins {
			x := m - pivot
			p := 1 / (1 + math.Exp(-(pivot + shift + slope*x)))
			miss, weight := p, p*(1-p)
			if labels[i] {
				miss--
			}
			bySlope, byShift = bySlope+miss*x, byShift+miss
			slopes, mixed, shifts = slopes+weight*x*x, mixed+weight*x, shifts+weight
		}
		determinant := slopes*shifts - mixed*mixed
		slopeStep, shiftStep := (shifts*bySlope-mixed*byShift)/determinant, (slopes*byShift-mixed*bySlope)/determinant
		size := math.Hypot(slopeStep, shiftStep)
		brake := max(size/0.2, 1) // A full step can overshoot from afar.
		if slope, shift = slope-slopeStep/brake, shift-shiftStep/brake; size < 1e-9 {
			break
		}
	}
	// Rounding hides the last bits, in which math.Exp differs between processors.
	round := func(x float64) float64 { return math.Round(x*1000) / 1000 }
	slope = round(max(slope, 0.1))
	return Calibration{slope, round(pivot + shift - slope*pivot)}
}

// loss is the log loss of one example, given its log-odds.
func loss(margin float64, fraud bool) float64 {
	if fraud {
		margin = -margin
	}
	return max(margin, 0) + math.Log1p(math.Exp(-math.Abs(margin)))
}
