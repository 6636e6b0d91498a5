package trees

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// WriteLightGBM writes the ensemble as a LightGBM v4 text model, the same
// bytes for the same trees. It holds what predictions and SHAP values need,
// and no split gains, feature ranges or training parameters.
//
// Nothing is written if the format cannot express the ensemble: a feature name
// with white space, a cover that is not a count of rows, categories that
// need coding, or a categorical split with MissingLeft or ZeroIsMissing.
func (e *Ensemble) WriteLightGBM(w io.Writer) error {
	text, err := e.formatLightGBM()
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	if err != nil {
		return fmt.Errorf("writing a LightGBM model: %w", err)
	}
	return nil
}

func (e *Ensemble) formatLightGBM() (string, error) {
	if e.codings != nil {
		return "", errors.New("the categories of a model that was trained elsewhere cannot be written")
	}
	for i, name := range e.features {
		if strings.ContainsFunc(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }) {
			return "", fmt.Errorf("feature %d: the name %.60q holds white space or a control character", i, name)
		}
	}
	var body, out strings.Builder
	var sizes column
	for i, root := range e.roots {
		t := treeColumns{nodes: e.nodes, catBoundaries: column{"0"}}
		if _, err := t.add(int(root)); err != nil {
			return "", fmt.Errorf("tree %d: %w", i, err)
		}
		start := body.Len()
		t.write(&body, i)
		sizes.addInt(int64(body.Len() - start))
	}
	out.WriteString("tree\nversion=v4\nnum_class=1\nnum_tree_per_iteration=1\nlabel_index=0\n")
	fmt.Fprintf(&out, "max_feature_idx=%d\nobjective=binary sigmoid:1\n", len(e.features)-1)
	column(e.features).write(&out, "feature_names")
	fmt.Fprintf(&out, "feature_infos=none%s\n", strings.Repeat(" none", len(e.features)-1))
	sizes.write(&out, "tree_sizes")
	fmt.Fprintf(&out, "\n%send of trees\n", body.String())
	return out.String(), nil
}

// A column is the values of one line.
type column []string

func (c *column) addInt(v int64) { *c = append(*c, strconv.FormatInt(v, 10)) }

func (c *column) addFloat(v float64) {
	text := strconv.FormatFloat(v, 'g', -1, 64)
	if math.IsInf(v, 0) {
		text = strings.ToLower(strings.TrimPrefix(text, "+"))
	}
	*c = append(*c, text)
}

func (c column) write(w *strings.Builder, key string) {
	fmt.Fprintf(w, "%s=%s\n", key, strings.Join(c, " "))
}

// treeColumns lays a tree out as LightGBM does, splits and leaves apart.
type treeColumns struct {
	nodes []Node

	feature, threshold, decision, left, right, splitCount column
	value, leafCount                                      column
	catBoundaries, catWords                               column
}

// add appends a node and those below it, and returns how its parent names it.
func (t *treeColumns) add(at int) (int, error) {
	n := &t.nodes[at]
	if n.Cover != math.Trunc(n.Cover) || n.Cover > math.MaxInt32 {
		return 0, fmt.Errorf("cover must be a count of rows, got %v", n.Cover)
	}
	if n.isLeaf() {
		t.value.addFloat(n.Value)
		t.leafCount.addInt(int64(n.Cover))
		return -len(t.value), nil
	}

	split := len(t.feature)
	t.feature.addInt(int64(n.Feature))
	t.splitCount.addInt(int64(n.Cover))
	if err := t.addTest(n); err != nil {
		return 0, err
	}
	t.left, t.right = append(t.left, ""), append(t.right, "")
	left, err := t.add(n.Left)
	if err != nil {
		return 0, err
	}
	right, err := t.add(n.Right)
	t.left[split], t.right[split] = strconv.Itoa(left), strconv.Itoa(right)
	return split, err
}

func (t *treeColumns) addTest(n *Node) error {
	if len(n.Categories) > 0 {
		if n.MissingLeft || n.ZeroIsMissing {
			return errors.New("a categorical split cannot send missing values left or treat zero as missing")
		}
		t.decision.addInt(categoricalBit | missingNaN)
		t.threshold.addInt(int64(len(t.catBoundaries) - 1))
		for _, word := range n.Categories {
			t.catWords.addInt(int64(word))
		}
		t.catBoundaries.addInt(int64(len(t.catWords)))
		return nil
	}
	var decision int64 = missingNaN
	if n.ZeroIsMissing {
		decision = missingZero
	}
	if n.MissingLeft {
		decision |= defaultLeftBit
	}
	t.decision.addInt(decision)
	t.threshold.addFloat(n.Threshold)
	return nil
}

func (t *treeColumns) write(w *strings.Builder, index int) {
	fmt.Fprintf(w, "Tree=%d\nnum_leaves=%d\nnum_cat=%d\n", index, len(t.value), len(t.catBoundaries)-1)
	t.feature.write(w, "split_feature")
	t.threshold.write(w, "threshold")
	t.decision.write(w, "decision_type")
	t.left.write(w, "left_child")
	t.right.write(w, "right_child")
	t.value.write(w, "leaf_value")
	t.leafCount.write(w, "leaf_count")
	t.splitCount.write(w, "internal_count")
	if len(t.catWords) > 0 {
		t.catBoundaries.write(w, "cat_boundaries")
		t.catWords.write(w, "cat_threshold")
	}
	w.WriteString("is_linear=0\nshrinkage=1\n\n\n")
}
