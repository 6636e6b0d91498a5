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

func (t *tally) add(s slope) {
	t.gradient += s.gradient
	t.hessian += s.hessian
	t.rows++
}

func (t tally) plus(u tally) tally {
	return tally{t.gradient + u.gradient, t.hessian + u.hessian, t.rows + u.rows}
}

func (t tally) minus(u tally) tally {
	return tally{t.gradient - u.gradient, t.hessian - u.hessian, t.rows - u.rows}
}

// A histogram has a tally for each bin of each column, and then its padding.
type histogram []tally

// padding lets a bundle take an array of every possible bin from any offset.
const padding = bundled + maxBins

func (h histogram) of(c *column) []tally { return h[c.offset : c.offset+c.missing()+1] }

// cellsPerPart is the least work that is worth another goroutine and another histogram.
const cellsPerPart = 40_000

// build returns the histogram of some rows, and their total.
func (g *grower) build(rows []uint32) (histogram, tally) {
	m := g.matrix
	parts := make([]histogram, partsFor(len(rows)*(1+bundled*len(g.bundles)+len(m.cells)/len(g.rows)), max(cellsPerPart, 4*m.width)))
	totals := make([]tally, len(parts))
	for i := range parts {
		parts[i] = g.newHistogram()
	}
	share(len(rows), len(parts), func(part, from, to int) { totals[part] = parts[part].count(m, g.bundles, rows[from:to], g.slopes) })
	h, total := parts[0], totals[0]
	for i, other := range parts[1:] {
		for cell := range h {
			h[cell] = h[cell].plus(other[cell])
		}
		total, g.spare = total.plus(totals[i+1]), append(g.spare, other)
	}
	for f := range m.columns {
		bins, rest := h.of(&m.columns[f]), total
		for _, bin := range bins {
			rest = rest.minus(bin)
		}
		common := &bins[m.columns[f].common]
		*common = common.plus(rest)
	}
	return h, total
}

// count overwrites h with the rows, but for the cells' common bins, and returns their total.
func (h histogram) count(m *matrix, bundles []bundle, rows []uint32, slopes []slope) tally {
	clear(h)
	total := tally{rows: int64(len(rows))}
	for _, r := range rows {
		s := slopes[r]
		total.gradient += s.gradient
		total.hessian += s.hessian
	}
	for i := range bundles {
		h.countBundle(&bundles[i], rows, slopes)
	}
	if len(m.cells) > 0 {
		h.countCells(m, rows, slopes)
	}
	return total
}

// countBundle is where training spends its time. Any byte is within the arrays,
// so no bin's bounds are checked.
func (h histogram) countBundle(b *bundle, rows []uint32, slopes []slope) {
	at := func(i int) *[maxBins + 1]tally { return (*[maxBins + 1]tally)(h[b[i].offset:][:maxBins+1]) }
	h0, h1, h2, h3, n := at(0), at(1), at(2), at(3), len(slopes)
	b0, b1, b2, b3 := b[0].bins[:n], b[1].bins[:n], b[2].bins[:n], b[3].bins[:n]
	for _, r := range rows {
		s := slopes[r]
		h0[b0[r]].add(s)
		h1[b1[r]].add(s)
		h2[b2[r]].add(s)
		h3[b3[r]].add(s)
	}
}

func (h histogram) countCells(m *matrix, rows []uint32, slopes []slope) {
	for _, r := range rows {
		s := slopes[r]
		for _, cell := range m.cells[m.starts[r]:m.starts[r+1]] {
			h[cell].add(s)
		}
	}
}

func (h histogram) subtract(other histogram) {
	for i := range h {
		h[i] = h[i].minus(other[i])
	}
}
