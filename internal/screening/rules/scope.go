package rules

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"latchkey/internal/format/codec"
	"latchkey/scoring"
)

// scope is the names that an expression may use.
type scope struct {
	locale   Locale
	kinds    []codec.Kind // whose fields; the first wins a name that both have
	features bool
	own      []string
}

func (b *Book) scope() scope {
	return scope{locale: b.locale, kinds: []codec.Kind{codec.Payment, codec.Reservation}, features: true, own: b.Own()}
}

// find returns the input of a name. An attribute, which has no type of its own,
// is read as the one that is wanted.
func (s scope) find(name string, want valueType) (input, error) {
	if in, ok := s.lookUp(name, want); ok {
		return in, nil
	}
	if _, ok := scoring.Named(name); ok {
		return input{}, fmt.Errorf("%s is a feature, and a counter sees only the fields of the event that it counts", name)
	}
	if _, ok := countryInput(name); ok {
		return input{}, fmt.Errorf("%s is looked up for a decision, and a counter sees only the fields of the event that it counts", name)
	}
	problem := fmt.Sprintf("%.70q is no feature, counter or field", name)
	if !s.features {
		problem = fmt.Sprintf("%.70q is no field of a %s", name, s.kinds[0])
	}
	switch near := nearest(name, s.names()); {
	case near != "":
		return input{}, fmt.Errorf("%s; did you mean %s?", problem, near)
	case name == "null":
		return input{}, errors.New("there is no null; write missing(x)")
	case featureName.MatchString(name):
		return input{}, fmt.Errorf("%s; text needs quotes, a feature must be defined before it is used, and a column of your own is attributes.%s", problem, name)
	}
	return input{}, errors.New(problem)
}

func (s scope) lookUp(name string, want valueType) (input, bool) {
	if f, ok := scoring.Named(name); ok && s.features {
		return featureInput(f), true
	}
	if in, ok := countryInput(name); ok && s.features {
		return in, true
	}
	if i := slices.Index(s.own, name); i >= 0 && !strings.HasPrefix(name, codec.AttributePrefix) {
		return input{name: name, holds: numberType, number: func(f *Facts) float64 { return f.Own[i] }}, true
	}
	kinds, field := s.kinds, name
	for _, kind := range s.kinds {
		if rest, ok := strings.CutPrefix(name, kind.String()+"."); ok {
			kinds, field = []codec.Kind{kind}, rest
		}
	}
	var found []input
	for _, kind := range kinds {
		if in, ok := fieldInput(kind, field, want, s.locale); ok {
			in.name, in.ofEvent = name, true
			found = append(found, in)
		}
	}
	switch len(found) {
	case 0:
		return input{}, false
	case 1:
		return found[0], true
	}
	return found[0].or(found[1]), true
}

func featureInput(feature scoring.Feature) input {
	needsBooking := feature.NeedsBooking()
	return input{name: feature.String(), holds: numberType, number: func(f *Facts) float64 {
		if needsBooking && (f.Features[scoring.HasBookingData] == 0 || slices.Contains(f.Missing, feature.String())) {
			return math.NaN()
		}
		return f.Features[feature]
	}}
}

func (s scope) names() []string {
	names := slices.Clone(s.own)
	for _, kind := range s.kinds {
		for _, field := range codec.Fields(kind) {
			names = append(names, field.Name)
		}
	}
	if s.features {
		names = append(names, ipCountry, phoneCountry)
		for f := range scoring.Features() {
			names = append(names, f.String())
		}
	}
	return names
}

// nearest returns the name that a mistyped one most likely stands for, or "".
func nearest(typed string, names []string) (best string) {
	if len(typed) > 100 {
		return ""
	}
	least := min((len(typed)+1)/3, 3) + 1
	for _, name := range names {
		if strings.HasSuffix(name, "."+typed) {
			return name
		}
		if distance := levenshtein.ComputeDistance(strings.ToLower(typed), strings.ToLower(name)); distance < least {
			best, least = name, distance
		}
	}
	return best
}

// isReserved reports whether an expression would not take the name for a feature's.
func isReserved(name string) bool {
	fields := scope{kinds: []codec.Kind{codec.Payment, codec.Reservation}}
	return name == ipCountry || name == phoneCountry ||
		slices.ContainsFunc(fields.names(), func(field string) bool { return strings.HasPrefix(field+".", name+".") }) ||
		slices.Contains(builtins, name) || slices.ContainsFunc(functions, func(f function) bool { return f.name == name }) ||
		slices.Contains(strings.Fields(`payment reservation attributes true false nil and or not in if else let
			matches contains startsWith endsWith`), name)
}
