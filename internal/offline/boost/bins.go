package boost

import "math"

const (
	// maxBins leaves room in a byte for the bin of missing values.
	maxBins = 255
	// maxSample is the most rows that quantiles are taken from.
	maxSample = 200_000
	// zeroBand is the largest magnitude that package trees reads as zero.
	zeroBand = float64(float32(1e-35))
)

// A column is one feature of the training rows, cut into bins.
type column struct {
	// uppers holds the largest value of each bin, and ends with +Inf. The bin
	// after the last holds the missing values.
	uppers []float64
	bins   []uint8 // by row
	// common is the bin with the most rows, and others is how many it leaves.
	common uint8
	others int
	dense  bool // whether it is counted in a bundle, and not in cells
	// offset is where the column's bins start in a histogram.
	offset int
}

func (c *column) missing() int { return len(c.uppers) }

// fill bins the values.
func (c *column) fill(values []float64) {
	c.bins = make([]uint8, len(values))
	var uppers [maxBins + 1]float64
	for bin := range uppers {
		uppers[bin] = c.uppers[min(bin, len(c.uppers)-1)]
	}
	var counts [maxBins + 1]int
	for r, v := range values {
		// A binary search that takes no branch, since none could be predicted.
		var bin uint8
		for step := uint8(128); step > 0; step /= 2 {
			bin += step * bit(uppers[bin+step-1] < v)
		}
		if math.IsNaN(v) {
			bin = uint8(c.missing())
		}
		c.bins[r] = bin
		if counts[bin]++; counts[bin] > counts[c.common] {
			c.common = bin
		}
	}
	c.others = len(values) - counts[c.common]
}

// bit compiles to a flag read.
func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}

// sortedSample returns the values that are not missing or, of too many, a
// share spread by the golden ratio, which no period in the rows lines up with.
func sortedSample(values []float64) []float64 {
	sample := make([]float64, 0, min(len(values), maxSample))
	for r, v := range values {
		place := uint64(uint32(r)*0x9e3779b9) * uint64(len(values)) >> 32
		if place < maxSample && !math.IsNaN(v) {
			sample = append(sample, v)
		}
	}
	sortValues(sample)
	return sample
}

// A run is a distinct value and how often it occurs.
type run struct {
	value float64
	count int
}

// cut returns the upper bounds of at most limit bins of about equal size. A
// value too frequent for one bin has its own and is not counted towards the
// others, so a feature that is mostly at its default keeps its resolution.
func cut(sorted []float64, limit int) []float64 {
	runs := make([]run, 0, len(sorted))
	for i, v := range sorted {
		if i == 0 || v != sorted[i-1] {
			runs = append(runs, run{value: v})
		}
		runs[len(runs)-1].count++
	}
	frequent := func(r run) bool { return r.count > len(sorted)/limit }
	rowsLeft, binsLeft := len(sorted), limit // for the values that are not frequent
	for _, r := range runs {
		if frequent(r) {
			rowsLeft, binsLeft = rowsLeft-r.count, binsLeft-1
		}
	}

	var uppers []float64
	filled := 0
	for i := 0; i < len(runs)-1 && len(uppers) < limit-1; i++ {
		if !frequent(runs[i]) {
			filled += runs[i].count
		}
		enoughForAll := len(runs)-i <= limit-len(uppers)
		if enoughForAll || frequent(runs[i]) || frequent(runs[i+1]) || filled*binsLeft >= rowsLeft {
			uppers = append(uppers, between(runs[i].value, runs[i+1].value))
			if filled > 0 {
				rowsLeft, binsLeft, filled = rowsLeft-filled, binsLeft-1, 0
			}
		}
	}
	return append(uppers, math.Inf(1))
}

// between returns a threshold that is at least low and below high.
func between(low, high float64) float64 {
	if middle := float64(low/2) + float64(high/2); middle < high {
		return middle
	}
	return low
}
