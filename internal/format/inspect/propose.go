package inspect

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/mapping"
)

// proposal is a source that is being guessed from a file's columns and their values.
type proposal struct {
	entry mapping.Definition
	// notes say, by field, what a person should check. A field that has a note and no spec is left to them.
	notes map[string]string

	kind    codec.Kind
	columns []eventfile.Column
	taken   map[string]bool // by column
	byField map[string]eventfile.Column
}

func propose(file string, columns []eventfile.Column) *proposal {
	stay, payment := newProposal(codec.Reservation, file, columns), newProposal(codec.Payment, file, columns)
	stay.completeStay()
	if _, hasDates := stay.entry.Fields["check_in_date"]; hasDates || len(stay.byField) > len(payment.byField) {
		return stay
	}
	payment.completePayment()
	return payment
}

// Propose guesses a source for one kind of event, with what a person should check in it, by field.
func Propose(kind codec.Kind, file string, columns []eventfile.Column) (mapping.Definition, map[string]string) {
	p := newProposal(kind, file, columns)
	if kind == codec.Reservation {
		p.completeStay()
	} else {
		p.completePayment()
	}
	return p.entry, p.notes
}

var notInName = regexp.MustCompile(`[^a-z0-9]+`)

// newProposal maps the columns whose names suggest a field, and whose values bear that out.
func newProposal(kind codec.Kind, file string, columns []eventfile.Column) *proposal {
	stem, _, _ := strings.Cut(strings.ToLower(filepath.Base(file)), ".")
	name := strings.Trim(notInName.ReplaceAllString(stem, "-"), "-")
	p := &proposal{
		entry: mapping.Definition{Name: cmp.Or(name[:min(len(name), 40)], "export"), Events: kind.String(), Fields: map[string]mapping.Spec{}},
		notes: map[string]string{}, kind: kind, columns: columns, taken: map[string]bool{}, byField: map[string]eventfile.Column{},
	}
	// A column of a field's very name comes before one that only resembles it.
	for _, exact := range []bool{true, false} {
		for _, c := range columns {
			field, f := mapping.Guess(kind, c.Name), mapping.FieldNamed(kind, c.Name)
			if _, mapped := p.byField[field]; field != "" && !mapped && (f != nil) == exact && (f == nil || !mapping.Identifies(f)) && p.suits(field, c) {
				p.take(field, c)
			}
		}
	}
	return p
}

func (p *proposal) take(field string, c eventfile.Column) {
	p.taken[c.Name], p.byField[field] = true, c
	spec := mapping.Spec{From: mapping.Names{c.Name}}
	if f := mapping.FieldNamed(p.kind, field); f != nil && f.Type == codec.NumberField && inMinorUnits.MatchString(codec.SnakeCase(c.Name)) {
		spec, p.notes[field] = mapping.Spec{Expr: reference(c.Name) + " / 100"}, "if the currency has two decimals"
	}
	if field == "fraud" {
		p.entry.Fraud = &spec
	} else {
		p.entry.Fields[field] = spec
	}
}

var inMinorUnits = regexp.MustCompile(`(^|_)(cents|minor)$`)

// suits reports whether most of a column's values could be a field's.
func (p *proposal) suits(field string, c eventfile.Column) bool {
	switch f := mapping.FieldNamed(p.kind, field); {
	case f == nil:
		return len(c.Values) <= 4 // a label
	case f.Type == codec.DateField, f.Type == codec.TimeField:
		return mostly(c, func(text string) bool { return cell.IsDate(text) || len(text) == 5 && cell.IsNumber(text) })
	case f.Type != codec.TextField:
		return mostly(c, cell.IsNumber)
	case strings.HasSuffix(field, "email"):
		return mostly(c, isEmail)
	case strings.HasSuffix(field, "status"), field == "event_type":
		return len(c.Values) < eventfile.MaxValues
	}
	return mostly(c, func(text string) bool {
		_, err := mapping.FieldNamed(p.kind, field).Spell(p.kind, text)
		return err == nil || field == "currency" && len(text) <= 4
	})
}

func isEmail(text string) bool { return strings.Contains(text, "@") && !strings.Contains(text, " ") }

// mostly is true of a column without values too.
func mostly(c eventfile.Column, holds func(string) bool) bool {
	var yes, all int
	for _, text := range c.Values {
		if !new(cell.Reader).IsNull(cell.Cell{Text: text}, codec.NumberField) {
			if all++; holds(text) {
				yes++
			}
		}
	}
	return 3*yes >= 2*all
}

// find returns the columns not yet taken whose names, in snake case, match a pattern.
func (p *proposal) find(pattern string) (found []eventfile.Column) {
	names := regexp.MustCompile("^(?:" + pattern + ")$")
	return slices.DeleteFunc(slices.Clone(p.columns), func(c eventfile.Column) bool {
		return p.taken[c.Name] || !names.MatchString(codec.SnakeCase(c.Name))
	})
}

// numbers is find for columns of numbers. It takes them, and returns how an expression names each.
func (p *proposal) numbers(pattern string) (references []string) {
	for _, c := range p.find(pattern) {
		if mostly(c, cell.IsNumber) {
			p.taken[c.Name], references = true, append(references, reference(c.Name))
		}
	}
	return references
}

func (p *proposal) has(field string) bool {
	_, ok := p.entry.Fields[field]
	return ok
}

func (p *proposal) compute(field, expression, note string) {
	p.entry.Fields[field], p.notes[field] = mapping.Spec{Expr: expression}, note
}

func (p *proposal) constant(field, value, note string) {
	p.entry.Fields[field], p.notes[field] = mapping.Spec{Value: &mapping.Constant{Text: value}}, note
}

var (
	plainName = regexp.MustCompile(`^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*$`)
	keywords  = strings.Fields("in not and or matches contains startsWith endsWith let if else true false nil")
)

// reference returns how an expression names a column.
func reference(name string) string {
	if plainName.MatchString(name) && !slices.Contains(keywords, name) {
		return name
	}
	return `column("` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace(name) + `")`
}

// identify gives the rows their ids: a column called id, or else their numbers.
func (p *proposal) identify(field string) {
	if ids := p.find(`(?:data_)?_?(?:id|uuid|key|no|nr|number)`); !p.has(field) && len(ids) > 0 {
		p.take(field, ids[0])
	} else if !p.has(field) {
		p.compute(field, `"`+p.entry.Name+`-" + row()`, "no column is an id, so a row is known by its number: keep the rows in their order")
	}
}

// findEmail takes a column of addresses, whatever it is called.
func (p *proposal) findEmail(field string) {
	for _, c := range p.find(`.*`) {
		if !p.has(field) && len(c.Values) > 0 && mostly(c, isEmail) && slices.ContainsFunc(c.Values, isEmail) {
			p.take(field, c)
			p.notes[field] = "check that this is the guest's address, and not the host's"
		}
	}
}
