// Package config reads the YAML file that says how events are screened.
package config

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/mapping"
	"latchkey/internal/screening/drift"
	"latchkey/internal/screening/rules"
	"latchkey/internal/signals/contact"
	"latchkey/internal/signals/watchlist"
	"latchkey/scoring"
	"latchkey/scoring/fraudshield"
	"latchkey/scoring/strfraud"
)

// Config is a checked configuration, with its models and lists loaded.
type Config struct {
	Rates       Rates
	Ignore      []string
	PhoneRegion string
	Thresholds  scoring.Thresholds
	// Model and Challenger take the operator's own features in the order of Book.Own.
	Model *strfraud.Model
	// Profile describes what Model was trained on. It is nil if its file does not say.
	Profile *drift.Profile
	// Challenger runs in shadow beside Model. It may be nil.
	Challenger           *strfraud.Model
	ChallengerThresholds scoring.Thresholds
	Shield               *fraudshield.Model
	Lists                *contact.Lists
	RiskyCountries       []string
	// Watchlists are all that can be searched, and Screened those that every reservation is held to.
	Watchlists, Screened watchlist.Set
	// MaxOutcome is the most that each model may ask for, by its name.
	MaxOutcome map[string]event.Outcome
	// Book holds the counters, the derived features and the rules, those for the block and allow lists included.
	Book     *rules.Book
	Training Training
	Sources  mapping.Catalog
	// Blank is set for a file that is empty, as a failed copy leaves it.
	Blank bool
	// Version changes when a setting or a file that it names does, and not with
	// comments or layout.
	Version string
}

// ReadsEvents reports whether deciding needs a reservation's events, and not only what is summed up of them.
func (c *Config) ReadsEvents() bool { return c.Book.ReadsEvents() || len(c.Screened) > 0 }

// Default returns the built-in configuration.
func Default() *Config {
	cfg, err := build(defaults(), &files{sum: sha256.New()})
	if err != nil {
		panic(err) // It names no file and defines nothing.
	}
	return cfg
}

// Load reads a file. An empty path gives [Default].
func Load(path string) (*Config, error) {
	cfg, _, err := LoadStamped(path)
	return cfg, err
}

// LoadStamped is [Load] for a caller that watches for changes. Even with an
// error, the stamps cover the files that it read or tried to.
func LoadStamped(path string) (*Config, Stamps, error) {
	if path == "" {
		return Default(), nil, nil
	}
	f := &files{dir: filepath.Dir(path), sum: sha256.New(), stamps: Stamp(path)}
	text, err := readText(path)
	if err != nil {
		return nil, f.stamps, fmt.Errorf("config: %w", err)
	}
	var cfg *Config
	s, err := parse(text)
	if err == nil {
		cfg, err = build(s, f)
	}
	if fault, ok := errors.AsType[*rules.Fault](err); ok {
		err = fmt.Errorf("%s%w", lineOf(s.root, fault.Key), err)
	}
	if err != nil {
		return nil, f.stamps, fmt.Errorf("config %s: %w", path, err)
	}
	cfg.Blank = strings.TrimSpace(text) == ""
	return cfg, f.stamps, nil
}

func build(s settings, f *files) (cfg *Config, err error) {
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
	if cfg.Book, err = s.book(cfg.Rates); err != nil {
		return nil, err
	}
	if cfg.Training, err = s.Training.resolve(cfg.Book); err != nil {
		return nil, err
	}
	if cfg.Sources, err = s.sources(); err != nil {
		return nil, err
	}
	if err := f.models(&s, cfg); err != nil {
		return nil, err
	}
	if cfg.Lists, err = f.lists(&s); err != nil {
		return nil, err
	}
	if cfg.Watchlists, err = f.watchlists(s.Watchlists); err != nil {
		return nil, err
	}
	cfg.Screened = cfg.Watchlists.Screened()
	if err := json.NewEncoder(f.sum).Encode(s); err != nil {
		return nil, err
	}
	cfg.Version = hex.EncodeToString(f.sum.Sum(nil)[:6])
	return cfg, nil
}
