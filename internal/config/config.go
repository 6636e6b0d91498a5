// Package config reads the YAML file that says how events are screened.
package config

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"path/filepath"

	"latchkey/event"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/scoring/fraudshield"
	"latchkey/scoring/strfraud"
)

// Config is a checked configuration, with its models and lists loaded.
type Config struct {
	Rates          Rates
	Ignore         []string
	PhoneRegion    string
	Thresholds     scoring.Thresholds
	Model          *strfraud.Model
	Shield         *fraudshield.Model
	Lists          *booking.Lists
	RiskyCountries []string
	// MaxOutcome is the most that each model may ask for, by its name.
	MaxOutcome map[string]event.Outcome
	// Version changes when a setting or a file that it names does, and not with
	// comments or layout.
	Version string
}

// Default returns the built-in configuration.
func Default() *Config {
	cfg, err := build(defaults(), "")
	if err != nil {
		panic(err) // It names no file, and only a file can fail.
	}
	return cfg
}

// Load reads a file. An empty path gives [Default].
func Load(path string) (*Config, error) {
	if path == "" {
		return Default(), nil
	}
	text, err := readText(path)
	if err != nil {
		return nil, fmt.Errorf("config: %w", err)
	}
	var cfg *Config
	s, err := parse(text)
	if err == nil {
		cfg, err = build(s, filepath.Dir(path))
	}
	if err != nil {
		return nil, fmt.Errorf("config %s: %w", path, err)
	}
	return cfg, nil
}

func build(s settings, dir string) (cfg *Config, err error) {
	cfg = &Config{
		Rates: newRates(s.Currency, s.Rates), PhoneRegion: s.PhoneRegion, Thresholds: scoring.Thresholds(s.Thresholds),
		Shield: fraudshield.Builtin(), RiskyCountries: s.Lists.RiskyCountries, MaxOutcome: map[string]event.Outcome{},
	}
	for _, value := range s.Ignore {
		cfg.Ignore = append(cfg.Ignore, string(value))
	}
	for model, limit := range s.limits() {
		cfg.MaxOutcome[model] = *limit
	}
	f := files{dir, sha256.New()}
	if cfg.Model, err = f.model(&s, cfg.Rates); err != nil {
		return nil, err
	}
	if cfg.Lists, err = f.lists(&s); err != nil {
		return nil, err
	}
	if err := json.NewEncoder(f.sum).Encode(s); err != nil {
		return nil, err
	}
	cfg.Version = hex.EncodeToString(f.sum.Sum(nil)[:6])
	return cfg, nil
}
