package trees

import (
	"cmp"
	"math"
	"slices"
)

// A step is a node in a form that takes no branch: a row moves on to next,
// or to next's sibling if sign*x[feature] >= bound.
//
// NaN fails every comparison, so next is the child that takes missing values,
// and sign turns the comparison round when that is the right one. A leaf has
// NaN as its bound and itself as next, so that a walk can overshoot it.
type step struct {
	bound   float64
	sign    float64
	feature uint32
	next    uint32
}

func (s *step) take(x []float64) uint32 {
	return s.next ^ bit(s.sign*x[s.feature] >= s.bound)
}

// bit compiles to a flag read. Written inline, the same test becomes a branch.
func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

// A group is trees that are walked in lockstep. One walk is a chain of
// dependent loads; the processor overlaps several.
type group struct {
	roots [lanes]uint32
	depth int
}

const lanes = 8

// walk sets at to the leaf that the row x reaches in each of the group's trees.
func (g *group) walk(steps []step, x []float64, at *[lanes]uint32) {
	*at = g.roots
	for range g.depth {
		at[0] = steps[at[0]].take(x)
		at[1] = steps[at[1]].take(x)
		at[2] = steps[at[2]].take(x)
		at[3] = steps[at[3]].take(x)
		at[4] = steps[at[4]].take(x)
		at[5] = steps[at[5]].take(x)
		at[6] = steps[at[6]].take(x)
		at[7] = steps[at[7]].take(x)
	}
}

// Margin returns the log-odds of the row x. It does not allocate, but to
// code the categories in a row of over 128 values.
func (e *Ensemble) Margin(x []float64) float64 {
	e.checkRow(x)
	if e.codings != nil {
		x = e.coded(make([]float64, 0, 128), x)
	}
	var sum float64
	var at [lanes]uint32
	steps, values := e.steps, e.values
	for i := range e.groups {
		e.groups[i].walk(steps, x, &at)
		for _, leaf := range &at {
			sum += values[leaf]
		}
	}
	for _, at := range e.alone {
		for !e.nodes[at].isLeaf() {
			at = e.nodes[at].child(x)
		}
		sum += values[at]
	}
	return sum
}

func (n *Node) child(x []float64) uint32 {
	if n.goesLeft(x[n.Feature]) {
		return uint32(n.Left)
	}
	return uint32(n.Right)
}

// fitsStep reports whether a step can stand for the node.
func (n *Node) fitsStep() bool { return len(n.Categories) == 0 && !n.ZeroIsMissing }

func newStep(n *Node, at int) step {
	feature := uint32(n.Feature)
	switch {
	case n.isLeaf():
		return step{bound: math.NaN(), next: uint32(at)}
	case !n.MissingLeft:
		return step{-n.Threshold, -1, feature, uint32(n.Right)}
	case math.IsInf(n.Threshold, 1):
		return step{math.NaN(), 1, feature, uint32(n.Left)}
	default:
		return step{math.Nextafter(n.Threshold, math.Inf(1)), 1, feature, uint32(n.Left)}
	}
}

func (e *Ensemble) prepareMargin() {
	e.steps = make([]step, len(e.nodes))
	e.values = make([]float64, len(e.nodes))
	for i := range e.nodes {
		e.steps[i] = newStep(&e.nodes[i], i)
		e.values[i] = e.nodes[i].Value
	}

	type walk struct {
		root  uint32
		depth int
	}
	var walks []walk
	for _, root := range e.roots {
		if depth, fits := e.measure(int(root)); fits {
			walks = append(walks, walk{root, depth})
		} else {
			e.alone = append(e.alone, root)
		}
	}
	// A group takes as long as its deepest tree, so like goes with like.
	slices.SortStableFunc(walks, func(a, b walk) int { return cmp.Compare(b.depth, a.depth) })
	for chunk := range slices.Chunk(walks, lanes) {
		g := group{depth: chunk[0].depth}
		for lane, w := range chunk {
			g.roots[lane] = w.root
		}
		e.groups = append(e.groups, g)
	}
}

// measure returns the depth below a node, and whether steps can express it all.
func (e *Ensemble) measure(at int) (depth int, fits bool) {
	n := &e.nodes[at]
	if n.isLeaf() {
		return 0, true
	}
	left, leftFits := e.measure(n.Left)
	right, rightFits := e.measure(n.Right)
	return 1 + max(left, right), n.fitsStep() && leftFits && rightFits
}
