package boost

import "math"

// math.Exp and math.Log round differently from one processor to another. The
// functions here use only operations that IEEE 754 defines to the bit.

// decay returns e^-|x|, but at least e^-700.
func decay(x float64) float64 {
	x = -min(math.Abs(x), 700)
	k := int(float64(x*math.Log2E) - 0.5)
	r := x - float64(float64(k)*math.Ln2)

	// The [6/6] Padé approximant of e^r, for |r| up to ln(2)/2.
	r2 := float64(r * r)
	even := 665280 + float64(r2*(75600+float64(r2*(840+r2))))
	odd := float64(r * (332640 + float64(r2*(10080+float64(r2*42)))))
	return float64((even + odd) / (even - odd) * math.Float64frombits(uint64(1023+k)<<52))
}

// log returns the natural logarithm of a positive, finite x.
func log(x float64) float64 {
	m, k := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, k = float64(2*m), k-1
	}
	// ln(m) = 2 atanh(s), by its power series.
	s := (m - 1) / (m + 1)
	s2, sum := float64(s*s), 0.0
	for n := 19.0; n > 0; n -= 2 {
		sum = float64(sum*s2) + 2/n
	}
	return float64(s*sum) + float64(float64(k)*math.Ln2)
}

// slopes returns the first and second derivatives of logLoss by the margin.
func slopes(margin float64, label bool) (gradient, hessian float64) {
	e := decay(margin)
	likely := 1 / (1 + e)
	unlikely := float64(e * likely)
	gradient = likely
	if (margin > 0) == label {
		gradient = unlikely
	}
	if label {
		gradient = -gradient
	}
	return gradient, float64(likely * unlikely)
}

func logLoss(margin float64, label bool) float64 {
	if label {
		margin = -margin
	}
	return max(margin, 0) + log(1+decay(margin))
}
