package boost

import (
	"cmp"
	"math"
	"slices"
)

// A matrix holds the binned rows twice: by column to partition them, and in
// bundles or cells to build histograms.
type matrix struct {
	columns []column
	width   int // of a histogram
	// bundles has the columns that vary in many rows.
	bundles []bundle
	// Of the other columns, cells[starts[r]:starts[r+1]] are the places in a
	// histogram that row r adds to. Common bins are left out and found by
	// subtraction, so a value at its feature's default costs nothing.
	cells  []uint32
	starts []int
}

// A bundle is as many columns as have their part of a histogram fit in the
// processor's nearest cache. One that is short is filled up with bin 0 of a
// column that nothing reads.
type bundle struct {
	offsets [bundled]int
	bins    [][bundled]uint8 // by row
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
	for len(varying) > 0 && varying[0].others >= rows/4 {
		n := min(bundled, len(varying))
		m.addBundle(varying[:n], rows)
		varying = varying[n:]
	}
	m.addCells(varying, rows)
	return m
}

func (m *matrix) addBundle(columns []*column, rows int) {
	b := bundle{bins: make([][bundled]uint8, rows)}
	for i := range b.offsets {
		b.offsets[i] = m.width + i
	}
	for i, c := range columns {
		b.offsets[i] = c.offset
		for r, bin := range c.bins {
			b.bins[r][i] = bin
		}
	}
	m.bundles = append(m.bundles, b)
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
