package inspect

import (
	"cmp"
	"encoding/json"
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
	// A ledger too has a source, an amount and a date, so those do not make a booking.
	ofStays := slices.ContainsFunc([]string{"check_out_date", "nights", "number_of_guests", "listing_id"}, stay.has)
	if stay.has("check_in_date") || len(stay.byField) > len(payment.byField) && (ofStays || !payment.has("amount")) {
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
	columns = withoutObjects(columns)
	p := &proposal{
		entry: mapping.Definition{Name: cmp.Or(name[:min(len(name), 40)], "export"), Events: kind.String(), Fields: map[string]mapping.Spec{}},
		notes: map[string]string{}, kind: kind, columns: columns, taken: map[string]bool{}, byField: map[string]eventfile.Column{},
	}
	for _, c := range slices.SortedStableFunc(slices.Values(columns), func(a, b eventfile.Column) int { return p.rank(a) - p.rank(b) }) {
		field, f := mapping.Guess(kind, c.Name), mapping.FieldNamed(kind, c.Name)
		switch _, mapped := p.byField[field]; {
		case field == "" || f != nil && mapping.Identifies(f) || !p.suits(field, c):
		case !mapped:
			p.take(field, c)
		case strings.HasSuffix(field, "phone"): // A guest may have given any one of several.
			p.taken[c.Name], p.entry.Fields[field] = true, mapping.Spec{From: append(p.entry.Fields[field].From, c.Name)}
		}
	}
	return p
}

// rank orders the columns that suggest one field: those with values before the empty ones, and among
// them one of the field's very name, and then a listing's id, which holds when the listing is renamed.
func (p *proposal) rank(c eventfile.Column) (rank int) {
	if len(c.Values) == 0 {
		rank = 3
	}
	if mapping.FieldNamed(p.kind, c.Name) != nil {
		return rank
	} else if strings.HasSuffix(codec.SnakeCase(c.Name), "_id") && mapping.Guess(p.kind, c.Name) == "listing_id" {
		return rank + 1
	}
	return rank + 2
}

// withoutObjects leaves out the columns that hold JSON objects. Their members are columns too.
func withoutObjects(columns []eventfile.Column) []eventfile.Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c eventfile.Column) bool {
		return len(c.Values) > 0 && mostly(c, func(text string) bool { return strings.HasPrefix(text, "{") && json.Valid([]byte(text)) }) ||
			len(c.Values) == 0 && slices.ContainsFunc(columns, func(other eventfile.Column) bool { return strings.HasPrefix(other.Name, c.Name+".") })
	})
}

func (p *proposal) take(field string, c eventfile.Column) {
	p.taken[c.Name], p.byField[field] = true, c
	spec := mapping.Spec{From: mapping.Names{c.Name}}
	if f := mapping.FieldNamed(p.kind, field); f != nil && f.Type == codec.NumberField && inMinorUnits.MatchString(codec.SnakeCase(c.Name)) {
		spec, p.notes[field] = mapping.Spec{Expr: reference(c.Name) + " / 100"}, "if the currency has two decimals"
	} else if (field == "amount" || field == "total_price") && mayBeMinorUnits(c) {
		p.notes[field] = "these are whole numbers: if they are cents, write {expr: " + quoted(reference(c.Name)+" / 100") + "}"
	}
	if field == "fraud" {
		p.entry.Fraud = &spec
	} else {
		p.entry.Fields[field] = spec
	}
}

var inMinorUnits = regexp.MustCompile(`(^|_)(cents|minor)$`)

func mayBeMinorUnits(c eventfile.Column) bool {
	isNotWhole := func(text string) bool { return strings.Trim(text, "-0123456789") != "" }
	return !slices.ContainsFunc(c.Values, isNotWhole) && slices.ContainsFunc(c.Values, func(text string) bool { return len(text) > 3 })
}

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
		return len(c.Values) < eventfile.MaxValues && !p.isRegion(field, c)
	}
	return mostly(c, func(text string) bool {
		return mapping.Takes(p.kind, mapping.FieldNamed(p.kind, field), text) || field == "currency" && len(text) <= 4
	})
}

// isRegion tells the state of an address from that of a booking or a payment: few of its
// values are words for a status, and they are many, or stand beside a city or a postal code.
func (p *proposal) isRegion(field string, c eventfile.Column) bool {
	if !slices.Contains([]string{"state", "estado", "stato"}, mapping.Key(c.Name)) {
		return false
	}
	known := 0
	for _, text := range c.Values {
		if meaningOf(text, meaningsOf[field]) != "" {
			known++
		}
	}
	return 3*known < len(c.Values) && (len(c.Values) > 12 || len(p.find(`city|ciudad|cidade|zip(?:_?code)?|post(?:al)?_?code`)) > 0)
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

// findEmail takes a column of addresses, whatever it is called.
func (p *proposal) findEmail(field string) {
	for _, c := range p.find(`.*`) {
		if !p.has(field) && len(c.Values) > 0 && mostly(c, isEmail) && slices.ContainsFunc(c.Values, isEmail) {
			p.take(field, c)
			p.notes[field] = "check that this is the guest's address, and not the host's"
		}
	}
}
