package trees

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// The bits of LightGBM's decision_type.
const (
	categoricalBit = 1
	defaultLeftBit = 2
	missingMask    = 12
	missingNone    = 0
	missingZero    = 4
	missingNaN     = 8
)

// LightGBM's own limit on the leaves of a tree, and ours on features.
const (
	maxLeaves   = 1 << 17
	maxFeatures = 1 << 20
)

// ReadLightGBM reads a LightGBM text model, version v2 to v4, with the binary
// objective. It refuses any other model, and a damaged one, with an error that
// names the line or the tree. Errors number a tree's nodes splits first, as in
// the file, and then leaves.
//
// A column that was a pandas category takes the categories, not their codes.
//
// The sigmoid parameter and a random forest's averaging are multiplied into
// the leaves, so that Margin and Explain are always in log-odds. LightGBM's
// raw_score and pred_contrib leave those two factors out.
func ReadLightGBM(r io.Reader) (*Ensemble, error) {
	e, err := readLightGBM(newSectionReader(r))
	if err != nil {
		return nil, fmt.Errorf("reading a LightGBM model: %w", err)
	}
	return e, nil
}

func readLightGBM(r *sectionReader) (*Ensemble, error) {
	first, err := r.readLine()
	if err != nil {
		return nil, err
	}
	if strings.TrimPrefix(first, "\ufeff") != "tree" {
		return nil, fmt.Errorf(`line 1: a text model starts with "tree", got %.40q`, first)
	}
	header, more, err := r.readSection(0)
	if err != nil {
		return nil, err
	}
	features, scale := parseHeader(header)
	if header.err != nil {
		return nil, header.err
	}

	var trees []Tree
	for size := 0; more; {
		var s *section
		if s, more, err = r.readSection(len(trees) + 1); err != nil {
			return nil, fmt.Errorf("tree %d: %w", len(trees), err)
		}
		t := parseTree(s, len(features))
		if size += len(t); size > maxNodes {
			s.fail("num_leaves", "the model has more than %d nodes", maxNodes)
		}
		if s.err != nil {
			return nil, fmt.Errorf("tree %d: %w", len(trees), s.err)
		}
		trees = append(trees, t)
	}
	// Only the count is checked: the sizes change with the line ends.
	if listed := len(strings.Fields(header.entries["tree_sizes"].value)); listed > 0 && listed != len(trees) {
		header.fail("tree_sizes", "lists %d trees, but the file has %d", listed, len(trees))
		return nil, header.err
	}

	if header.has("average_output") {
		scale /= float64(len(trees))
	}
	for _, t := range trees {
		for i := range t {
			t[i].Value *= scale
		}
	}
	e, err := New(features, trees)
	if err != nil {
		return nil, err
	}
	e.codings, err = readCodings(r, header, features)
	return e, err
}

func parseHeader(s *section) (features []string, sigmoid float64) {
	if v := s.text("version"); v != "v2" && v != "v3" && v != "v4" {
		s.fail("version", "want v2, v3 or v4, got %.40q", v)
	}
	for _, key := range []string{"num_class", "num_tree_per_iteration"} {
		if s.has(key) && s.integer(key, 1, math.MaxInt32) != 1 {
			s.fail(key, "multiclass models are not supported")
		}
	}
	sigmoid, err := parseObjective(s.text("objective"))
	if err != nil {
		s.fail("objective", "%v", err)
	}
	return s.words("feature_names", s.integer("max_feature_idx", 0, maxFeatures-1)+1), sigmoid
}

func parseObjective(text string) (sigmoid float64, err error) {
	name, options, _ := strings.Cut(text, " ")
	if name != "binary" {
		return 0, fmt.Errorf("only binary is supported, got %.40q", name)
	}
	for option := range strings.FieldsSeq(options) {
		if value, ok := strings.CutPrefix(option, "sigmoid:"); ok {
			sigmoid, err := strconv.ParseFloat(value, 64)
			if err != nil || !(sigmoid > 0 && sigmoid <= maxValue) {
				return 0, fmt.Errorf("sigmoid must be a positive number, got %.40q", value)
			}
			return sigmoid, nil
		}
	}
	return 0, errors.New("has no sigmoid parameter")
}

// parseTree returns the splits followed by the leaves, or sets s.err.
func parseTree(s *section, features int) Tree {
	if s.has("is_linear") && s.integer("is_linear", 0, 1) == 1 {
		s.fail("is_linear", "linear trees are not supported")
	}
	leaves := s.integer("num_leaves", 1, maxLeaves)
	values := s.floats("leaf_value", leaves)
	if s.err != nil {
		return nil
	}
	if leaves == 1 {
		// A lone leaf's count weighs nothing, and older versions leave it out.
		return Tree{{Value: values[0]}}
	}

	splits := leaves - 1
	var (
		feature    = s.integers("split_feature", splits, 0, int64(features-1))
		threshold  = s.floats("threshold", splits)
		decision   = s.integers("decision_type", splits, 0, missingNaN|defaultLeftBit|categoricalBit)
		left       = s.integers("left_child", splits, int64(-leaves), int64(splits-1))
		right      = s.integers("right_child", splits, int64(-leaves), int64(splits-1))
		splitCount = s.integers("internal_count", splits, 0, math.MaxInt32)
		leafCount  = s.integers("leaf_count", leaves, 0, math.MaxInt32)
		sets       = parseCategorySets(s, splits)
	)
	if s.err != nil {
		return nil
	}
	position := func(key string, child int64) int {
		if child < 0 {
			return splits + int(^child)
		}
		if child == 0 {
			s.fail(key, "leads back to the root, which makes a cycle")
		}
		return int(child)
	}

	t := make(Tree, splits+leaves)
	for i := range splits {
		n := &t[i]
		n.Left, n.Right = position("left_child", left[i]), position("right_child", right[i])
		n.Feature, n.Cover = int(feature[i]), float64(splitCount[i])
		switch missing := decision[i] & missingMask; {
		case decision[i]&categoricalBit != 0:
			// Missing values go right, whatever the other bits say.
			n.Categories = takeCategorySet(s, sets, threshold[i])
		case missing == missingNone:
			// A feature with no missing values in training reads NaN as zero.
			n.Threshold, n.MissingLeft = threshold[i], threshold[i] >= 0
		default:
			n.Threshold, n.MissingLeft = threshold[i], decision[i]&defaultLeftBit != 0
			n.ZeroIsMissing = missing == missingZero
		}
	}
	for i := range leaves {
		t[splits+i] = Node{Value: values[i], Cover: float64(leafCount[i])}
	}
	return t
}

func parseCategorySets(s *section, splits int) [][]uint32 {
	count := s.integer("num_cat", 0, splits)
	if count == 0 {
		return nil
	}
	bounds := s.integers("cat_boundaries", count+1, 0, math.MaxInt32)
	if s.err != nil {
		return nil
	}
	words := s.integers("cat_threshold", int(bounds[count]), 0, math.MaxUint32)
	if s.err != nil {
		return nil
	}
	sets := make([][]uint32, count)
	for i := range sets {
		if bounds[i] >= bounds[i+1] || bounds[i+1] > bounds[count] {
			s.fail("cat_boundaries", "must increase")
			return nil
		}
		for _, word := range words[bounds[i]:bounds[i+1]] {
			sets[i] = append(sets[i], uint32(word))
		}
	}
	return sets
}

// takeCategorySet hands out each set once. LightGBM never shares one, and a
// file that did could claim memory far beyond its size.
func takeCategorySet(s *section, sets [][]uint32, index float64) []uint32 {
	if index < 0 || index >= float64(len(sets)) || index != math.Trunc(index) || sets[int(index)] == nil {
		s.fail("threshold", "category set %v does not exist or is used twice", index)
		return nil
	}
	set := sets[int(index)]
	sets[int(index)] = nil
	return set
}
