package cardknn

import (
	"context"
	"math"
	"slices"
)

const (
	// twigBlocks is what one node holds when all its children are leaves.
	twigBlocks = lanes * leafBlocks
	// From this depth on, cuts are at the median. That bounds the depth by
	// maxDepth however skewed the values are.
	meanCutDepth = 8
	// sampleRows is about how many rows choose a cut.
	sampleRows = 256
)

// A span is the rows from start up to end.
type span struct{ start, end int }

func (s span) len() int { return s.end - s.start }

func (s span) firstBlock() int { return s.start / lanes }

func (s span) blocks() int { return (s.end+lanes-1)/lanes - s.firstBlock() }

// An extent is what a node keeps of a child's rows.
type extent struct {
	low, high vector
	first     tag
}

func emptyExtent() extent {
	e := extent{first: math.MaxUint32}
	for d := range dims {
		e.low[d], e.high[d] = unit, -unit
	}
	return e
}

func (e *extent) include(low, high *vector, first tag) {
	for d := range dims {
		e.low[d], e.high[d] = min(e.low[d], low[d]), max(e.high[d], high[d])
	}
	e.first = min(e.first, first)
}

type builder struct {
	rows  []row
	nodes []node
}

// grow builds the forest in the memory of rows, which must not be empty. How
// it cuts decides only how fast a search is, never its answer.
func grow(ctx context.Context, rows []row) (forest, error) {
	b := builder{rows: rows, nodes: make([]node, 2)}
	legits := partition(rows, func(r *row) bool { return r.tag.label() == legit })
	for root, s := range []span{legit: {0, legits}, fraud: {legits, len(rows)}} {
		if s.len() > 0 {
			b.fill(ctx, root, s, 1)
		}
	}
	if err := ctx.Err(); err != nil {
		return forest{}, err
	}
	return forest{b.nodes, interleave(rows)}, nil
}

func (b *builder) fill(ctx context.Context, index int, s span, depth int) extent {
	whole := emptyExtent()
	if ctx.Err() != nil {
		return whole
	}
	var n node
	for lane, part := range b.divide(s, depth) {
		e := emptyExtent()
		if part.blocks() <= leafBlocks {
			n.children[lane] = leafLink(part.firstBlock(), part.blocks())
			for i := part.start; i < part.end; i++ {
				r := &b.rows[i]
				e.include(&r.vector, &r.vector, r.tag)
			}
		} else {
			child := len(b.nodes)
			b.nodes = append(b.nodes, node{})
			n.children[lane] = nodeLink(child)
			e = b.fill(ctx, child, part, depth+1)
		}
		n.low.set(lane, &e.low)
		n.high.set(lane, &e.high)
		n.first[lane] = e.first
		whole.include(&e.low, &e.high, e.first)
	}
	b.nodes[index] = n
	return whole
}

// divide cuts the largest part until there are eight. Above the twigs it
// leaves whole any part that fits one, as smaller parts would leave most of
// their nodes empty.
func (b *builder) divide(s span, depth int) []span {
	enough := twigBlocks
	if s.blocks() <= twigBlocks {
		enough = leafBlocks
	}
	parts := append(make([]span, 0, lanes), s)
	for len(parts) < lanes {
		largest := slices.MaxFunc(parts, func(x, y span) int { return x.blocks() - y.blocks() })
		if largest.blocks() <= enough {
			break
		}
		at, i := b.cut(largest, depth), slices.Index(parts, largest)
		parts[i].end = at
		parts = slices.Insert(parts, i+1, span{at, largest.end})
	}
	return parts
}

// cut reorders a span along its most varied dimension and returns where to
// part it. The mean is preferred because it never parts equal values, which
// keeps the boxes of discrete dimensions apart. Near the leaves it matters
// more that they are full.
func (b *builder) cut(s span, depth int) int {
	rows := b.rows[s.start:s.end]
	dim, mean := mostVaried(rows)
	if s.blocks() > twigBlocks && depth < meanCutDepth {
		below := partition(rows, func(r *row) bool { return r.vector[dim] <= mean })
		if below > 0 && below < len(rows) {
			return s.start + below
		}
	}
	leaves := (s.blocks() + leafBlocks - 1) / leafBlocks
	at := s.firstBlock()*lanes + leaves/2*leafRows
	selectLowest(rows, at-s.start, dim)
	return at
}

// mostVaried works in whole numbers so that every processor builds the same index.
func mostVaried(rows []row) (dim int, mean int16) {
	var sum, squares [dims]int64
	var n int64
	for i, step := 0, max(1, len(rows)/sampleRows); i < len(rows); i += step {
		for d, v := range &rows[i].vector {
			sum[d] += int64(v)
			squares[d] += int64(v) * int64(v)
		}
		n++
	}
	var most int64
	for d := range dims {
		if spread := n*squares[d] - sum[d]*sum[d]; spread > most {
			dim, most = d, spread
		}
	}
	return dim, int16((sum[dim]+n*unit)/n - unit) // rounded down, whatever the sign
}

// partition moves the rows that go first to the front, and counts them.
func partition(rows []row, goesFirst func(*row) bool) int {
	n := 0
	for i := range rows {
		if goesFirst(&rows[i]) {
			rows[n], rows[i] = rows[i], rows[n]
			n++
		}
	}
	return n
}

// selectLowest moves the k rows that are lowest in a dimension to the front.
// It bisects the range of values, so no order of rows makes it quadratic.
func selectLowest(rows []row, k, dim int) {
	for k > 0 && k < len(rows) {
		low, high := int16(unit), int16(-unit)
		for i := range rows {
			low, high = min(low, rows[i].vector[dim]), max(high, rows[i].vector[dim])
		}
		if low == high {
			return
		}
		middle := low + (high-low)/2
		below := partition(rows, func(r *row) bool { return r.vector[dim] <= middle })
		if k < below {
			rows = rows[:below]
		} else {
			rows, k = rows[below:], k-below
		}
	}
}

// interleave turns rows into blocks where they lie.
func interleave(rows []row) []block {
	for len(rows)%lanes != 0 {
		rows = append(rows, rows[len(rows)-1])
	}
	blocks := recast[block](rows)
	for i := range blocks {
		var b block
		for lane := range lanes {
			r := &rows[i*lanes+lane]
			b.vectors.set(lane, &r.vector)
			b.tags[lane] = r.tag
		}
		blocks[i] = b
	}
	return blocks
}
