package config

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/nyaruka/phonenumbers"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"latchkey/event"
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
	Thresholds  struct {
		Review float64 `yaml:"review"`
		Flag   float64 `yaml:"flag"`
	} `yaml:"thresholds"`
	Models struct {
		StrFraud struct {
			MaxOutcome event.Outcome `yaml:"max_outcome"`
			File       string        `yaml:"file"`
		} `yaml:"str_fraud"`
		Booking     limited `yaml:"booking"`
		CardKNN     limited `yaml:"card_knn"`
		FraudShield limited `yaml:"fraud_shield"`
	} `yaml:"models"`
	Lists struct {
		DisposableDomains []string `yaml:"disposable_domains"`
		IPThreats         []string `yaml:"ip_threats"`
		RiskyCountries    []string `yaml:"risky_countries"`
	} `yaml:"lists"`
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
	s := settings{Currency: "USD", PhoneRegion: "US"}
	thresholds := scoring.DefaultThresholds()
	s.Thresholds.Review, s.Thresholds.Flag = thresholds.Review, thresholds.Flag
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

func parse(text string) (settings, error) {
	s := defaults()
	if err := checkNesting(text); err != nil {
		return s, err
	}
	file, err := parser.ParseBytes([]byte(text), 0)
	if err != nil {
		return s, located(err)
	}
	docs := slices.DeleteFunc(file.Docs, func(d *ast.DocumentNode) bool { return d.Body == nil })
	if len(docs) == 0 {
		return s, nil
	} else if len(docs) > 1 {
		return s, fmt.Errorf("line %d: a second document; a config has one", docs[1].Body.GetToken().Position.Line)
	}
	if err := yaml.NodeToValue(docs[0].Body, &s, yaml.Strict()); err != nil {
		return s, located(err)
	}
	if key, fault := s.check(); fault != "" {
		return s, fmt.Errorf("%s%s: %s", lineOf(docs[0].Body, key), key, fault)
	}
	return s, nil
}

// checkNesting comes before the parser, whose memory grows with the square of
// the depth. Nesting by indentation is bounded by the file's size.
func checkNesting(text string) error {
	const maxDepth = 32
	brackets := 0
	for i, line := range strings.Split(text, "\n") {
		words := strings.Fields(line)
		dashes := len(words) - len(slices.DeleteFunc(words, func(w string) bool { return w == "-" || w == "?" || w == ":" }))
		for _, r := range line {
			switch r {
			case '[', '{':
				brackets++
			case ']', '}':
				brackets = max(brackets-1, 0)
			}
			if brackets > maxDepth || dashes > 4*maxDepth {
				return fmt.Errorf("line %d: nested deeper than the limit of %d", i+1, maxDepth)
			}
		}
	}
	return nil
}

// located leaves out the excerpt that the YAML package would print, which may
// show addresses from the ignore list.
func located(err error) error {
	if fault, ok := errors.AsType[yaml.Error](err); ok && fault.GetToken() != nil {
		return fmt.Errorf("line %d: %s", fault.GetToken().Position.Line, fault.GetMessage())
	}
	return err
}

func lineOf(root ast.Node, key string) string {
	if path, err := yaml.PathString("$." + key); err == nil {
		if node, err := path.FilterNode(root); err == nil && node != nil {
			return fmt.Sprintf("line %d: ", node.GetToken().Position.Line)
		}
	}
	return ""
}

// check puts codes in capitals, and returns the first key that is wrong.
func (s *settings) check() (key, fault string) {
	s.Currency, s.PhoneRegion = strings.ToUpper(s.Currency), strings.ToUpper(s.PhoneRegion)
	for _, code := range slices.Sorted(maps.Keys(s.Rates)) {
		rate := s.Rates[code]
		if len(code) != 3 {
			return "rates." + code, "must be a currency code of 3 letters"
		} else if !(rate > 0) || math.IsInf(rate, 0) || rate > 1e9 {
			return "rates." + code, fmt.Sprintf("must be a number above 0, up to 1e9, got %v", rate)
		}
		delete(s.Rates, code)
		s.Rates[strings.ToUpper(code)] = rate
	}
	limits := s.limits()
	for _, model := range slices.Sorted(maps.Keys(limits)) {
		limit := limits[model]
		*limit = event.Outcome(strings.ToLower(string(*limit)))
		if !slices.Contains([]event.Outcome{event.Approve, event.Review, event.Flag, event.Decline}, *limit) {
			return "models." + model + ".max_outcome", fmt.Sprintf("must be approve, review, flag or decline, got %.20q", *limit)
		}
	}
	for i, country := range s.Lists.RiskyCountries {
		if s.Lists.RiskyCountries[i] = strings.ToUpper(country); len(country) != 2 {
			return fmt.Sprintf("lists.risky_countries[%d]", i), fmt.Sprintf("must be a country code of 2 letters, got %.20q", country)
		}
	}
	switch t := s.Thresholds; {
	case perDollar[s.Currency] == 0 && (len(s.Currency) != 3 || s.Rates["USD"] == 0):
		return "currency", fmt.Sprintf("must be an ISO 4217 code, got %.20q; for one without a built-in rate, give USD under rates", s.Currency)
	case !phonenumbers.GetSupportedRegions()[s.PhoneRegion]:
		return "phone_region", fmt.Sprintf("must be a country code such as US or PT, got %.20q", s.PhoneRegion)
	case !(t.Review > 0 && t.Review <= 1):
		return "thresholds.review", fmt.Sprintf("must be above 0 and at most 1, got %v", t.Review)
	case !(t.Flag >= t.Review && t.Flag <= 1):
		return "thresholds.flag", fmt.Sprintf("must be from the review threshold, %v, to 1, got %v", t.Review, t.Flag)
	}
	return "", ""
}
