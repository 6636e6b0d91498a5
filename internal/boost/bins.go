package boost

import (
	"math"
	"slices"
)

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
	// common is the bin with the most rows, and constant says that it has all.
	common   uint8
	constant bool
	// offset is where the column's bins start in a histogram.
	offset int
}

func (c *column) missing() int { return len(c.uppers) }

// A matrix holds the binned rows twice: by column to partition them, and by
// row to build histograms.
type matrix struct {
	columns []column
	width   int // of a histogram
	// cells[starts[r]:starts[r+1]] are the places in a histogram that row r
	// adds to. Common bins are left out and found by subtraction, so a value
	// at its feature's default costs nothing.
	cells  []uint32
	starts []int
}

func newMatrix(data Dataset, limit int) *matrix {
	m := &matrix{columns: make([]column, len(data.Features)), starts: make([]int, 1, len(data.Rows)+1)}
	values := make([]float64, len(data.Rows))
	cells := 0
	for f := range m.columns {
		for r, row := range data.Rows {
			if values[r] = row[f]; math.Abs(row[f]) <= zeroBand {
				values[r] = 0
			}
		}
		c := &m.columns[f]
		c.uppers, c.offset = cut(sortedSample(values), limit), m.width
		cells += c.fill(values)
		m.width += c.missing() + 1
	}
	m.cells = make([]uint32, 0, cells)
	for r := range data.Rows {
		for f := range m.columns {
			if c := &m.columns[f]; c.bins[r] != c.common {
				m.cells = append(m.cells, uint32(c.offset+int(c.bins[r])))
			}
		}
		m.starts = append(m.starts, len(m.cells))
	}
	return m
}

// fill bins the values and returns how many are not in the common bin.
func (c *column) fill(values []float64) int {
	c.bins = make([]uint8, len(values))
	var counts [maxBins + 1]int
	for r, v := range values {
		bin := c.missing()
		if !math.IsNaN(v) {
			bin, _ = slices.BinarySearch(c.uppers, v)
		}
		c.bins[r] = uint8(bin)
		if counts[bin]++; counts[bin] > counts[c.common] {
			c.common = uint8(bin)
		}
	}
	c.constant = counts[c.common] == len(values)
	return len(values) - counts[c.common]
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
	slices.Sort(sample)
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
	var runs []run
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
