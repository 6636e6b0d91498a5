package boost

// fixedTotal is what the weights of all rows are scaled to add up to. No row's
// gradient or hessian exceeds its weight, so no sum of them overflows.
const fixedTotal = 1 << 60

// A slope is a row's weighted gradient and hessian in fixed point. Sums of
// integers do not depend on their order, and subtracting them leaves no dust.
type slope struct {
	gradient, hessian int64
}

// A tally is the sum of some rows.
type tally struct {
	gradient, hessian, rows int64
}

func (t tally) plus(u tally) tally {
	return tally{t.gradient + u.gradient, t.hessian + u.hessian, t.rows + u.rows}
}

func (t tally) minus(u tally) tally {
	return tally{t.gradient - u.gradient, t.hessian - u.hessian, t.rows - u.rows}
}

// A histogram has a tally for each bin of each column.
type histogram []tally

func (h histogram) of(c *column) []tally { return h[c.offset : c.offset+c.missing()+1] }

// build overwrites h with the given rows and returns their total.
func (h histogram) build(m *matrix, rows []uint32, slopes []slope) tally {
	clear(h)
	total := tally{rows: int64(len(rows))}
	for _, r := range rows {
		s := slopes[r]
		total.gradient += s.gradient
		total.hessian += s.hessian
		h.add(m.cells[m.starts[r]:m.starts[r+1]], s)
	}
	for f := range m.columns {
		bins, rest := h.of(&m.columns[f]), total
		for _, bin := range bins {
			rest = rest.minus(bin)
		}
		bins[m.columns[f].common] = rest
	}
	return total
}

func (h histogram) add(cells []uint32, s slope) {
	for _, cell := range cells {
		bin := &h[cell]
		bin.gradient += s.gradient
		bin.hessian += s.hessian
		bin.rows++
	}
}

func (h histogram) subtract(other histogram) {
	for i := range h {
		h[i] = h[i].minus(other[i])
	}
}
