package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// Options say what a file or a record cannot say for itself.
type Options = cell.Options

// Choice is the sources that some input may be read by. Its zero value
// recognises Latchkey's own shape and the presets.
type Choice struct {
	// Catalog's entries are recognised by their columns.
	Catalog Catalog
	// Named, if there are any, are the only sources for their kinds of event.
	Named []*Source
}

// kinds lists payments first, so that a payment exported with its whole
// reservation beside it is read as a payment.
var kinds = [...]codec.Kind{codec.Payment, codec.Reservation}

// Miss says why no source reads a header.
type Miss struct {
	// Source is the nearest, and Lacks the columns that it needs and the header has not.
	Source *Source
	Lacks  []string
	// Share is how much of what it needs is there, from 0 to below 1.
	Share float64
	// hint is for a constant or an expression that was written as a column.
	hint string
}

func (m *Miss) Error() string {
	if m.Source.own {
		return fmt.Sprintf("lacks columns that a %s requires: %s", m.Source.Kind, strings.Join(m.Lacks, ", "))
	}
	return fmt.Sprintf("lacks columns that %s needs: %s%s", m.Source.Title, strings.Join(m.Lacks, ", "), m.hint)
}

// Check returns nil if some source reads the header, and else a [*Miss].
func (c Choice) Check(h *Header) error {
	_, err := c.choose(h)
	return err
}

// choose returns one source, or both of Latchkey's own for a table that mixes them.
func (c Choice) choose(h *Header) ([]*Source, error) {
	var nearest *Miss
	try := func(sources []*Source, isNamed bool) (fitting []*Source) {
		for _, s := range sources {
			if !isNamed && slices.ContainsFunc(c.Named, func(named *Source) bool { return named.Kind == s.Kind }) {
				continue
			}
			switch miss := s.fit(h, isNamed); {
			case miss == nil:
				fitting = append(fitting, s)
			case s.isPreset && !isNamed && !s.resembles(h):
			case nearest == nil || miss.Share > nearest.Share && (isNamed || c.Named == nil):
				nearest = miss
			}
		}
		return fitting
	}
	// Of several that fit, the one that reads most of the columns is meant.
	best := func(sources []*Source) []*Source {
		return []*Source{slices.MaxFunc(sources, func(a, b *Source) int { return cmp.Compare(a.reads(h), b.reads(h)) })}
	}
	if found := try(c.Named, true); found != nil {
		return best(found), nil
	}
	own := try([]*Source{Own(kinds[0]), Own(kinds[1])}, false)
	// An entry must show that it is meant. Over Latchkey's own shape, that takes every column that it names.
	unlikely := func(s *Source) bool {
		return s.reads(h) == 0 || own != nil && slices.ContainsFunc(s.statedRules(), func(r *rule) bool { return s.absent(h, r) != nil })
	}
	if found := try(slices.DeleteFunc(slices.Clone(c.Catalog.entries), unlikely), false); found != nil {
		return best(found), nil
	} else if own != nil {
		return own, nil
	} else if found := try(Presets(), false); found != nil {
		preset := best(found)
		if miss := c.missOver(preset[0], h); miss != nil {
			return nil, miss
		}
		return preset, nil
	}
	return nil, nearest
}

// essential are the fields that no source can do without or assume.
var essential = [...][]string{codec.Reservation: {"confirmation_code", "check_in_date"}, codec.Payment: {"event_id"}}

// fit returns nil if the source can read the header. A source that was named
// need not be recognised, and a record may leave out what is null in it.
func (s *Source) fit(h *Header, isNamed bool) *Miss {
	miss, needed, present := &Miss{Source: s}, 0, 0
	need := func(what string, isThere bool) {
		if needed++; isThere {
			present++
		} else if !slices.Contains(miss.Lacks, what) {
			miss.Lacks = append(miss.Lacks, what)
		}
	}
	if s.own {
		for _, f := range codec.Fields(s.Kind) {
			if f.Required {
				need(f.Name, h.field(&f) != nil || h.isRecord && h.own["missingfields0"] != nil && slices.Contains(omissible, f.Name))
			}
		}
	} else {
		s.needs(h, isNamed, need)
	}
	if miss.Share = float64(present) / float64(needed); miss.Lacks == nil {
		return nil
	}
	miss.hint = s.hintAt(miss.Lacks)
	return miss
}

func (s *Source) needs(h *Header, isNamed bool, need func(what string, isThere bool)) {
	for _, either := range s.recognise {
		if names := strings.Split(either, "|"); !isNamed {
			need(s.spell(names[0]), slices.ContainsFunc(names, func(name string) bool { return h.find(s, name) != nil }))
		}
	}
	rules := s.outputs[0].fields
	for _, field := range essential[s.Kind] {
		r := rules[field]
		if r == nil || !r.stated || h.isRecord {
			need(s.wanted(field), h.field(FieldNamed(s.Kind, field)) != nil || r != nil && s.absent(h, r) == nil)
		}
	}
	for _, r := range s.statedRules() {
		if groups := r.needs(); !h.isRecord {
			absent := s.absent(h, r)
			for _, group := range groups {
				what := strings.Join(group, " or ")
				need(what, !slices.Contains(absent, what))
			}
		}
	}
	if s.Kind == codec.Reservation && rules["check_out_date"] == nil && rules["nights"] == nil {
		need("one for check_out_date or nights", h.own["checkoutdate"] != nil || h.own["nights"] != nil)
	}
}

// wanted names what a field is read from.
func (s *Source) wanted(field string) string {
	if r := s.outputs[0].fields[field]; r != nil && r.spec.From != nil {
		return s.spell(r.spec.From[0])
	}
	return "one for " + field
}

// spell returns the first header that a preset knows a column by.
func (s *Source) spell(name string) string {
	if base := named(Presets(), s.Preset); base != nil && len(base.definition.Columns[name]) > 0 {
		return base.definition.Columns[name][0]
	}
	return name
}

// absent returns the columns that a rule needs and the header lacks.
func (s *Source) absent(h *Header, r *rule) (names []string) {
	for _, group := range r.needs() {
		other := s.outputs[0].fields[group[0]]
		isField := r.expression != nil && other != nil && other != r
		isThere := func(name string) bool { return h.find(s, name) != nil || r.stated && h.holder(s, name) != nil }
		if !isField && !slices.ContainsFunc(group, isThere) {
			names = append(names, strings.Join(group, " or "))
		}
	}
	return names
}

// statedRules returns those that an operator wrote, in a fixed order.
func (s *Source) statedRules() []*rule {
	return slices.DeleteFunc(s.rules(), func(r *rule) bool { return !r.stated })
}

func (s *Source) rules() []*rule {
	rules := []*rule{s.fraud}
	for _, o := range s.outputs {
		rules = append(rules, o.when)
		for _, name := range slices.Sorted(maps.Keys(o.fields)) {
			rules = append(rules, o.fields[name])
		}
	}
	return slices.DeleteFunc(rules, func(r *rule) bool { return r == nil })
}

// reads counts the header's columns that the source's rules name.
func (s *Source) reads(h *Header) int {
	read := map[int]bool{}
	for _, r := range s.rules() {
		for _, name := range slices.Concat(r.needs()...) {
			for _, i := range h.find(s, name) {
				read[i] = true
			}
		}
	}
	return len(read)
}

// ErrUnknownShape is wrapped by the error for input that no source reads.
var ErrUnknownShape = errors.New("latchkey inspect proposes a source for a shape that is not known")
