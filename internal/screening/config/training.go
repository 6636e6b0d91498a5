package config

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"latchkey/internal/screening/rules"
	"latchkey/scoring"
)

// The kinds of example.
const (
	Reservations = "reservation"
	Payments     = "payment"
)

// Training says what a model is trained on.
type Training struct {
	// Events is Reservations for an example of each reservation, or Payments for
	// one of each charge and authorization.
	Events string `yaml:"events"`
	// Features names the columns. Decisions carry each one: see [scoring.Input].
	Features []string `yaml:"features"`

	// The trainer has its own default for each of these that is nil. They are
	// left out of the config's version unless they are set.
	Rounds          *int     `yaml:"rounds" json:",omitempty"`
	LearningRate    *float64 `yaml:"learning_rate" json:",omitempty"`
	Leaves          *int     `yaml:"leaves" json:",omitempty"`
	MinExamples     *int     `yaml:"min_examples" json:",omitempty"`
	L2              *float64 `yaml:"l2" json:",omitempty"`
	FeatureFraction *float64 `yaml:"feature_fraction" json:",omitempty"`
	Refit           *bool    `yaml:"refit" json:",omitempty"`
	// Monotone gives columns a direction, as [scoring.Feature.Direction] does.
	Monotone map[string]int `yaml:"monotone" json:",omitempty"`
}

// resolve fills in the defaults, and has the book compute the fields that are named.
func (t Training) resolve(book *rules.Book) (Training, error) {
	if t.Events = cmp.Or(strings.ToLower(t.Events), Reservations); t.Events != Reservations && t.Events != Payments {
		return t, faultf("training.events", "must be reservation or payment, got %.20q", t.Events)
	}
	if len(t.Features) == 0 {
		for f := range scoring.Features() {
			t.Features = append(t.Features, f.String())
		}
		if t.Features = append(t.Features, book.Own()...); t.Events == Payments {
			t.Features = append(t.Features, "amount")
		}
	}
	for i, name := range t.Features {
		key := fmt.Sprintf("training.features[%d]", i)
		if err := book.Offer(name); err != nil {
			return t, faultf(key, "%v", err)
		} else if slices.Contains(t.Features[:i], name) {
			return t, faultf(key, "%s is listed twice", name)
		}
	}
	return t, t.checkTrainer()
}

func (t Training) checkTrainer() error {
	for _, name := range slices.Sorted(maps.Keys(t.Monotone)) {
		if !slices.Contains(t.Features, name) {
			return faultf("training.monotone", "%.70q is not among training.features", name)
		} else if direction := t.Monotone[name]; direction < -1 || direction > 1 {
			return faultf("training.monotone."+name, "must be 1, -1 or 0, got %d", direction)
		}
	}
	return cmp.Or(
		within("training.rounds", t.Rounds, 1, 5000),
		within("training.learning_rate", t.LearningRate, 0.001, 1),
		within("training.leaves", t.Leaves, 2, 128),
		within("training.min_examples", t.MinExamples, 1, 1_000_000),
		within("training.l2", t.L2, 0, 10_000),
		within("training.feature_fraction", t.FeatureFraction, 0.01, 1),
	)
}

func within[T int | float64](key string, value *T, least, most T) error {
	if value == nil || *value >= least && *value <= most {
		return nil
	}
	return faultf(key, "must be from %v to %v, got %v", least, most, *value)
}

// LoadToTrain is [Load] for a run that will write a model to out. The config may
// name that file before it exists, and is then loaded as if it did not: awaited is true.
func LoadToTrain(path, out string) (cfg *Config, awaited bool, err error) {
	cfg, refused := Load(path)
	if _, err := os.Stat(out); refused == nil || out == "" || !errors.Is(err, os.ErrNotExist) {
		return cfg, false, refused
	}
	text, err := readText(path)
	if err != nil {
		return nil, false, refused
	}
	s, err := parse(text)
	if err != nil {
		return nil, false, refused
	}
	f := &files{dir: filepath.Dir(path), sum: sha256.New(), stamps: Stamp(path)}
	for _, file := range []*string{&s.Models.StrFraud.File, &s.Models.Challenger.File} {
		if *file != "" && f.leadsTo(*file, out) {
			*file, awaited = "", true
		}
	}
	if !awaited {
		return nil, false, refused
	}
	if cfg, err = build(s, f); err != nil {
		return nil, false, fmt.Errorf("config %s: %w", path, err)
	}
	return cfg, true, nil
}

// leadsTo reports whether a name in the config is that of a file, which need not exist.
func (f *files) leadsTo(name, file string) bool {
	if !filepath.IsAbs(name) {
		name = filepath.Join(f.dir, name)
	}
	named, errNamed := os.Stat(filepath.Dir(name))
	folder, errFolder := os.Stat(filepath.Dir(file))
	return errNamed == nil && errFolder == nil && os.SameFile(named, folder) && filepath.Base(name) == filepath.Base(file)
}
