package trees

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// maxCode is XGBoost's own limit: the whole numbers that a float32 holds.
	maxCode = 1<<24 - 1
	// maxSetWords and maxCategories bound the memory of category sets and codings.
	maxSetWords   = 1 << 24
	maxCategories = 1 << 20
	// minCover stands in for a hessian that has rounded to nothing.
	minCover = 1e-16
)

// An xgbConverter turns one model's trees into ours.
type xgbConverter struct {
	weight      float64 // of the next tree
	categorical []bool  // by feature: whether some split has tested its category
	size, words int     // claimed so far

	from    *xgbTree
	sets    map[int32][]int32 // by node
	reached []bool
	to      Tree
}

func (c *xgbConverter) convert(t *xgbTree) (Tree, error) {
	n := len(t.Left)
	if c.size += n; c.size > maxNodes {
		return nil, fmt.Errorf("the model has more than %d nodes", maxNodes)
	} else if n == 0 {
		return nil, errors.New("has no nodes")
	} else if len(t.Categorical) == 0 {
		t.Categorical = make([]xgbFlag, n) // from before there were any
	}
	for _, list := range []struct {
		key       string
		got, want int
	}{
		{"right_children", len(t.Right), n},
		{"split_indices", len(t.Feature), n},
		{"split_conditions", len(t.Condition), n},
		{"default_left", len(t.DefaultLeft), n},
		{"split_type", len(t.Categorical), n},
		{"sum_hessian", len(t.Hessian), n},
		{"categories_nodes", len(t.CategoryNodes), min(len(t.CategoryNodes), n)},
		{"categories_segments", len(t.CategoryStart), len(t.CategoryNodes)},
		{"categories_sizes", len(t.CategorySize), len(t.CategoryNodes)},
	} {
		if list.got != list.want {
			return nil, fmt.Errorf("%s: want %d values, got %d", list.key, list.want, list.got)
		}
	}
	c.from, c.sets, c.reached, c.to = t, map[int32][]int32{}, make([]bool, n), make(Tree, 0, n)
	end := 0
	for i, node := range t.CategoryNodes {
		// Sets that overlapped could take time far beyond the file's size.
		start, size := int(t.CategoryStart[i]), int(t.CategorySize[i])
		if start < end || size < 0 || size > len(t.Categories)-start {
			return nil, fmt.Errorf("node %d: its categories are outside the list, or overlap another's", node)
		}
		c.sets[node], end = t.Categories[start:start+size], start+size
	}
	_, err := c.add(0, 0)
	return c.to, err
}

// add appends a node and those below it, which leaves out what XGBoost has pruned.
func (c *xgbConverter) add(node int32, depth int) (at int, err error) {
	t := c.from
	switch {
	case node < 0 || int(node) >= len(c.reached):
		return 0, fmt.Errorf("a child must be from 1 to %d, got %d", len(c.reached)-1, node)
	case c.reached[node]:
		return 0, fmt.Errorf("node %d: is reached twice, by a cycle or from two parents", node)
	case depth > maxDepth:
		return 0, fmt.Errorf("is more than %d splits deep", maxDepth)
	}
	at, c.reached[node], c.to = len(c.to), true, append(c.to, Node{})
	if t.Left[node] == -1 {
		value, cover := t.Condition[node], t.Hessian[node]
		if max(math.Abs(value), math.Abs(c.weight), cover) > math.MaxFloat32 {
			return 0, fmt.Errorf("node %d: a leaf's value, weight and hessian must be finite", node)
		}
		c.to[at] = Node{Value: float64(float32(value)) * c.weight, Cover: max(cover, minCover)}
		return at, nil
	}

	n, err := c.test(node)
	if err != nil {
		return 0, fmt.Errorf("node %d: %w", node, err)
	} else if n.Left, err = c.add(t.Left[node], depth+1); err != nil {
		return 0, err
	} else if n.Right, err = c.add(t.Right[node], depth+1); err != nil {
		return 0, err
	}
	// XGBoost sends the listed categories right.
	if n.Categories != nil {
		n.Left, n.Right, n.MissingLeft = n.Right, n.Left, !n.MissingLeft
	}
	// The file's own sum is rounded, and SHAP values must add up.
	n.Cover = c.to[n.Left].Cover + c.to[n.Right].Cover
	c.to[at] = n
	return at, nil
}

func (c *xgbConverter) test(node int32) (Node, error) {
	t := c.from
	if f := t.Feature[node]; f < 0 || f >= int64(len(c.categorical)) {
		return Node{}, fmt.Errorf("feature must be from 0 to %d, got %d", len(c.categorical)-1, f)
	}
	n := Node{Feature: int(t.Feature[node]), MissingLeft: bool(t.DefaultLeft[node])}
	if !t.Categorical[node] {
		if math.Abs(t.Condition[node]) == notANumber {
			return n, errors.New("threshold is NaN")
		}
		n.Threshold = largestBelow(toFloat32(t.Condition[node]))
		return n, nil
	}
	set := c.sets[node]
	if len(set) == 0 || slices.Min(set) < 0 || slices.Max(set) > maxCode {
		return n, fmt.Errorf("a categorical split needs categories from 0 to %d", maxCode)
	}
	words := int(slices.Max(set))/32 + 1
	if c.words += words; c.words > maxSetWords {
		return n, fmt.Errorf("the category sets take more than %d MiB; number the categories from 0", maxSetWords>>18)
	}
	n.Categories, c.categorical[n.Feature] = make([]uint32, words), true
	for _, code := range set {
		n.Categories[code/32] |= 1 << (code % 32)
	}
	return n, nil
}

// largestBelow returns the largest value that is below the condition once it is
// rounded to a float32, which is how XGBoost compares.
func largestBelow(condition float32) float64 {
	middle := (float64(math.Nextafter32(condition, float32(math.Inf(-1)))) + float64(condition)) / 2
	if float32(middle) < condition {
		return middle
	}
	return math.Nextafter(middle, math.Inf(-1))
}
