package trees

import "math"

// A rule is a Gauss-Legendre quadrature over [0, 1], three points at a time.
type rule []points

type points struct {
	t, weight [3]float64
}

// newRule returns a rule that is exact for polynomials of a degree below 6*passes.
func newRule(passes int) rule {
	r := make(rule, passes)
	n := 3 * passes
	for i := range n {
		// From this estimate Newton's method reaches the i-th root to full
		// precision in four rounds.
		z := math.Cos(math.Pi * (float64(i) + 0.75) / (float64(n) + 0.5))
		for range 6 {
			value, slope := legendre(n, z)
			z -= value / slope
		}
		_, slope := legendre(n, z)
		r[i/3].t[i%3] = (1 + z) / 2
		r[i/3].weight[i%3] = 1 / ((1 - z*z) * slope * slope)
	}
	return r
}

// legendre evaluates the Legendre polynomial of degree n inside (-1, 1).
func legendre(n int, z float64) (value, slope float64) {
	value, previous := 1.0, 0.0
	for k := 1.0; k <= float64(n); k++ {
		value, previous = ((2*k-1)*z*value-(k-1)*previous)/k, value
	}
	return value, float64(n) * (z*value - previous) / (z*z - 1)
}
