package api_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"latchkey/api"
	"latchkey/internal/screening/config"
)

// spendModel gives the margin -2 up to a spend of 100, 1 above it, and 3 if it is missing.
const spendModel = `tree
version=v4
num_class=1
num_tree_per_iteration=1
label_index=0
max_feature_idx=0
objective=binary sigmoid:1
feature_names=spend
feature_infos=[0:1000]

Tree=0
num_leaves=3
num_cat=0
split_feature=0 0
split_gain=1 1
threshold=100 1e300
decision_type=8 8
left_child=-1 -2
right_child=1 -3
leaf_value=-2 1 3
leaf_weight=1 1 1
leaf_count=1 1 1
internal_value=0 0
internal_weight=3 2
internal_count=3 2
shrinkage=1

end of trees
`

func withOwnFeatures(t *testing.T, models string) api.Options {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"model.txt": spendModel, "config.yaml": `
counters:
  - {name: attempts, events: payment, by: customer_id, window: 1d}
  - {name: spend, events: payment, by: customer_id, aggregate: sum, of: amount, window: 1d}
models: ` + models} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cfg, err := config.Load(filepath.Join(dir, "config.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	opts := options()
	opts.Config = func() *config.Config { return cfg }
	return opts
}

func TestPredictionTakesTheConfigsOwnFeaturesByName(t *testing.T) {
	h := api.New(withOwnFeatures(t, "{str_fraud: {file: model.txt}}"))
	for body, margin := range map[string]float64{
		`{"spend": 0}`: -2, `{"attempts": 500, "spend": 5}`: -2, `{"spend": "250", "nights": 2}`: 1, `{"spend": null}`: 3, ``: 3,
	} {
		var got struct {
			Probability float64 `json:"fraud_probability"`
		}
		_, reply := predict(h, body)
		if json.Unmarshal([]byte(reply), &got) != nil || math.Abs(got.Probability-1/(1+math.Exp(-margin))) > 1e-12 {
			t.Errorf("%s: %s, want the margin %v", body, reply, margin)
		}
	}
	if status, reply := predict(h, `{"spend": "lots", "nights": -1}`); status != 400 || !strings.Contains(reply, `["spend"]`) || !strings.Contains(reply, `["nights"]`) {
		t.Errorf("%d %s", status, reply)
	}
}

func TestMetadataNamesOwnInputsAndTheChallenger(t *testing.T) {
	version := fmt.Sprintf("%x", sha256.Sum256([]byte(spendModel)))[:12]
	for _, name := range []string{"str_fraud", "challenger"} {
		_, reply := call(api.New(withOwnFeatures(t, "{"+name+": {file: model.txt}}")), "GET /metadata", "", nil)
		var got struct {
			Models map[string]struct {
				Version string
				Inputs  []string
				Shadow  bool
			}
		}
		if err := json.Unmarshal([]byte(reply), &got); err != nil {
			t.Fatal(err)
		}
		_, challenged := got.Models["challenger"]
		if m := got.Models[name]; m.Version != version || !slices.Contains(m.Inputs, "spend") || slices.Contains(m.Inputs, "attempts") ||
			m.Shadow != challenged || challenged != (name == "challenger") {
			t.Errorf("with a file for %s: %s", name, reply)
		}
	}
}
