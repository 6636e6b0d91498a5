package config

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"latchkey/event"
	"latchkey/internal/format/mapping"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
	"latchkey/scoring/strfraud"
)

const maxFileSize = 1 << 20

// settings is the file as it is written.
type settings struct {
	Currency    string             `yaml:"currency"`
	Rates       map[string]float64 `yaml:"rates"`
	Ignore      []verbatim         `yaml:"ignore"`
	PhoneRegion string             `yaml:"phone_region"`
	Thresholds  thresholds         `yaml:"thresholds"`
	Models      struct {
		StrFraud struct {
			MaxOutcome event.Outcome `yaml:"max_outcome"`
			File       string        `yaml:"file"`
		} `yaml:"str_fraud"`
		Challenger struct {
			File       string     `yaml:"file"`
			Thresholds thresholds `yaml:"thresholds"`
		} `yaml:"challenger"`
		Booking     limited `yaml:"booking"`
		CardKNN     limited `yaml:"card_knn"`
		FraudShield limited `yaml:"fraud_shield"`
	} `yaml:"models"`
	Lists struct {
		DisposableDomains []string `yaml:"disposable_domains"`
		IPThreats         []string `yaml:"ip_threats"`
		TorExits          []string `yaml:"tor_exits" json:",omitempty"`
		IPDatabases       []string `yaml:"ip_databases" json:",omitempty"`
		RiskyCountries    []string `yaml:"risky_countries"`
	} `yaml:"lists"`
	Watchlists []watchlistSettings       `yaml:"watchlists" json:",omitempty"`
	Counters   []rules.CounterDefinition `yaml:"counters"`
	Features   []rules.FeatureDefinition `yaml:"features"`
	Rules      []rules.RuleDefinition    `yaml:"rules"`
	Training   Training                  `yaml:"training"`
	Sources    []mapping.Definition      `yaml:"sources" json:",omitempty"`

	root ast.Node // nil for an empty file
}

type thresholds struct {
	Review float64 `yaml:"review"`
	Flag   float64 `yaml:"flag"`
}

// challengerThresholds are the live model's, unless it has its own.
func (s *settings) challengerThresholds() thresholds {
	own := s.Models.Challenger.Thresholds
	return thresholds{cmp.Or(own.Review, s.Thresholds.Review), cmp.Or(own.Flag, s.Thresholds.Flag)}
}

type limited struct {
	MaxOutcome event.Outcome `yaml:"max_outcome"`
}

// limits returns where each model's max_outcome is, by the model's name.
func (s *settings) limits() map[string]*event.Outcome {
	m := &s.Models
	return map[string]*event.Outcome{
		strfraud.Name: &m.StrFraud.MaxOutcome, booking.Name: &m.Booking.MaxOutcome,
		cardknn.Name: &m.CardKNN.MaxOutcome, fraudshield.Name: &m.FraudShield.MaxOutcome,
	}
}

// verbatim is a scalar as it was typed. YAML would take a phone number for an
// integer, and drop its plus or read it as octal.
type verbatim string

func (v *verbatim) UnmarshalYAML(node ast.Node) error {
	if _, ok := node.(ast.ScalarNode); !ok {
		return fmt.Errorf("line %d: must be an address, a phone, a card, a device or an IP address", node.GetToken().Position.Line)
	}
	*v = verbatim(node.GetToken().Value)
	return nil
}

func defaults() settings {
	s := settings{Currency: "USD", PhoneRegion: "US", Thresholds: thresholds(scoring.DefaultThresholds())}
	s.Models.StrFraud.MaxOutcome, s.Models.Booking.MaxOutcome = event.Flag, event.Flag
	s.Models.CardKNN.MaxOutcome, s.Models.FraudShield.MaxOutcome = event.Approve, event.Approve
	return s
}

// readText reads UTF-8, or UTF-16 with a byte-order mark.
func readText(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(f, unicode.BOMOverride(transform.Nop)), maxFileSize+1))
	switch {
	case err != nil:
		return "", err
	case len(text) > maxFileSize:
		return "", fmt.Errorf("%s is over the limit of 1 MiB", path)
	case !utf8.Valid(text):
		return "", fmt.Errorf("%s is not UTF-8 text; save it as UTF-8", path)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(string(text)), nil
}

// decode makes an error of the YAML library's panic at a !!str where a list is expected.
func decode(root ast.Node, s *settings) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("a value could not be read; look for a !!str where a list is expected")
		}
	}()
	return yaml.NodeToValue(root, s, yaml.Strict())
}

func parse(text string) (settings, error) {
	s := defaults()
	if err := checkNesting(text); err != nil {
		return s, err
	} else if err := checkTags(text); err != nil {
		return s, err
	}
	file, err := parser.ParseBytes([]byte(text), 0)
	if err != nil {
		return s, located(err, text)
	}
	docs := slices.DeleteFunc(file.Docs, func(d *ast.DocumentNode) bool { return d.Body == nil })
	if len(docs) == 0 {
		return s, nil
	} else if len(docs) > 1 {
		return s, fmt.Errorf("line %d: a second document; a config has one", docs[1].Body.GetToken().Position.Line)
	}
	if err := decode(docs[0].Body, &s); err != nil {
		return s, located(err, text)
	}
	s.root = docs[0].Body
	if key, fault := s.check(); fault != "" {
		return s, faultf(key, "%s", fault)
	}
	return s, nil
}

// faultf returns an error that Load gives the key's line.
func faultf(key, format string, args ...any) error {
	return &rules.Fault{Key: key, Problem: fmt.Sprintf(format, args...)}
}
