package boost

import "math"

// limits are the values that a leaf, and every leaf grown from it, may take.
//
// A split on a monotone feature gives its children limits that meet at one
// point. Every leaf on its low side is then at most every leaf on its high
// side, so the constraint holds for all inputs and not just the training rows.
type limits struct {
	low, high float64
}

// A split is a way to divide a leaf. The zero split is none.
type split struct {
	gain        float64
	feature     int
	bin         int // the last that goes left
	missingLeft bool
	left        tally
	// direction is the order that the children's values must keep, or 0.
	direction int
}

// A splitter finds splits. Its l2 and minHessian are in fixed point.
type splitter struct {
	l2, minHessian float64
	minRows        int64
	monotone       []int
}

// fit returns the best value for a leaf within its limits, and twice the loss
// that this value saves to second order.
func (s *splitter) fit(t tally, within limits) (value, saving float64) {
	gradient, hessian := float64(t.gradient), float64(t.hessian)+s.l2
	value = -gradient / hessian
	if value >= within.low && value <= within.high {
		return value, float64(-gradient * value)
	}
	value = min(max(value, within.low), within.high)
	return value, float64(-value * (float64(2*gradient) + float64(hessian*value)))
}

func (s *splitter) bigEnough(t tally) bool {
	return t.rows >= s.minRows && t.hessian > 0 && float64(t.hessian) >= s.minHessian
}

// mayBeat rules out most splits without a division, by the saving that they
// would have without limits. Its slack is far more than any rounding, so it
// never changes which split is best.
func (s *splitter) mayBeat(saving float64, left, total tally) bool {
	g, h := float64(left.gradient), float64(left.hessian)+s.l2
	otherG, otherH := float64(total.gradient-left.gradient), float64(total.hessian-left.hessian)+s.l2
	return !(g*g*otherH+otherG*otherG*h < (1-1e-9)*saving*h*otherH)
}

// minGain is the share of a leaf's own saving that a split must add to it, so
// that rounding error does not pass for a gain.
const minGain = 1e-12

// best returns the split of a leaf that gains most. Of equals it takes the
// first feature and the lowest threshold.
func (s *splitter) best(m *matrix, features []int, l *leaf) split {
	_, unsplit := s.fit(l.total, l.limits)
	var best split
	toBeat := unsplit + float64(math.Abs(unsplit)*minGain)
	try := func(feature, bin int, left tally, missingLeft bool, direction int) {
		right := l.total.minus(left)
		if !s.bigEnough(left) || !s.bigEnough(right) {
			return
		}
		leftValue, leftSaving := s.fit(left, l.limits)
		rightValue, rightSaving := s.fit(right, l.limits)
		saving := leftSaving + rightSaving
		if saving > toBeat && (direction == 0 || (direction > 0) == (leftValue < rightValue)) {
			toBeat, best = saving, split{saving - unsplit, feature, bin, missingLeft, left, direction}
		}
	}

	for _, f := range features {
		bins := l.histogram.of(&m.columns[f])
		last := len(bins) - 2
		missing := bins[last+1]
		if missing.rows > 0 {
			// Present against missing puts no two values in an order.
			try(f, last, l.total.minus(missing), false, 0)
		}
		var left tally
		for bin, t := range bins[:last] {
			if t.rows == 0 {
				continue
			}
			left = left.plus(t)
			if s.mayBeat(toBeat, left, l.total) {
				// With none to learn from, missing values follow the majority.
				try(f, bin, left, missing.rows == 0 && 2*left.rows >= l.total.rows, s.monotone[f])
			}
			if missing.rows > 0 && s.mayBeat(toBeat, left.plus(missing), l.total) {
				try(f, bin, left.plus(missing), true, s.monotone[f])
			}
		}
	}
	return best
}

// divide returns the limits of the children that a leaf's split makes.
func (s *splitter) divide(l *leaf) (left, right limits) {
	left, right = l.limits, l.limits
	leftValue, _ := s.fit(l.split.left, l.limits)
	rightValue, _ := s.fit(l.total.minus(l.split.left), l.limits)
	middle := float64((leftValue + rightValue) / 2)
	switch l.split.direction {
	case 1:
		left.high, right.low = middle, middle
	case -1:
		left.low, right.high = middle, middle
	}
	return left, right
}
