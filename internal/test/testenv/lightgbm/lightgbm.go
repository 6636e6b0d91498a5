// Package lightgbm runs the real LightGBM, through testenv.Python, as a peer
// for tests.
package lightgbm

import (
	"bytes"
	_ "embed" // for peer.py
	"encoding/binary"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"latchkey/internal/test/testenv"
)

//go:embed peer.py
var script string

const tolerance = 1e-9

// Params are LightGBM's training parameters, by its own names.
type Params map[string]any

// Train returns the text model that LightGBM fits to the rows. The objective
// is binary unless params names another.
func Train(t testing.TB, rows [][]float64, labels []bool, params Params) []byte {
	t.Helper()
	var model string
	call(t, rows, map[string]any{"labels": labels, "params": params}, &model)
	return []byte(model)
}

// A Prediction is LightGBM's answer for some rows.
type Prediction struct {
	Probabilities []float64
	// Contributions holds each row's SHAP values and then the base value.
	Contributions [][]float64
}

// Predict has LightGBM load a text model and score the rows.
func Predict(t testing.TB, model []byte, rows [][]float64) Prediction {
	t.Helper()
	var p Prediction
	call(t, rows, map[string]any{"model": string(model)}, &p)
	return p
}

// A Model is what Agree holds against LightGBM, such as a *trees.Ensemble.
type Model interface {
	Probability(x []float64) float64
	Explain(x []float64) (contributions []float64, base float64)
}

// Agree fails the test unless LightGBM, having loaded the text model, gives
// every row the probability and SHAP values that ours does, to 1e-9.
func Agree(t testing.TB, ours Model, model []byte, rows [][]float64) {
	t.Helper()
	theirs := Predict(t, model, rows)
	for i, x := range rows {
		if got, want := ours.Probability(x), theirs.Probabilities[i]; !(math.Abs(got-want) <= tolerance) {
			t.Fatalf("row %d %v: probability is %v, LightGBM says %v", i, x, got, want)
		}
		contributions, base := ours.Explain(x)
		contributions = append(contributions, base)
		for j, want := range theirs.Contributions[i] {
			if got := contributions[j]; !(math.Abs(got-want) <= tolerance) {
				t.Fatalf("row %d %v: SHAP column %d is %v, LightGBM says %v", i, x, j, got, want)
			}
		}
	}
}

func call(t testing.TB, rows [][]float64, request map[string]any, answer any) {
	t.Helper()
	python := testenv.Python(t)

	// Rows travel as bytes because JSON has no NaN or infinity.
	var packed []byte
	for _, row := range rows {
		for _, v := range row {
			packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(v))
		}
	}
	request["rows"], request["count"] = packed, len(rows)
	input, err := json.Marshal(request)
	if err != nil {
		t.Fatalf("encoding the request to LightGBM: %v", err)
	}

	path := filepath.Join(t.TempDir(), "answer.json")
	cmd := exec.CommandContext(t.Context(), python, "-c", script, path)
	cmd.Stdin = bytes.NewReader(input)
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("running LightGBM: %v\n%s", err, output)
	}
	output, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(output, answer)
	}
	if err != nil {
		t.Fatalf("reading LightGBM's answer: %v", err)
	}
}
