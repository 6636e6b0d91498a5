package forest

import (
	"math/rand/v2"

	"latchkey/scoring/trees"
)

// A cell is one value of one row. It carries all that a split needs, so that
// the search reads memory in order.
type cell struct {
	value float64
	row   uint32
	// draws is how often the bootstrap drew the row: about once, and never
	// near its limit.
	draws uint16
	label uint8
}

// A grower grows one tree after another, reusing its memory.
type grower struct {
	params  Params
	classes int
	random  *rand.Rand
	// sorted holds every row, by feature and in the order of that feature.
	sorted [][]cell
	// sample is the part of sorted that the bootstrap drew. A node's rows fill
	// the same stretch of every column, and are still in order within it.
	sample [][]cell

	scratch  []cell
	draws    []uint16 // by row
	goesLeft []uint8  // by row
	tree     trees.ClassTree
}

func newGrower(sorted [][]cell, classes int, params Params, random *rand.Rand) *grower {
	rows := len(sorted[0])
	return &grower{
		params: params, classes: classes, random: random,
		sorted: sorted, sample: make([][]cell, len(sorted)),
		scratch: make([]cell, rows), draws: make([]uint16, rows), goesLeft: make([]uint8, rows),
	}
}

func (g *grower) grow() trees.ClassTree {
	g.bootstrap()
	g.tree = nil
	g.growNode(0, len(g.sample[0]), 0)
	return g.tree
}

// bootstrap draws as many rows as there are, with replacement.
func (g *grower) bootstrap() {
	clear(g.draws)
	for range g.draws {
		g.draws[g.random.IntN(len(g.draws))]++
	}
	for f, column := range g.sorted {
		g.sample[f] = g.sample[f][:0]
		for _, c := range column {
			if c.draws = g.draws[c.row]; c.draws > 0 {
				g.sample[f] = append(g.sample[f], c)
			}
		}
	}
}

// growNode appends the subtree for a stretch of the sample.
func (g *grower) growNode(from, to, depth int) {
	counts := make([]uint32, g.classes)
	for _, c := range g.sample[0][from:to] {
		counts[c.label] += uint32(c.draws)
	}
	var best split
	if depth < g.params.MaxDepth && !isPure(counts) {
		best = g.choose(from, to, counts)
	}
	if best.lefts == 0 {
		g.tree = append(g.tree, trees.ClassNode{Counts: counts})
		return
	}
	g.tree = append(g.tree, trees.ClassNode{Feature: best.feature, Threshold: best.threshold})
	g.partition(from, to, best)
	g.growNode(from, from+best.lefts, depth+1)
	g.growNode(from+best.lefts, to, depth+1)
}

// choose returns the best split among the features that it draws, or none.
func (g *grower) choose(from, to int, counts []uint32) split {
	best := split{gain: g.params.MinGain}
	for drawn, f := range g.random.Perm(len(g.sample)) {
		if drawn >= g.params.FeaturesPerSplit && best.lefts > 0 {
			break
		}
		if s := bestSplit(g.sample[f][from:to], counts); s.gain > best.gain {
			s.feature = f
			best = s
		}
	}
	return best
}

// partition moves the rows that go left to the front of the stretch. It writes
// each to both sides because the branch would be unpredictable.
func (g *grower) partition(from, to int, s split) {
	for i, c := range g.sample[s.feature][from:to] {
		g.goesLeft[c.row] = 0
		if i < s.lefts {
			g.goesLeft[c.row] = 1
		}
	}
	for _, column := range g.sample {
		cells, lefts := column[from:to], 0
		for i, c := range cells {
			cells[lefts], g.scratch[i-lefts] = c, c
			lefts += int(g.goesLeft[c.row])
		}
		copy(cells[lefts:], g.scratch)
	}
}
