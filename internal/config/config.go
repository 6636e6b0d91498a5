// Package config reads the YAML file that says how events are screened.
package config

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"latchkey/event"
	"latchkey/scoring"
	"latchkey/scoring/strfraud"
)

// Config is a checked configuration, with its model loaded.
type Config struct {
	Rates       Rates
	Ignore      []string
	PhoneRegion string
	Thresholds  scoring.Thresholds
	Model       *strfraud.Model
	// MaxOutcome is the most that the model may ask for.
	MaxOutcome event.Outcome
	// Version changes when a setting does, and not with comments or layout.
	Version string
}

// Default returns the built-in configuration.
func Default() *Config { return build(defaults(), nil) }

// Load reads a file. An empty path gives [Default].
func Load(path string) (*Config, error) {
	if path == "" {
		return Default(), nil
	}
	text, err := readText(path)
	if err != nil {
		return nil, fmt.Errorf("config: %w", err)
	}
	s, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("config %s: %w", path, err)
	}
	var model *strfraud.Model
	if file := s.Models.StrFraud.File; file != "" {
		if !filepath.IsAbs(file) {
			file = filepath.Join(filepath.Dir(path), file)
		}
		if model, err = loadModel(file); err != nil {
			return nil, fmt.Errorf("config %s: models.str_fraud.file: %w", path, err)
		}
	}
	return build(s, model), nil
}

func loadModel(path string) (*strfraud.Model, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return strfraud.Load(f)
}

// build uses the built-in model if model is nil.
func build(s settings, model *strfraud.Model) *Config {
	rates := newRates(s.Currency, s.Rates)
	if model == nil {
		model = strfraud.Builtin().WithExchangeRate(rates.dollars)
	}
	var ignore []string
	for _, value := range s.Ignore {
		ignore = append(ignore, string(value))
	}
	canonical, _ := json.Marshal(s) // parse lets through nothing that JSON cannot hold
	sum := sha256.Sum256(canonical)
	return &Config{
		Rates: rates, Ignore: ignore, PhoneRegion: s.PhoneRegion, Thresholds: scoring.Thresholds(s.Thresholds),
		Model: model, MaxOutcome: event.Outcome(strings.ToLower(s.Models.StrFraud.MaxOutcome)),
		Version: hex.EncodeToString(sum[:6]),
	}
}
