package mapping

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// Source is a checked mapping. It is safe for concurrent use.
type Source struct {
	Name, Title string
	// Preset names the preset that it is or builds on, or is empty.
	Preset string
	// Topic is the one that serve consumes for it, or empty.
	Topic string
	Kind  codec.Kind

	own      bool // it is Latchkey's own shape
	isPreset bool
	// definition is what was compiled, without the preset's part.
	definition Definition

	columns   map[string][]string // the keys of each name's headers
	recognise []string
	unused    []pattern
	reading   cell.Options
	fraud     *rule
	// outputs has the row's first event, and then those of also.
	outputs []output
}

// output is one event that a row may state.
type output struct {
	when   *rule
	fields map[string]*rule
}

// Definition returns the source as it was written, without what its preset adds.
func (s *Source) Definition() Definition { return s.definition }

// IsOwn reports whether the source is Latchkey's own shape.
func (s *Source) IsOwn() bool { return s.own }

// IsPreset reports whether the source is built in.
func (s *Source) IsPreset() bool { return s.isPreset }

// HasOwnWhen reports whether an operator's when, and not a preset's, passes rows over.
func (s *Source) HasOwnWhen() bool { return s.outputs[0].when != nil && s.outputs[0].when.stated }

// NumbersRows reports whether the source's ids are made of row() and of nothing in the row, and so recur in every file.
func (s *Source) NumbersRows() bool {
	r := s.outputs[0].fields[essential[s.Kind][0]]
	return r != nil && r.expression != nil && r.expression.inputs == nil &&
		strings.Contains(r.spec.Expr, "row(") && !strings.Contains(r.spec.Expr, "digest(")
}

// Own returns Latchkey's own shape for a kind of event.
func Own(k codec.Kind) *Source { return ownSources[k] }

var ownSources = [...]*Source{
	codec.Reservation: {Kind: codec.Reservation, Title: "Latchkey's own reservations", own: true, outputs: []output{{}}},
	codec.Payment:     {Kind: codec.Payment, Title: "Latchkey's own payments", own: true, outputs: []output{{}}},
}

// Fault is an error in a definition. Key is the path to it, as in fields.status.
type Fault struct{ Key, Problem string }

func (f *Fault) Error() string { return f.Key + ": " + f.Problem }

func faultf(key, format string, args ...any) *Fault { return &Fault{key, fmt.Sprintf(format, args...)} }

var legalName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$`)

// compile builds on base, which is the definition's preset or nil.
func compile(def Definition, base *Source, isPreset bool) (*Source, *Fault) {
	s := &Source{outputs: []output{{}}}
	if base != nil {
		*s = *base
		s.outputs = slices.Clone(base.outputs)
	}
	s.Name, s.Title, s.Topic = def.Name, cmp.Or(def.Title, "the source "+def.Name), def.Topic
	s.isPreset, s.definition = isPreset, def
	if isPreset {
		s.Preset = def.Name
	}
	if !legalName.MatchString(def.Name) {
		return nil, faultf("name", "must be up to 64 letters, digits, dots, dashes and underscores, got %.70q", def.Name)
	}
	if fault := cmp.Or(s.setKind(def.Events, base), s.setReading(def)); fault != nil {
		return nil, fault
	}
	s.setColumns(def)
	return s, s.setRules(def)
}

func (s *Source) setKind(events string, base *Source) *Fault {
	kind := slices.Index([]string{codec.Reservation: "reservation", codec.Payment: "payment"}, strings.TrimSuffix(strings.ToLower(events), "s"))
	switch {
	case events == "" && base != nil:
	case kind < 0:
		return faultf("events", "must be reservation or payment, got %.40q", events)
	case base != nil && codec.Kind(kind) != base.Kind:
		return faultf("events", "must be %s, as in the preset %s", base.Kind, base.Name)
	default:
		s.Kind = codec.Kind(kind)
	}
	return nil
}

func (s *Source) setReading(def Definition) *Fault {
	if (cell.Options{DateOrder: def.DateOrder}).Check() != nil {
		return faultf("date_order", "must be dmy or mdy, got %.20q", def.DateOrder)
	} else if (cell.Options{Decimal: def.Decimal}).Check() != nil {
		return faultf("decimal", "must be point or comma, got %.20q", def.Decimal)
	}
	// A spreadsheet may have saved a preset's file in its own way, so a preset only expects an order and a mark.
	if s.isPreset {
		s.reading.UsualOrder, s.reading.UsualDecimal = def.DateOrder, def.Decimal
	} else {
		s.reading.DateOrder, s.reading.Decimal = def.DateOrder, def.Decimal
	}
	if def.Timezone != "" {
		zone, err := time.LoadLocation(def.Timezone)
		if err != nil || def.Timezone == "Local" {
			return faultf("timezone", "must be an IANA time zone, like Europe/Lisbon, got %.40q", def.Timezone)
		}
		s.reading.Location = zone
	}
	return nil
}

// setColumns puts an entry's headers for a column before its preset's.
func (s *Source) setColumns(def Definition) {
	inherited := s.columns
	s.columns = make(map[string][]string, len(inherited)+len(def.Columns))
	maps.Copy(s.columns, inherited)
	for name, headers := range def.Columns {
		var keys []string
		for _, header := range headers {
			keys = append(keys, Key(header))
		}
		s.columns[name] = append(keys, inherited[name]...)
	}
	s.recognise = slices.Concat(s.recognise, def.Recognise)
	s.unused = slices.Clone(s.unused)
	for _, name := range def.Unused {
		s.unused = append(s.unused, newPattern(name))
	}
}

func (s *Source) setRules(def Definition) (fault *Fault) {
	if def.Fraud != nil {
		if s.fraud, fault = s.newRule("fraud", *def.Fraud, flagType); fault != nil {
			return fault
		}
	}
	if s.outputs[0], fault = s.extend(s.outputs[0], "", Also{def.When, def.Fields}); fault != nil {
		return fault
	}
	for i, also := range def.Also {
		key := fmt.Sprintf("also[%d].", i)
		if also.When == nil {
			return faultf(key+"when", "is required")
		}
		next, fault := s.extend(output{}, key, also)
		if fault != nil {
			return fault
		}
		s.outputs = append(s.outputs, next)
	}
	return nil
}

func (s *Source) extend(base output, prefix string, def Also) (o output, fault *Fault) {
	o = output{base.when, make(map[string]*rule, len(base.fields)+len(def.Fields))}
	maps.Copy(o.fields, base.fields)
	if def.When != nil {
		if o.when, fault = s.newRule(prefix+"when", s.withWordsOf(base.when, *def.When), flagType); fault != nil {
			return o, fault
		}
	}
	for _, name := range slices.Sorted(maps.Keys(def.Fields)) {
		key, field, want := prefix+"fields."+name, name, anyType
		if f := FieldNamed(s.Kind, name); f != nil {
			field, want = f.Name, typeOf(f)
		} else if attribute, ok := strings.CutPrefix(name, codec.AttributePrefix); !ok || attribute == "" {
			return o, faultf(key, "a %s has no such field%s", s.Kind, suggestion(s.Kind, name))
		}
		if o.fields[field], fault = s.newRule(key, s.withWordsOf(base.fields[field], def.Fields[name]), want); fault != nil {
			return o, fault
		} else if fault := s.checkConstants(key, field, def.Fields[name]); fault != nil {
			return o, fault
		}
	}
	return o, nil
}

// checkConstants refuses at the start what would else refuse every row.
func (s *Source) checkConstants(key, field string, spec Spec) *Fault {
	f, constants := FieldNamed(s.Kind, field), []*Constant{spec.Value}
	for _, t := range spec.Values {
		constants = append(constants, t.To)
	}
	for _, c := range constants {
		if c == nil || c.Text == "" || f == nil || f.Type != codec.TextField {
			continue
		}
		if _, err := f.Spell(s.Kind, c.Text); err != nil {
			return faultf(key, "%s", strings.TrimPrefix(err.Error(), field+": "))
		}
	}
	return nil
}

func suggestion(k codec.Kind, name string) string {
	if field := Guess(k, name); field == labelHint {
		return "; a label is written as fraud: COLUMN beside fields, and not under it"
	} else if field != "" {
		return "; did you mean " + field + "?"
	}
	return fmt.Sprintf("; latchkey schema %s lists them, and one of your own is written attributes.NAME", k)
}

// options returns how the source's cells are read. What it states holds over a
// flag, which is given for all the files of a command.
func (s *Source) options(flags Options) Options {
	flags.DateOrder, flags.Decimal = cmp.Or(s.reading.DateOrder, flags.DateOrder), cmp.Or(s.reading.Decimal, flags.Decimal)
	flags.Location, flags.UsualOrder = cmp.Or(s.reading.Location, flags.Location), s.reading.UsualOrder
	flags.UsualDecimal = s.reading.UsualDecimal
	return flags
}
