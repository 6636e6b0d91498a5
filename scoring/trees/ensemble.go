// Package trees evaluates and explains an ensemble of decision trees whose
// leaves add up to log-odds, reads it from LightGBM's text or XGBoost's JSON,
// and writes it as the former.
// A Forest is walked by the same code, and averages class shares instead.
//
// A row holds one value for each of the ensemble's features, in their order;
// a row of another length is a bug in the caller and panics. NaN is a missing
// value. Magnitudes up to 1e-35 count as zero.
package trees

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// maxNodes bounds the memory that a model file can claim.
const maxNodes = 1 << 22

// An Ensemble is immutable, and so safe for concurrent use.
type Ensemble struct {
	features []string
	codings  []coding // of the features whose values are not what the trees test

	// nodes holds every tree. Siblings stand at an even index and the next, so
	// that i^1 is the sibling of i. A root's sibling is a leaf worth nothing,
	// and so is node 0, where a group's unused lanes idle. steps, values and
	// forks are what the hot paths need of nodes, at the same indices.
	nodes  []Node
	steps  []step
	values []float64 // a leaf's own, or the one expected below a split
	forks  []fork
	roots  []uint32

	// Margin walks each tree either in a group or, when a step cannot express
	// one of its splits, alone.
	groups []group
	alone  []uint32

	rules []rule // by tree
	base  float64
}

// New checks the trees and returns their sum. It keeps no reference to its
// arguments.
func New(features []string, trees []Tree) (*Ensemble, error) {
	if err := checkFeatures(features); err != nil {
		return nil, err
	}
	if len(trees) == 0 {
		return nil, errors.New("the model has no trees")
	}
	size := 0
	for i, t := range trees {
		if size += len(t); size > maxNodes {
			return nil, fmt.Errorf("tree %d: the model has more than %d nodes", i, maxNodes)
		}
		if err := t.check(len(features)); err != nil {
			return nil, fmt.Errorf("tree %d: %w", i, err)
		}
	}
	e := &Ensemble{features: slices.Clone(features), nodes: make([]Node, 0, size+len(trees))}
	for _, t := range trees {
		root := len(e.nodes) + 1
		e.roots = append(e.roots, uint32(root))
		e.nodes = append(e.nodes, Node{}, Node{})
		e.place(t, 0, root)
	}
	e.prepareMargin()
	e.prepareExplain()
	return e, nil
}

func checkFeatures(features []string) error {
	if len(features) == 0 {
		return errors.New("the model has no features")
	}
	seen := make(map[string]bool, len(features))
	for i, name := range features {
		if name == "" {
			return fmt.Errorf("feature %d: has no name", i)
		}
		if seen[name] {
			return fmt.Errorf("feature %d: the name %.60q is used twice", i, name)
		}
		seen[name] = true
	}
	return nil
}

// place copies t[from] to e.nodes[to] and appends what lies below it.
func (e *Ensemble) place(t Tree, from, to int) {
	n := t[from]
	if n.isLeaf() {
		e.nodes[to] = Node{Value: n.Value, Cover: n.Cover}
		return
	}
	n.Left, n.Right = len(e.nodes), len(e.nodes)+1
	n.Threshold = outsideZeroBand(n.Threshold)
	n.Categories = slices.Clone(n.Categories)
	e.nodes[to] = n
	e.nodes = append(e.nodes, Node{}, Node{})
	e.place(t, t[from].Left, n.Left)
	e.place(t, t[from].Right, n.Right)
}

// Features returns a copy of the names of a row's values.
func (e *Ensemble) Features() []string { return slices.Clone(e.features) }

// Probability returns the probability that the row x is of the positive class.
func (e *Ensemble) Probability(x []float64) float64 {
	return 1 / (1 + math.Exp(-e.Margin(x)))
}

func (e *Ensemble) checkRow(x []float64) {
	if len(x) != len(e.features) {
		panic(fmt.Sprintf("trees: the row has %d values, the model %d features", len(x), len(e.features)))
	}
}
