package trees_test

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"latchkey/scoring/trees"
)

// exported returns a file that testdata/exported/generate.py had the real libraries write.
func exported(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", "exported", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// agree holds a model to what its library said of the file with that name.
func agree(t *testing.T, name, model string) {
	t.Helper()
	var answers map[string]struct {
		Rows          [][]string
		Probabilities []float64
		Contributions [][]float64
	}
	if err := json.Unmarshal([]byte(exported(t, "answers.json")), &answers); err != nil || len(answers[name].Rows) == 0 {
		t.Fatalf("no answers for %s: %v", name, err)
	}
	e, err := trees.Read(strings.NewReader(model))
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range answers[name].Rows {
		x := make([]float64, len(row))
		for j, word := range row {
			x[j], _ = strconv.ParseFloat(word, 64)
		}
		if got, want := e.Probability(x), answers[name].Probabilities[i]; !(math.Abs(got-want) < 1e-6) {
			t.Fatalf("row %v: probability is %v, want %v", row, got, want)
		}
		contributions, base := e.Explain(x)
		for j, got := range append(contributions, base) {
			if want := answers[name].Contributions[i][j]; !(math.Abs(got-want) < 1e-5) {
				t.Fatalf("row %v: SHAP column %d is %v, want %v", row, j, got, want)
			}
		}
	}
}

var usable = []string{"unnamed.json", "dart.json", "pruned.json", "codes.json", "pandas.json", "stopped.json", "pandas.txt"}

func TestExportedModelsScoreAsTheirLibrariesDo(t *testing.T) {
	for _, name := range usable {
		t.Run(name, func(t *testing.T) {
			model := exported(t, name)
			agree(t, name, model)
			var indented bytes.Buffer
			if json.Indent(&indented, []byte(model), "", " ") == nil {
				model = "\n" + indented.String()
			}
			agree(t, name, "\ufeff"+strings.ReplaceAll(model, "\n", "\r\n"))
		})
	}
}

// edited replaces every match, of which there must be one.
func edited(t testing.TB, name, pattern, with string) string {
	t.Helper()
	model := exported(t, name)
	changed := regexp.MustCompile(pattern).ReplaceAllString(model, with)
	if changed == model {
		t.Fatalf("%s has no %s", name, pattern)
	}
	return changed
}

func TestFormsOfEarlierXGBoostsMeanTheSame(t *testing.T) {
	for _, c := range [][3]string{
		{"unnamed.json", `"base_score":"\[(.*?)\]"`, `"base_score":"$1"`},
		{"unnamed.json", `"default_left":\[0`, `"default_left":[false`},
		{"unnamed.json", `"(split_type|categories\w*|feature_names)":\[.*?\],`, ``},
		{"codes.json", `1E-45`, `NaN`},
	} {
		agree(t, c[0], edited(t, c[0], c[1], c[2]))
	}
}

func TestColumnsHaveNamesThatAConfigCanDefine(t *testing.T) {
	for name, want := range map[string]string{
		"unnamed.json": "f0 f1 f2 f3", "dart.json": "lead_time mcc attributes.risk floor", "pandas.txt": "lead_time mcc attributes.risk floor",
	} {
		e, err := trees.Read(strings.NewReader(exported(t, name)))
		if err != nil || strings.Join(e.Features(), " ") != want {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestCodingLeavesTheRowAloneAndCannotBeWritten(t *testing.T) {
	e := read(t, []byte(exported(t, "pandas.txt")))
	x := []float64{1, 7011, 0.5, 3}
	if n := testing.AllocsPerRun(10, func() { e.Margin(x) }); n > 0 || x[1] != 7011 {
		t.Errorf("%v allocations, and the row is now %v", n, x)
	}
	if e.WriteLightGBM(io.Discard) == nil {
		t.Error("the model was written without its categories")
	}
}

// refusals pairs files with what their errors must say.
func refusals(t testing.TB) [][2]string {
	const plain = "unnamed.json"
	return [][2]string{
		{"", "is empty"},
		{"\x80\x04\x95", "pickle"},
		{exported(t, "binary.ubj"), `UBJSON, which XGBoost writes unless the name ends in .json`},
		{exported(t, "dump.json"), `from dump_model`},
		{exported(t, "dump.txt"), `save_model("model.json")`},
		{exported(t, "lightgbm-dump.json"), `save_model("model.txt")`},
		{exported(t, "config.json"), "has no trees"},
		{exported(t, "linear.json"), `booster: only gbtree and dart`},
		{exported(t, "raw.json"), `objective: only binary:logistic is supported, got "binary:logitraw"`},
		{exported(t, "text.json"), `column "mcc" has text categories`},
		{exported(t, "text.txt"), `column "mcc" has text categories`},
		{exported(t, "ordered.txt"), "does not show which columns"},
		{edited(t, "pandas.txt", `\[7011, -3, `, `[`), "does not show which columns"},
		{edited(t, "pandas.txt", `\[7011, -3, `, `[12, -3, `), "12 is listed twice"},
		{exported(t, plain)[:900], "damaged or cut off near byte"},
		{edited(t, plain, `"base_score":".*?"`, `"base_score":"[2E-1,8E-1]"`), "base_score: want one probability"},
		{edited(t, plain, `"num_target":"1"`, `"num_target":"2"`), "num_target"},
		{edited(t, plain, `"num_trees":"3"`, `"num_trees":"4"`), "num_trees"},
		{edited(t, plain, `"num_feature":"4"`, `"num_feature":"2000000000"`), "num_feature: want a whole number"},
		{edited(t, plain, `"num_feature":"4"`, `"num_feature":"1"`), "feature must be from 0 to 0"},
		{edited(t, plain, `"left_children":\[1,`, `"left_children":[0,`), "tree 0: node 0: is reached twice"},
		{edited(t, plain, `"left_children":\[1,`, `"left_children":[99,`), "a child must be"},
		{edited(t, plain, `"left_children":\[1,`, `"left_children":["1",`), "trees/0/left_children/0"},
		{edited(t, plain, `"sum_hessian":\[`, `"sum_hessian":[1,`), "sum_hessian: want"},
		{edited(t, plain, `"split_conditions":\[.*?,`, `"split_conditions":[NaN,`), "threshold is NaN"},
		{edited(t, plain, `,[^,]*\],"split_indices"`, `,-Infinity],"split_indices"`), "must be finite"},
		{edited(t, "dart.json", `"weight_drop":\[`, `"weight_drop":[1,`), "weight_drop: want 3"},
		{edited(t, "stopped.json", `"best_iteration":"`, `"best_iteration":"-`), "best_iteration"},
		{edited(t, "codes.json", `"categories":\[\d+`, `"categories":[2000000000`), "needs categories from 0"},
		{edited(t, "codes.json", `"categories_sizes":\[`, `"categories_sizes":[99`), "outside the list"},
	}
}

func TestWhatCannotBeReadRightlyIsRefusedWithTheCause(t *testing.T) {
	tooMany := [2]string{edited(t, "unnamed.json", `"trees":\[`, `"trees":[`+strings.Repeat("{},", 1<<17)), "more than 131072 items"}
	for _, c := range append(refusals(t), tooMany) {
		if _, err := trees.Read(strings.NewReader(c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %v, want an error with %s", err, c[1])
		}
	}
	if _, err := trees.Read(io.MultiReader(strings.NewReader("{"), endless{})); err == nil || !strings.Contains(err.Error(), "64 MiB") {
		t.Errorf("endless JSON gave %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range usable {
		f.Add([]byte(exported(f, name)), 12.0)
	}
	for _, c := range refusals(f) {
		f.Add([]byte(c[0]), math.NaN())
	}
	f.Fuzz(func(t *testing.T, model []byte, v float64) {
		e, err := trees.Read(bytes.NewReader(model))
		if err != nil {
			return
		}
		expectFinite(t, e, v)
	})
}

// expectFinite scores and explains a row that is all v, and returns it.
func expectFinite(t *testing.T, e *trees.Ensemble, v float64) []float64 {
	t.Helper()
	x := slices.Repeat([]float64{v}, len(e.Features()))
	contributions, sum := e.Explain(x)
	for _, c := range contributions {
		sum += c
	}
	if p := e.Probability(x); !(p >= 0 && p <= 1) || math.IsNaN(sum) || math.IsInf(sum, 0) {
		t.Fatalf("probability %v, contributions %v", p, contributions)
	}
	return x
}
