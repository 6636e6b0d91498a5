// Package fraudshield sorts a transaction into one of three classes of risk,
// with a random forest over seven inputs.
//
// The forest is trained on random inputs labelled by a table of points, so it
// knows that table and nothing of real fraud. See docs/reference/fraud-shield.md.
package fraudshield

//go:generate go run latchkey/internal/offline/builtin/shield -out forest.bin

import (
	"crypto/sha256"
	_ "embed" // for forest.bin
	"encoding/hex"
	"slices"
	"strconv"

	"latchkey/scoring/trees"
)

// Name is what decisions and the config call this model.
const Name = "fraud_shield"

//go:embed forest.bin
var builtin string

// Class is a verdict. A greater one is graver.
type Class int

// The classes.
const (
	Safe Class = iota
	Manual
	Fraud
)

// String returns the name that the HTTP route gives to the class.
func (c Class) String() string {
	switch c {
	case Safe:
		return "TRANSACCION_SEGURA" //nolint:misspell // Spanish
	case Manual:
		return "REVISION_MANUAL"
	case Fraud:
		return "FRAUDE_PROBABLE"
	}
	return "Class(" + strconv.Itoa(int(c)) + ")"
}

// Prediction is the forest's vote.
type Prediction struct {
	// Class is the most probable one, and of equals the graver.
	Class Class
	// Probabilities is indexed by Class, and sums to 1.
	Probabilities [3]float64
}

// Model is immutable, and so safe for concurrent use.
type Model struct {
	forest  *trees.Forest
	version string
}

// Builtin returns the model that comes with Latchkey. Each call parses the
// model anew, so keep the result.
func Builtin() *Model {
	file := []byte(builtin)
	forest, err := trees.DecodeForest(file)
	if err != nil {
		panic("fraudshield: the embedded forest.bin is damaged: " + err.Error())
	}
	classes := []string{Safe.String(), Manual.String(), Fraud.String()}
	if !slices.Equal(forest.Features(), Inputs()) || !slices.Equal(forest.Classes(), classes) {
		panic("fraudshield: the embedded forest.bin has other inputs or classes: run go generate")
	}
	sum := sha256.Sum256(file)
	return &Model{forest, hex.EncodeToString(sum[:6])}
}

// Version returns the first 12 hex digits of the SHA-256 of the model's file.
func (m *Model) Version() string { return m.version }

// Predict classifies a transaction. A value outside its Range counts as the
// nearest within it, and NaN as the least. It does not allocate.
func (m *Model) Predict(in Input) Prediction {
	var p Prediction
	row := in.row()
	m.forest.Probabilities(row[:], p.Probabilities[:])
	for class := Manual; class <= Fraud; class++ {
		if p.Probabilities[class] >= p.Probabilities[p.Class] {
			p.Class = class
		}
	}
	return p
}
