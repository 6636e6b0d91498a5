// Package rules compiles what an operator defines in the config: counters,
// derived features and rules. Their expressions are expr-lang's, type-checked
// when they are compiled. docs/guides/rules.md describes the language.
package rules

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/scoring"
)

// The most of each that a config may define.
const maxCounters, maxFeatures, maxRules = 100, 500, 1000

// Definitions are the config's sections, as they are written.
type Definitions struct {
	Counters []CounterDefinition `yaml:"counters"`
	Features []FeatureDefinition `yaml:"features"`
	Rules    []RuleDefinition    `yaml:"rules"`
}

// FeatureDefinition is a number derived from fields, features and counters.
type FeatureDefinition struct {
	Name  string `yaml:"name"`
	Value string `yaml:"value"`
}

// RuleDefinition asks for an outcome when a condition holds.
type RuleDefinition struct {
	Name    string `yaml:"name"`
	When    string `yaml:"when"`
	Outcome string `yaml:"outcome"`
	Mode    string `yaml:"mode"`
	Reason  string `yaml:"reason"`
}

// Locale is the settings that the values of fields depend on.
type Locale struct {
	// Convert returns an amount in the base currency, or false if it has no rate.
	Convert func(amount float64, currency string) (float64, bool)
	// Rates changes whenever Convert does.
	Rates       string
	PhoneRegion string
}

// Fault is a definition that cannot be used.
type Fault struct {
	Key     string // such as rules[2].when
	Problem string
}

func (f *Fault) Error() string { return f.Key + ": " + f.Problem }

func faultf(key, format string, args ...any) *Fault { return &Fault{key, fmt.Sprintf(format, args...)} }

// Book is compiled definitions. It is safe for concurrent use once nothing more is added.
//
// The operator's own features are the counters, then the derived features,
// then the fields that a model takes as they are.
type Book struct {
	Counters []Counter
	Rules    []*Rule

	locale  Locale
	own     []string
	derived []*expression // for own[len(Counters):]
	events  bool
}

// Rule is a compiled rule.
type Rule struct {
	Name    string
	When    string
	Outcome event.Outcome
	// Shadow rules are recorded on the decision, and change nothing.
	Shadow bool
	// Reason is the text that a decision gives for it.
	Reason string

	when *expression
}

// Matches reports whether the rule's condition holds.
func (r *Rule) Matches(f *Facts) bool { return r.when.holds(f) }

// Compile checks the definitions. Its error is a [*Fault].
func Compile(defs Definitions, locale Locale) (*Book, error) {
	b := &Book{locale: locale}
	if fault := cmp.Or(
		atMost("counters", len(defs.Counters), maxCounters),
		atMost("features", len(defs.Features), maxFeatures),
		atMost("rules", len(defs.Rules), maxRules),
	); fault != nil {
		return nil, fault
	}
	if err := each("counters", defs.Counters, b.addCounter); err != nil {
		return nil, err
	}
	if err := each("features", defs.Features, b.addFeature); err != nil {
		return nil, err
	}
	if err := each("rules", defs.Rules, b.addRule); err != nil {
		return nil, err
	}
	return b, nil
}

func atMost(section string, n, limit int) *Fault {
	if n > limit {
		return faultf(section, "%d are over the limit of %d", n, limit)
	}
	return nil
}

func each[T any](section string, defs []T, add func(T) *Fault) error {
	for i, def := range defs {
		if fault := add(def); fault != nil {
			return &Fault{fmt.Sprintf("%s[%d].%s", section, i, fault.Key), fault.Problem}
		}
	}
	return nil
}

var (
	featureName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,63}$`)
	ruleName    = regexp.MustCompile(`^[\pL\pN][\pL\pN _.:-]{0,63}$`)
)

// claim names one of the operator's own features.
func (b *Book) claim(name string) *Fault {
	_, builtIn := scoring.Named(name)
	switch {
	case !featureName.MatchString(name):
		return faultf("name", "must be up to 64 letters, digits and underscores, starting with a letter, got %.70q", name)
	case slices.Contains(b.own, name):
		return faultf("name", "%s is defined twice", name)
	case builtIn:
		return faultf("name", "%s is a built-in feature", name)
	case isReserved(name):
		return faultf("name", "%s is an event's field, or a word of the language", name)
	}
	b.own = append(b.own, name)
	return nil
}

func (b *Book) addFeature(def FeatureDefinition) *Fault {
	value, err := b.compile(def.Value, numberType)
	if err != nil {
		return &Fault{"value", err.Error()}
	}
	b.derived = append(b.derived, value)
	return b.claim(def.Name)
}

func (b *Book) addRule(def RuleDefinition) *Fault {
	r := &Rule{
		Name: def.Name, When: strings.TrimSpace(def.When), Outcome: event.Outcome(strings.ToLower(def.Outcome)),
		Shadow: strings.EqualFold(def.Mode, "shadow"), Reason: cmp.Or(strings.TrimSpace(def.Reason), "matched the rule "+def.Name),
	}
	switch {
	case !ruleName.MatchString(r.Name):
		return faultf("name", "must be up to 64 letters, digits, spaces and the marks _ . : -, got %.70q", r.Name)
	case slices.ContainsFunc(b.Rules, func(other *Rule) bool { return other.Name == r.Name }):
		return faultf("name", "%s is defined twice", r.Name)
	case r.Outcome.Compare(event.Approve) < 0:
		return faultf("outcome", "must be approve, review, flag or decline, got %.20q", def.Outcome)
	case !r.Shadow && def.Mode != "" && !strings.EqualFold(def.Mode, "live"):
		return faultf("mode", "must be live or shadow, got %.20q", def.Mode)
	case len(r.Reason) > 300:
		return faultf("reason", "is over the limit of 300 bytes")
	}
	var err error
	if r.when, err = b.compile(def.When, flagType); err != nil {
		return &Fault{"when", err.Error()}
	}
	b.Rules = append(b.Rules, r)
	return nil
}

func (b *Book) compile(source string, want valueType) (*expression, error) {
	e, err := compile(source, want, b.scope())
	if err == nil {
		b.events = b.events || slices.ContainsFunc(e.inputs, func(in input) bool { return in.ofEvent })
	}
	return e, err
}

// Offer makes sure that a model can have a column of that name. A field that
// holds a number becomes one of the operator's own features.
func (b *Book) Offer(name string) error {
	if _, builtIn := scoring.Named(name); builtIn || slices.Contains(b.own, name) {
		return nil
	}
	in, err := b.scope().find(name, numberType)
	if err != nil {
		return err
	} else if in.holds != numberType {
		return fmt.Errorf("%s holds %s, and a model takes numbers; derive one under features", name, in.holds)
	}
	b.own, b.derived, b.events = append(b.own, name), append(b.derived, &expression{inputs: []input{in}}), true
	return nil
}

// Own names the operator's own features, in the order of [Facts.Own].
func (b *Book) Own() []string { return b.own[:len(b.own):len(b.own)] }

// ReadsEvents reports whether [Facts] need their events.
func (b *Book) ReadsEvents() bool { return b.events || len(b.Counters) > 0 }

// Derive appends to f.Own, which holds the counters, the other features.
func (b *Book) Derive(f *Facts) {
	for _, value := range b.derived {
		f.Own = append(f.Own, value.number(f))
	}
}

// Facts are what expressions are evaluated on. They are not safe for concurrent use.
type Facts struct {
	Features *scoring.Vector
	// Missing names those among Features that have no value.
	Missing []string
	// Own holds the operator's own features. NaN is a missing value.
	Own []float64
	// Reservation and Payment may be nil.
	Reservation *event.Reservation
	Payment     *event.Payment
	// Zone is the IANA name of the listing's time zone, or empty for UTC.
	Zone      string
	Countries Countries
}

func finite(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}
