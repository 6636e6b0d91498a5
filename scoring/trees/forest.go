package trees

import (
	"errors"
	"fmt"
	"slices"
)

// A ClassTree lists its nodes in preorder: a split, all that is on its left,
// and then all that is on its right.
type ClassTree []ClassNode

// A ClassNode is a leaf if it has Counts, and otherwise a split as in a Node.
// NaN goes right.
type ClassNode struct {
	Feature   int
	Threshold float64
	// Counts is how many training rows of each class reached the leaf.
	Counts []uint32
}

// A Forest is a random forest that tells classes apart. It is immutable, and
// so safe for concurrent use.
type Forest struct {
	features, classes []string
	trees             float64

	steps  []step
	groups []group
	// A leaf's class shares start at shares[starts[leaf]]. First come zeros,
	// for a group's idle lanes, and then one set for the pure leaves of each
	// class, which are most leaves and so stay in the cache.
	starts []uint32
	shares []float64
}

// maxClasses bounds the shares of pure leaves, which grow with its square.
const maxClasses = 256

// NewForest checks the trees and returns their average. It keeps no reference
// to its arguments.
func NewForest(features, classes []string, trees []ClassTree) (*Forest, error) {
	n := len(classes)
	if n < 2 || n > maxClasses {
		return nil, fmt.Errorf("the model must have from 2 to %d classes, got %d", maxClasses, n)
	}
	f := &Forest{classes: slices.Clone(classes), trees: float64(len(trees)), shares: make([]float64, (n+1)*n)}
	for class := range n {
		f.shares[(class+1)*n+class] = 1
	}
	linked := make([]Tree, len(trees))
	for i, t := range trees {
		var err error
		if linked[i], err = f.link(t); err != nil {
			return nil, fmt.Errorf("tree %d: %w", i, err)
		}
	}
	e, err := New(features, linked)
	if err != nil {
		return nil, err
	}
	f.features, f.steps, f.groups = e.features, e.steps, e.groups
	f.starts = make([]uint32, len(e.nodes))
	for i := range e.nodes {
		f.starts[i] = uint32(e.nodes[i].Value)
	}
	return f, nil
}

// link returns t as a Tree in which a leaf's value is where its shares start.
func (f *Forest) link(t ClassTree) (Tree, error) {
	tree := make(Tree, len(t))
	var open []int // the splits that have no right child yet
	for i, n := range t {
		if i > 0 && tree[i-1].isLeaf() {
			if len(open) == 0 {
				return nil, fmt.Errorf("node %d: follows the last leaf", i)
			}
			tree[open[len(open)-1]].Right, open = i, open[:len(open)-1]
		}
		if n.Counts == nil {
			tree[i], open = Node{Left: i + 1, Feature: n.Feature, Threshold: n.Threshold, Cover: 1}, append(open, i)
			continue
		}
		start, err := f.addShares(n.Counts)
		if err != nil {
			return nil, fmt.Errorf("node %d: %w", i, err)
		}
		tree[i].Value = float64(start)
	}
	if len(open) > 0 {
		return nil, fmt.Errorf("node %d: has no right child", open[len(open)-1])
	}
	return tree, nil
}

func (f *Forest) addShares(counts []uint32) (start int, err error) {
	if len(counts) != len(f.classes) {
		return 0, fmt.Errorf("want %d counts, got %d", len(f.classes), len(counts))
	}
	var total uint64
	for _, count := range counts {
		total += uint64(count)
	}
	if total == 0 {
		return 0, errors.New("is a leaf that no row reached")
	}
	if most := slices.Max(counts); uint64(most) == total {
		return (slices.Index(counts, most) + 1) * len(counts), nil
	}
	start = len(f.shares)
	for _, count := range counts {
		f.shares = append(f.shares, float64(count)/float64(total))
	}
	return start, nil
}

// Features returns a copy of the names of a row's values.
func (f *Forest) Features() []string { return slices.Clone(f.features) }

// Classes returns a copy of the names of the classes.
func (f *Forest) Classes() []string { return slices.Clone(f.classes) }

// Probabilities overwrites byClass, which must have one value for each class,
// with the mean shares of the leaves that the row x reaches. It does not
// allocate.
func (f *Forest) Probabilities(x, byClass []float64) {
	if len(x) != len(f.features) || len(byClass) != len(f.classes) {
		panic(fmt.Sprintf("trees: got %d values and room for %d classes, want %d and %d",
			len(x), len(byClass), len(f.features), len(f.classes)))
	}
	clear(byClass)
	var at [lanes]uint32
	for i := range f.groups {
		f.groups[i].walk(f.steps, x, &at)
		for _, leaf := range &at {
			for class, share := range f.shares[f.starts[leaf]:][:len(byClass)] {
				byClass[class] += share
			}
		}
	}
	for class := range byClass {
		byClass[class] /= f.trees
	}
}
