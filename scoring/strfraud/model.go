// Package strfraud is the rental-fraud model: boosted trees over the features
// of package scoring, with reasons from exact SHAP values.
//
// The built-in model is trained on simulated data. docs/reference/model.md says what
// that does and does not show.
package strfraud

//go:generate go run latchkey/internal/offline/builtin/rebuild -out model.txt

import (
	"crypto/sha256"
	_ "embed" // for model.txt
	"encoding/hex"
	"fmt"
	"io"
	"math"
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
	columns []column // in the file's order
	rate    float64
	version string
}

// column is a built-in feature, or else one of the operator's own.
type column struct {
	name    string
	feature scoring.Feature
	own     int // its place among the operator's values, or builtIn
}

const builtIn = -1

// Builtin returns the model that comes with Latchkey. Its amounts are US
// dollars. Each call parses the model anew, so keep the result.
func Builtin() *Model {
	m, err := Load(strings.NewReader(builtin))
	if err != nil {
		panic("strfraud: the embedded model.txt is damaged: " + err.Error())
	}
	return m
}

// BuiltinFile returns the file that [Builtin] reads.
func BuiltinFile() []byte { return []byte(builtin) }

// Load reads a LightGBM text or XGBoost JSON model. Its columns are matched to
// features by name, so it may use any of them in any order. [Model.Own] names
// the rest.
func Load(r io.Reader) (*Model, error) {
	hash := sha256.New()
	ensemble, err := trees.Read(io.TeeReader(r, hash))
	if err == nil {
		_, err = io.Copy(hash, r) // what follows the trees is part of the file too
	}
	if err != nil {
		return nil, fmt.Errorf("reading the %s model: %w", Name, err)
	}
	m := &Model{trees: ensemble, rate: 1, version: hex.EncodeToString(hash.Sum(nil)[:6])}
	own := 0
	for _, name := range ensemble.Features() {
		if f, ok := scoring.Named(name); ok {
			m.columns = append(m.columns, column{name, f, builtIn})
		} else {
			m.columns, own = append(m.columns, column{name: name, own: own}), own+1
		}
	}
	return m, nil
}

// Columns names the model's inputs, in the order of its file.
func (m *Model) Columns() []string { return m.trees.Features() }

// Own names the columns that are no built-in feature, in the order of the file.
// Unless [Model.WithOwn] says otherwise, their values are passed in that order.
func (m *Model) Own() (names []string) {
	for _, c := range m.columns {
		if c.own != builtIn {
			names = append(names, c.name)
		}
	}
	return names
}

// WithOwn returns a copy of m that is passed the operator's values in the order
// of names. A column that is not among them is always missing.
func (m *Model) WithOwn(names []string) *Model {
	bound := *m
	bound.columns = slices.Clone(m.columns)
	for i, c := range bound.columns {
		if c.own == builtIn {
			continue
		}
		if bound.columns[i].own = slices.Index(names, c.name); bound.columns[i].own < 0 {
			bound.columns[i].own = math.MaxInt
		}
	}
	return &bound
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
// feature's range counts as the nearest within it. Of the operator's own values,
// one that is NaN or left out is missing. Up to 128 columns, it does not allocate.
func (m *Model) Probability(v *scoring.Vector, own ...float64) float64 {
	return m.trees.Probability(m.row(make([]float64, 0, 128), v, own))
}

// row appends the values as the trees take them.
func (m *Model) row(row []float64, v *scoring.Vector, own []float64) []float64 {
	for i := range m.columns {
		switch c := &m.columns[i]; {
		case c.own >= len(own):
			row = append(row, math.NaN())
		case c.own != builtIn:
			row = append(row, own[c.own])
		case c.feature.IsAmount():
			row = append(row, c.feature.Clamp(v[c.feature]*m.rate))
		default:
			row = append(row, c.feature.Clamp(v[c.feature]))
		}
	}
	return row
}
