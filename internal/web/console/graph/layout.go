package graph

import (
	"cmp"
	"math"
	"slices"
)

// The size of every node.
const (
	NodeWidth  = 164
	NodeHeight = 42
)

const (
	margin = 4
	pitch  = NodeHeight + 10 // from one node's top to the next's
)

// arrange sets each node as near to its neighbours' height as those above and
// below it allow, which keeps most edges short and few crossed.
func (g *Graph) arrange() {
	left, right := func(n *Node) []*Node { return n.Left }, func(n *Node) []*Node { return n.Right }
	place(g.Columns[1], left)
	place(g.Columns[2], left)
	place(g.Columns[1], right)
	place(g.Columns[0], right)
	place(g.Columns[3], left)
	place(g.Columns[4], left)

	// The widest gap is where most edges cross.
	lefts := [...]int{0, NodeWidth + 48, 2*NodeWidth + 168, 3*NodeWidth + 240, 4*NodeWidth + 312}
	nodes := g.Nodes()
	top := slices.MinFunc(nodes, func(a, b *Node) int { return cmp.Compare(a.Y, b.Y) }).Y
	for _, n := range nodes {
		n.X, n.Y = margin+lefts[n.Column], margin+n.Y-top
		g.Width, g.Height = max(g.Width, n.X+NodeWidth+margin), max(g.Height, n.Y+NodeHeight+margin)
	}
}

// Nodes returns them all, column by column.
func (g *Graph) Nodes() []*Node { return slices.Concat(g.Columns[:]...) }

// place orders a column by where its nodes would like to be. Those that would
// overlap form a stack, which is centred on its members' wishes.
func place(column []*Node, neighbours func(*Node) []*Node) {
	for _, n := range column {
		if near := neighbours(n); len(near) > 0 {
			sum := 0
			for _, other := range near {
				sum += other.Y
			}
			n.Y = sum / len(near)
		}
	}
	slices.SortStableFunc(column, func(a, b *Node) int { return cmp.Compare(a.Y, b.Y) })

	// Less its place in the column, a node's height must never fall.
	type stack struct{ sum, size int }
	var stacks []stack
	for i, n := range column {
		s := stack{n.Y - i*pitch, 1}
		for last := len(stacks) - 1; last >= 0 && stacks[last].sum*s.size > s.sum*stacks[last].size; last-- {
			s, stacks = stack{s.sum + stacks[last].sum, s.size + stacks[last].size}, stacks[:last]
		}
		stacks = append(stacks, s)
	}
	i := 0
	for _, s := range stacks {
		for range s.size {
			column[i].Y = int(math.Floor(float64(s.sum)/float64(s.size))) + i*pitch
			i++
		}
	}
}
