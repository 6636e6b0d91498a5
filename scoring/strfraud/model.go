// Package strfraud is the rental-fraud model: boosted trees over the features
// of package scoring, with reasons from exact SHAP values.
//
// The built-in model is trained on simulated data. docs/model.md says what
// that does and does not show.
package strfraud

//go:generate go run latchkey/internal/builtin/rebuild -out model.txt

import (
	"crypto/sha256"
	_ "embed" // for model.txt
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strings"

	"latchkey/scoring"
	"latchkey/scoring/trees"
)

// Name is what decisions and the config call this model.
const Name = "str_fraud"

//go:embed model.txt
var builtin string

// Model is immutable, and so safe for concurrent use.
type Model struct {
	trees   *trees.Ensemble
	columns []scoring.Feature // in the file's order, each at most once
	rate    float64
	version string
}

// Builtin returns the model that comes with Latchkey. Its amounts are US
// dollars. Each call parses the model anew, so keep the result.
func Builtin() *Model {
	m, err := Load(strings.NewReader(builtin))
	if err != nil {
		panic("strfraud: the embedded model.txt is damaged: " + err.Error())
	}
	return m
}

// Load reads a LightGBM text model. Its columns are matched to features by
// name, so it may use any of them in any order.
func Load(r io.Reader) (*Model, error) {
	hash := sha256.New()
	ensemble, err := trees.ReadLightGBM(io.TeeReader(r, hash))
	if err == nil {
		_, err = io.Copy(hash, r) // what follows the trees is part of the file too
	}
	if err != nil {
		return nil, fmt.Errorf("reading the %s model: %w", Name, err)
	}
	m := &Model{trees: ensemble, rate: 1, version: hex.EncodeToString(hash.Sum(nil)[:6])}
	for _, name := range ensemble.Features() {
		f, ok := scoring.Named(name)
		if !ok {
			return nil, fmt.Errorf("reading the %s model: column %q is not a feature that Latchkey knows", Name, name)
		}
		if slices.Contains(m.columns, f) {
			return nil, fmt.Errorf("reading the %s model: column %q appears twice", Name, name)
		}
		m.columns = append(m.columns, f)
	}
	return m, nil
}

// WithExchangeRate returns a copy of m for amounts in a currency of which one
// unit is worth the given dollars. It replaces any earlier rate.
func (m *Model) WithExchangeRate(dollars float64) *Model {
	converted := *m
	converted.rate = dollars
	return &converted
}

// Version returns the first 12 hex digits of the SHA-256 of the model's file.
func (m *Model) Version() string { return m.version }

// Probability returns the unrounded probability of fraud. A value outside its
// feature's range counts as the nearest within it. It does not allocate.
func (m *Model) Probability(v *scoring.Vector) float64 {
	var space scoring.Vector
	return m.trees.Probability(m.row(v, &space))
}

// row returns v as the trees take it, stored in space.
func (m *Model) row(v, space *scoring.Vector) []float64 {
	for i, f := range m.columns {
		x := v[f]
		if f.IsAmount() {
			x *= m.rate
		}
		space[i] = f.Clamp(x)
	}
	return space[:len(m.columns)]
}
