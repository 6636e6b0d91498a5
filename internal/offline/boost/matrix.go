package boost

import (
	"cmp"
	"math"
	"slices"
)

// A matrix holds the binned rows by column, and those of the sparse columns
// again by row.
type matrix struct {
	columns []column
	width   int // of a histogram
	// cells[starts[r]:starts[r+1]] are the places in a histogram that row r's
	// sparse columns add to. Common bins are left out and found by subtraction,
	// so a value at its feature's default costs nothing.
	cells  []uint32
	starts []int
}

// A bundle is dense columns that are counted in one pass: as many as have their
// part of a histogram fit in the processor's nearest cache.
type bundle [bundled]struct {
	offset int
	bins   []uint8
}

const bundled = 4

func newMatrix(data Dataset, limit int) *matrix {
	rows := len(data.Rows)
	m := &matrix{columns: make([]column, len(data.Features))}
	share(len(m.columns), partsFor(len(m.columns), 1), func(_, from, to int) {
		values := make([]float64, rows)
		for f := from; f < to; f++ {
			for r, row := range data.Rows {
				if values[r] = row[f]; math.Abs(row[f]) <= zeroBand {
					values[r] = 0
				}
			}
			m.columns[f].uppers = cut(sortedSample(values), limit)
			m.columns[f].fill(values)
		}
	})
	var varying []*column
	for f := range m.columns {
		c := &m.columns[f]
		c.offset, m.width = m.width, m.width+c.missing()+1
		if c.others > 0 {
			varying = append(varying, c)
		}
	}
	slices.SortStableFunc(varying, func(a, b *column) int { return cmp.Compare(b.others, a.others) })
	// The last bundle's spare places cost nothing, so the next densest take them.
	dense := 0
	for dense < len(varying) && (varying[dense].others >= rows/4 || dense%bundled != 0) {
		varying[dense].dense = true
		dense++
	}
	m.addCells(varying[dense:], rows)
	return m
}

// bundles returns the dense columns among the features. The last is filled up
// with a column that is counted into the histogram's padding.
func (m *matrix) bundles(features []int) (bundles []bundle) {
	dense := slices.DeleteFunc(slices.Clone(features), func(f int) bool { return !m.columns[f].dense })
	for some := range slices.Chunk(dense, bundled) {
		var b bundle
		for i := range b {
			c := &m.columns[some[min(i, len(some)-1)]]
			if b[i].offset, b[i].bins = c.offset, c.bins; i >= len(some) {
				b[i].offset = m.width + i
			}
		}
		bundles = append(bundles, b)
	}
	return bundles
}

func (m *matrix) addCells(columns []*column, rows int) {
	cells := 0
	for _, c := range columns {
		cells += c.others
	}
	m.cells, m.starts = make([]uint32, 0, cells), make([]int, 1, rows+1)
	for r := range rows {
		for _, c := range columns {
			if c.bins[r] != c.common {
				m.cells = append(m.cells, uint32(c.offset+int(c.bins[r])))
			}
		}
		m.starts = append(m.starts, len(m.cells))
	}
}
