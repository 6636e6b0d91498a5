package trees_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"latchkey/internal/test/testenv"
	"latchkey/scoring/trees"
)

const small = `tree
version=v3
num_class=1
num_tree_per_iteration=1
max_feature_idx=1
objective=binary sigmoid:1
feature_names=nights channel
tree_sizes=250 40

Tree=0
num_leaves=4
num_cat=1
split_feature=0 1 0
threshold=2.5 0 7
decision_type=2 1 8
left_child=1 -1 -3
right_child=2 -2 -4
leaf_value=1 2 3 4
leaf_count=10 20 30 40
internal_count=100 30 70
cat_boundaries=0 1
cat_threshold=6
is_linear=0

Tree=1
num_leaves=1
leaf_value=0.5

end of trees`

func read(t rapid.TB, model []byte) *trees.Ensemble {
	t.Helper()
	e, err := trees.ReadLightGBM(bytes.NewReader(model))
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func write(t rapid.TB, e *trees.Ensemble) []byte {
	t.Helper()
	var model bytes.Buffer
	if err := e.WriteLightGBM(&model); err != nil {
		t.Fatal(err)
	}
	return model.Bytes()
}

func TestPublishedModelGivesItsPublishedPredictions(t *testing.T) {
	dir := testenv.Data(t, "models/lightgbm")
	load := func(name string) []byte {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	numbers := func(name string) (values []float64) {
		for word := range strings.FieldsSeq(string(load(name))) {
			v, err := strconv.ParseFloat(word, 64)
			if err != nil {
				t.Fatal(err)
			}
			values = append(values, v)
		}
		return values
	}
	e, rows, want := read(t, load("model.txt")), numbers("rows.tsv"), numbers("predictions.txt")
	for i := range 57 {
		if got := e.Probability(rows[30*i : 30*i+30]); !near(got, want[i]) {
			t.Errorf("row %d: got %v, want %v", i, got, want[i])
		}
	}
}

func TestReaderTakesEveryDialect(t *testing.T) {
	for name, c := range map[string]struct {
		model string
		want  float64
	}{
		"plain":      {small, 2.5},
		"CRLF":       {strings.ReplaceAll(small, "\n", "\r\n"), 2.5},
		"BOM":        {"\ufeff" + small, 2.5},
		"early v2":   {strings.NewReplacer("v3", "v2", "end of trees", "feature importances:").Replace(small), 2.5},
		"sigmoid":    {strings.Replace(small, "sigmoid:1", "sigmoid:2", 1), 5},
		"averaged":   {strings.Replace(small, "feature_names", "average_output\nfeature_names", 1), 1.25},
		"categories": {strings.Replace(small, "cat_threshold=6", "cat_threshold=8", 1), 1.5},
	} {
		e := read(t, []byte(c.model))
		if got := e.Margin([]float64{math.NaN(), 3}); got != c.want {
			t.Errorf("%s: margin is %v, want %v", name, got, c.want)
		}
		if got := e.Features(); !slices.Equal(got, []string{"nights", "channel"}) {
			t.Errorf("%s: features are %q", name, got)
		}
	}
}

// damages lists a text in the small model, what replaces it, and the error.
func damages() [][3]string {
	return [][3]string{
		{"tree\n", "{\"learner\":\n", `line 1: a text model starts with "tree"`},
		{"v3", "v5", "line 2: version: want v2, v3 or v4"},
		{"num_class=1", "num_class=3", "line 3: num_class: multiclass"},
		{"binary sigmoid:1", "regression", `line 6: objective: only binary is supported, got "regression"`},
		{"objective=binary sigmoid:1\n", "", "objective: is missing"},
		{"sigmoid:1", "sigmoid:nan", "line 6: objective: sigmoid must be a positive number"},
		{"max_feature_idx=1", "max_feature_idx=99999999999", "line 5: max_feature_idx: want a whole number"},
		{"nights channel", "nights", "line 7: feature_names: want 2 values, got 1"},
		{"nights channel", "nights nights", `"nights" is used twice`},
		{"250 40", "250 40 40", "line 8: tree_sizes: lists 3 trees, but the file has 2"},
		{"Tree=1", "Tree=2", "line 25: want Tree=1"},
		{"Tree=1\n", "", `line 25: "num_leaves" is given twice`},
		{"is_linear=0", "is_linear=1", "tree 0: line 23: is_linear: linear trees are not supported"},
		{"num_leaves=4", "num_leaves=2000000000", "tree 0: line 11: num_leaves: want a whole number"},
		{"num_leaves=1", "num_leaves=0", "tree 1: line 26: num_leaves"},
		{"1 2 3 4", "1 2 3", "tree 0: line 18: leaf_value: want 4 values, got 3"},
		{"1 2 3 4", "1 nan 3 4", `line 18: leaf_value: want a number, got "nan"`},
		{"1 2 3 4", "1 inf 3 4", "tree 0: node 4: leaf value must be within"},
		{"2.5 0 7", "nan 0 7", "line 14: threshold: want a number"},
		{"2.5 0 7", "2.5 1 7", "line 14: threshold: category set 1 does not exist"},
		{"=0 1 0", "=0 2 0", "line 13: split_feature: want a whole number from 0 to 1"},
		{"=2 1 8", "=2 1 12", "line 15: decision_type"},
		{"=1 -1 -3", "=1 -1 -5", "line 16: left_child: want a whole number from -4 to 2"},
		{"=1 -1 -3", "=1 0 -3", "line 16: left_child: leads back to the root"},
		{"=1 -1 -3", "=1 1 -3", "tree 0: node 1: is reached twice"},
		{"=1 -1 -3", "=-1 1 -3", "tree 0: node 1: cannot be reached"},
		{"100 30 70", "100 0 70", "tree 0: node 1: splits but covers no rows"},
		{"100 30 70", "100 30 700", "tree 0: node 2: covers 700 rows, more than its parent's 100"},
		{"leaf_count=10 20 30 40\n", "", "tree 0: line 10: leaf_count: is missing"},
		{"boundaries=0 1", "boundaries=2 1", "line 21: cat_boundaries: must increase"},
		{"boundaries=0 1", "boundaries=0 2000000000", "line 22: cat_threshold: want 2000000000 values, got 1"},
	}
}

func TestRefusalNamesThePlaceAndTheCause(t *testing.T) {
	for _, d := range damages() {
		_, err := trees.ReadLightGBM(strings.NewReader(strings.Replace(small, d[0], d[1], 1)))
		if err == nil || !strings.Contains(err.Error(), d[2]) {
			t.Errorf("%q as %q: got %v, want an error with %q", d[0], d[1], err, d[2])
		}
	}
}

func TestFileCutAnywhereIsRefused(t *testing.T) {
	for n := range len(small) {
		if _, err := trees.ReadLightGBM(strings.NewReader(small[:n])); err == nil {
			t.Errorf("the first %d bytes were accepted", n)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestEndlessInputIsRefused(t *testing.T) {
	_, err := trees.ReadLightGBM(endless{})
	if err == nil || !strings.Contains(err.Error(), "line 1: is longer than") {
		t.Errorf("got %v", err)
	}
}

func TestReadFailureIsPassedOn(t *testing.T) {
	_, err := trees.ReadLightGBM(io.MultiReader(strings.NewReader(small[:200]), iotest.ErrReader(os.ErrClosed)))
	if !errors.Is(err, os.ErrClosed) {
		t.Errorf("got %v", err)
	}
}

func TestWrittenModelReadsBackTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		before, x := mustNew(t, 4, drawTrees(t, 4)), drawRow(t, 4)
		after := read(t, write(t, before))
		want, wantBase := before.Explain(x)
		got, base := after.Explain(x)
		if after.Margin(x) != before.Margin(x) || base != wantBase || !slices.Equal(got, want) {
			t.Fatalf("got %v + %v, want %v + %v", base, got, wantBase, want)
		}
	})
}

func TestWriterRefusesWhatTheFormatCannotHold(t *testing.T) {
	for _, c := range []struct {
		feature string
		root    trees.Node
		want    string
	}{
		{"two words", trees.Node{Cover: 1}, "white space"},
		{"a", trees.Node{Cover: 1.5}, "tree 0: cover must be a count of rows"},
		{"a", trees.Node{Cover: 1, Categories: []uint32{1}, MissingLeft: true}, "tree 0: a categorical split"},
	} {
		c.root.Left, c.root.Right = 1, 2
		e, err := trees.New([]string{c.feature}, []trees.Tree{{c.root, {}, {}}})
		if err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		if err := e.WriteLightGBM(&out); err == nil || !strings.Contains(err.Error(), c.want) || out.Len() > 0 {
			t.Errorf("got %v and %d bytes, want an error with %q and none", err, out.Len(), c.want)
		}
	}
}

func FuzzReadLightGBM(f *testing.F) {
	f.Add([]byte(small), 1.0)
	for _, d := range damages() {
		f.Add([]byte(strings.Replace(small, d[0], d[1], 1)), math.NaN())
	}
	f.Fuzz(func(t *testing.T, model []byte, v float64) {
		e, err := trees.ReadLightGBM(bytes.NewReader(model))
		if err != nil {
			return
		}
		x := expectFinite(t, e, v)
		var out bytes.Buffer
		if e.WriteLightGBM(&out) == nil && read(t, out.Bytes()).Margin(x) != e.Margin(x) {
			t.Fatal("the margin changed on a round trip")
		}
	})
}
