package boost

import "latchkey/scoring/trees"

// maxStep bounds a leaf's value before the learning rate. Without L2, rows
// that are scored wrongly and with near certainty would get a boundless step.
const maxStep = 1e3

// A leaf is a node of the tree being grown that has not been split.
type leaf struct {
	node, depth int
	rows        []uint32 // ascending, and part of grower.rows
	total       tally
	limits      limits
	// histogram and split are set only if the leaf may be split.
	histogram histogram
	split     split
}

// A grower grows one tree after another, reusing its memory.
type grower struct {
	params   Params
	matrix   *matrix
	splitter splitter
	// slopes is the input of grow, by row.
	slopes []slope

	bundles       []bundle // of the tree's features; the other dense columns are not counted
	rows, scratch []uint32
	spare         []histogram
}

// grow fits a tree over the given features to the slopes, always splitting the
// leaf that gains most, and adds it to the rows' margins. It returns nil if no
// split gains anything.
func (g *grower) grow(features []int, margins []float64) trees.Tree {
	g.bundles = g.matrix.bundles(features)
	for r := range g.rows {
		g.rows[r] = uint32(r)
	}
	root := &leaf{rows: g.rows, limits: limits{-maxStep, maxStep}}
	root.histogram, root.total = g.build(root.rows)
	root.split = g.splitter.best(g.matrix, features, root)
	tree, leaves := trees.Tree{{Cover: float64(len(g.rows))}}, []*leaf{root}

	for len(leaves) < g.params.MaxLeaves {
		best := 0
		for i, l := range leaves {
			if l.split.gain > leaves[best].split.gain {
				best = i
			}
		}
		parent := leaves[best]
		if parent.split.gain == 0 {
			break
		}
		left, right := g.children(parent, len(tree))
		tree = g.record(tree, parent, left, right)
		leaves = append(leaves, right)
		leaves[best] = left
		if len(leaves) < g.params.MaxLeaves && left.depth != g.params.MaxDepth {
			g.inheritHistogram(parent, left, right)
			left.split = g.splitter.best(g.matrix, features, left)
			right.split = g.splitter.best(g.matrix, features, right)
		}
		g.release(parent)
	}

	for _, l := range leaves {
		g.release(l)
	}
	if len(leaves) == 1 {
		return nil
	}
	for _, l := range leaves {
		value, _ := g.splitter.fit(l.total, l.limits)
		value = float64(value * g.params.LearningRate)
		tree[l.node].Value = value
		for _, r := range l.rows {
			margins[r] += value
		}
	}
	return tree
}

// children divides a leaf by its split into the nodes first and first+1.
func (g *grower) children(parent *leaf, first int) (left, right *leaf) {
	s := parent.split
	g.partition(parent.rows, s)
	left = &leaf{node: first, depth: parent.depth + 1, rows: parent.rows[:s.left.rows], total: s.left}
	right = &leaf{node: first + 1, depth: parent.depth + 1, rows: parent.rows[s.left.rows:], total: parent.total.minus(s.left)}
	left.limits, right.limits = g.splitter.divide(parent)
	return left, right
}

func (g *grower) record(tree trees.Tree, parent, left, right *leaf) trees.Tree {
	n, s := &tree[parent.node], parent.split
	n.Left, n.Right = left.node, right.node
	n.Feature, n.Threshold, n.MissingLeft = s.feature, g.matrix.columns[s.feature].uppers[s.bin], s.missingLeft
	return append(tree, trees.Node{Cover: float64(len(left.rows))}, trees.Node{Cover: float64(len(right.rows))})
}

// partition moves the rows that go left to the front, keeping their order. It
// writes each row to both sides because the branch would be unpredictable.
func (g *grower) partition(rows []uint32, s split) {
	c := &g.matrix.columns[s.feature]
	var goesLeft [maxBins + 1]uint8
	for bin := range s.bin + 1 {
		goesLeft[bin] = 1
	}
	if s.missingLeft {
		goesLeft[c.missing()] = 1
	}
	bins, scratch, lefts := c.bins, g.scratch, 0
	for i, r := range rows {
		rows[lefts], scratch[i-lefts] = r, r
		lefts += int(goesLeft[bins[r]])
	}
	copy(rows[lefts:], scratch)
}

// inheritHistogram counts only the smaller child. The larger takes over the
// parent's histogram, less its sibling's.
func (g *grower) inheritHistogram(parent, small, large *leaf) {
	if len(small.rows) > len(large.rows) {
		small, large = large, small
	}
	small.histogram, _ = g.build(small.rows)
	large.histogram, parent.histogram = parent.histogram, nil
	large.histogram.subtract(small.histogram)
}

func (g *grower) newHistogram() histogram {
	if len(g.spare) == 0 {
		return make(histogram, g.matrix.width+padding)
	}
	h := g.spare[len(g.spare)-1]
	g.spare = g.spare[:len(g.spare)-1]
	return h
}

func (g *grower) release(l *leaf) {
	if l.histogram != nil {
		g.spare, l.histogram = append(g.spare, l.histogram), nil
	}
}
