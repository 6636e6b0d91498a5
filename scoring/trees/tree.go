package trees

import (
	"errors"
	"fmt"
	"math"
)

const (
	// maxDepth bounds the recursion and the scratch space of Explain.
	maxDepth = 1024
	// maxValue keeps every sum of leaves finite.
	maxValue = 1e100
	// zeroBand is the largest magnitude that counts as zero, as in LightGBM.
	zeroBand = float64(float32(1e-35))
)

// A Tree lists its nodes, the root first and the others in any order.
type Tree []Node

// A Node is a split or, when Left and Right are both zero, a leaf.
type Node struct {
	// Left and Right are the positions of a split's children in the Tree.
	Left, Right int
	// Feature is the position in a row of the value that a split tests.
	Feature int
	// Threshold is the largest value that goes left.
	Threshold float64
	// Categories, unless empty, replaces Threshold: a value with the whole
	// part c goes left when bit c%32 of Categories[c/32] is set.
	Categories []uint32
	// MissingLeft sends NaN left instead of right.
	MissingLeft bool
	// ZeroIsMissing sends zero the way of NaN.
	ZeroIsMissing bool
	// Value is what a leaf adds to the log-odds.
	Value float64
	// Cover is how much of the training data reached the node. Explain weighs
	// the branches that a row did not take by it.
	Cover float64
}

func (n *Node) isLeaf() bool { return n.Left == 0 && n.Right == 0 }

// goesLeft defines what a split means. A step is a faster form of it.
func (n *Node) goesLeft(v float64) bool {
	if math.IsNaN(v) || n.ZeroIsMissing && math.Abs(v) <= zeroBand {
		return n.MissingLeft
	}
	if len(n.Categories) == 0 {
		return v <= n.Threshold
	}
	if v <= -1 || v >= 32*float64(len(n.Categories)) {
		return false
	}
	c := uint(int(v))
	return n.Categories[c/32]>>(c%32)&1 == 1
}

// outsideZeroBand moves a threshold so that it treats all of the zero band as
// it treats zero, which saves rounding each value when scoring.
func outsideZeroBand(threshold float64) float64 {
	switch {
	case threshold < -zeroBand || threshold > zeroBand:
		return threshold
	case threshold < 0:
		return math.Nextafter(-zeroBand, -1)
	default:
		return zeroBand
	}
}

// check reports why t is not a tree over that many features.
func (t Tree) check(features int) error {
	if len(t) == 0 {
		return errors.New("has no nodes")
	}
	reached := make([]bool, len(t))
	if err := t.checkBelow(0, 0, features, reached); err != nil {
		return err
	}
	for i, ok := range reached {
		if !ok {
			return fmt.Errorf("node %d: cannot be reached from the root", i)
		}
	}
	return nil
}

func (t Tree) checkBelow(i, depth, features int, reached []bool) error {
	if reached[i] {
		return fmt.Errorf("node %d: is reached twice, by a cycle or from two parents", i)
	}
	if depth > maxDepth {
		return fmt.Errorf("is more than %d splits deep", maxDepth)
	}
	reached[i] = true
	n := &t[i]
	if err := n.check(features); err != nil {
		return fmt.Errorf("node %d: %w", i, err)
	}
	if n.isLeaf() {
		return nil
	}
	for _, child := range [...]int{n.Left, n.Right} {
		if child <= 0 || child >= len(t) {
			return fmt.Errorf("node %d: child must be from 1 to %d, got %d", i, len(t)-1, child)
		}
		if err := t.checkBelow(child, depth+1, features, reached); err != nil {
			return err
		}
		if t[child].Cover > n.Cover {
			return fmt.Errorf("node %d: covers %v rows, more than its parent's %v", child, t[child].Cover, n.Cover)
		}
	}
	return nil
}

func (n *Node) check(features int) error {
	switch {
	case !(n.Cover >= 0 && n.Cover <= math.MaxFloat64):
		return fmt.Errorf("cover must be finite and not negative, got %v", n.Cover)
	case n.isLeaf():
		if !(math.Abs(n.Value) <= maxValue) {
			return fmt.Errorf("leaf value must be within ±%v, got %v", maxValue, n.Value)
		}
	case n.Cover == 0:
		return errors.New("splits but covers no rows")
	case n.Feature < 0 || n.Feature >= features:
		return fmt.Errorf("feature must be from 0 to %d, got %d", features-1, n.Feature)
	case math.IsNaN(n.Threshold):
		return errors.New("threshold is NaN")
	}
	return nil
}
