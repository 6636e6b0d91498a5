package mapping

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// getter takes a value from a row. Its error may be a doubt.
type getter func(*row) (cell.Cell, error)

// binding is a source bound to one header.
type binding struct {
	source *Source
	header *Header
	reader *cell.Reader
	used   []bool // by column
	warn   func(string)

	outputs []boundOutput
	fraud   getter
	// extras are the columns that every event of a row gets as they are: its attributes, mostly.
	extras []boundField
	// unnamed are a table's columns without a header.
	unnamed []int
	// unused names the columns that no field reads, and that the source does not list as such.
	unused []string
}

type boundOutput struct {
	when   getter
	fields []boundField
	// These point into fields, and may be nil.
	currency, checkIn, checkOut, nights *boundField
	// applies is false if the header has none of the columns that when reads.
	applies bool
}

type boundField struct {
	*codec.Field
	get getter
	// from says in words where the value comes from.
	from string
	// isExtra says that the field is no field of the event's, and so has no type.
	isExtra bool
}

func (o *boundOutput) field(name string) *boundField {
	if i := slices.IndexFunc(o.fields, func(f boundField) bool { return f.Name == name }); i >= 0 {
		return &o.fields[i]
	}
	return nil
}

// assumed are the values of required fields that a source says nothing of.
var assumed = map[string]string{"status": "CONFIRMED", "event_source": "other", "event_type": "charge", "event_status": "success"}

func bind(s *Source, h *Header, opts Options, dialect cell.Dialect) (*binding, error) {
	b := &binding{source: s, header: h, reader: cell.NewReader(s.options(opts), dialect), used: make([]bool, len(h.names)), warn: opts.Warn}
	if s.fraud != nil {
		b.fraud, _ = b.rule(s.fraud, nil, nil)
	} else if label := h.own[Key(codec.FraudLabelName)]; label != nil {
		b.fraud = b.columns(label)
	}
	// Every rule is bound before any column is read by its name, so that none is taken for two things.
	mapped := make([]map[string]boundField, len(s.outputs))
	for i, o := range s.outputs {
		rules := map[string]*rule{}
		maps.Copy(rules, s.outputs[0].fields)
		maps.Copy(rules, o.fields)
		mapped[i] = b.rules(rules)
		b.outputs = append(b.outputs, boundOutput{})
		if o.when != nil {
			when, from := b.rule(o.when, rules, nil)
			b.outputs[i] = boundOutput{when: when, applies: from != ""}
		}
	}
	named, err := b.named()
	if err != nil {
		return nil, err
	}
	for i := range b.outputs {
		o := &b.outputs[i]
		o.fields = b.merge(mapped[i], named, opts.Warn)
		if f := o.field("card_provider"); f != nil && !s.own {
			f.get = translated(f.get, cardBrands)
		}
		o.currency, o.checkIn, o.checkOut, o.nights = o.field("currency"), o.field("check_in_date"), o.field("check_out_date"), o.field("nights")
	}
	return b, b.bindExtras(opts.Warn)
}

// rules has an entry without words for a field that is mapped to no value.
func (b *binding) rules(rules map[string]*rule) map[string]boundField {
	bound := map[string]boundField{}
	for name, r := range rules {
		f := boundField{Field: FieldNamed(b.source.Kind, name)}
		if f.isExtra = strings.HasPrefix(name, codec.AttributePrefix); f.isExtra {
			f.Field = &codec.Field{Name: name}
		}
		if f.get, f.from = b.rule(r, rules, []string{name}); f.from != "" || r.isEmpty() {
			bound[name] = f
		}
	}
	return bound
}

// rule returns no words if the header has none of the rule's columns. within
// lists the fields whose expressions have led to it.
func (b *binding) rule(r *rule, rules map[string]*rule, within []string) (get getter, from string) {
	switch {
	case r.isEmpty():
		return constant(cell.Cell{}), ""
	case r.spec.Value != nil:
		return constant(r.spec.Value.cell()), "always " + r.spec.Value.Text
	case r.expression != nil:
		getters, reads := make([]getter, len(r.expression.inputs)), []string{}
		for i, in := range r.expression.inputs {
			var source string
			if getters[i], source = b.input(in.name, rules, within); source != "" && !slices.Contains(reads, source) {
				reads = append(reads, source)
			}
		}
		if get, from = r.expression.bind(getters), r.spec.Expr; len(reads) == 0 && len(getters) > 0 {
			from = ""
		} else if !r.stated && len(reads) > 0 {
			from = "computed from " + strings.Join(reads, ", ")
		}
	default:
		var found []int
		for _, name := range r.spec.From {
			found = append(found, b.header.find(b.source, name)...)
		}
		get, from = b.columns(found), b.list(found)
		for _, name := range r.spec.From {
			if inner := b.embedded(name); inner != nil {
				get, from = either(get, inner), strings.TrimPrefix(from+", else "+name, ", else ")
			}
		}
		if r.values != nil && len(found) > 1 {
			get = either(b.listedNamesake(found, r.values), get)
		}
	}
	if r.values != nil {
		get = translated(get, r.values)
	}
	return get, from
}

func translated(get getter, values *translator) getter {
	translate := values.remembering()
	return func(r *row) (cell.Cell, error) {
		c, err := get(r)
		return translate(c), err
	}
}

// listedNamesake tells apart columns with the header of the first, as when Estado
// is both a guest's state and a booking's status: it gives the value that is listed.
func (b *binding) listedNamesake(found []int, values *translator) getter {
	namesakes := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return b.header.names[i] != b.header.names[found[0]] })
	return func(r *row) (cell.Cell, error) {
		for _, i := range namesakes {
			if i < len(r.cells) && values.translate(r.cells[i]) != r.cells[i] {
				return r.cells[i], nil
			}
		}
		return cell.Cell{}, nil
	}
}

// input takes a name for a column, or else for another field of the source.
func (b *binding) input(name string, rules map[string]*rule, within []string) (getter, string) {
	found := b.header.find(b.source, name)
	if r := rules[name]; found == nil && r != nil && !slices.Contains(within, name) && len(within) < maxReferences {
		get, from := b.rule(r, rules, append(slices.Clip(within), name))
		if from != "" {
			from = name
		}
		return get, from
	} else if inner := b.embedded(name); inner != nil {
		return inner, name
	}
	return b.columns(found), b.list(found)
}

// maxReferences is how many fields may in turn be computed from one another.
const maxReferences = 4

func constant(c cell.Cell) getter { return func(*row) (cell.Cell, error) { return c, nil } }

// columns gives the first of the columns that has a value.
func (b *binding) columns(found []int) getter {
	for _, i := range found {
		b.used[i] = true
	}
	return func(r *row) (c cell.Cell, _ error) {
		for n, i := range found {
			if i >= len(r.cells) || r.cells[i].Blank() {
				continue
			}
			if c = r.cells[i]; n == len(found)-1 || !r.reader.IsNull(c, codec.TextField) {
				break
			}
		}
		return c, nil
	}
}

func (b *binding) list(found []int) string {
	var names []string
	for _, i := range found {
		if name := b.header.names[i]; !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if slices.Equal(names, []string{""}) {
		return "the record's envelope"
	}
	return strings.Join(names, ", else ")
}

// named binds the columns that bear a field's name and that no rule has taken.
func (b *binding) named() (map[string]boundField, error) {
	bound, fields := map[string]boundField{}, codec.Fields(b.source.Kind)
	for i := range fields {
		f := &fields[i]
		found := slices.DeleteFunc(slices.Clone(b.header.field(f)), func(i int) bool { return b.used[i] || b.isListedUnused(i) || !b.means(f, i) })
		if len(found) > 1 && !b.header.isRecord {
			return nil, b.twice(f.Name, found[0], found[1])
		} else if len(found) > 0 {
			bound[f.Name] = boundField{Field: f, get: b.columns(found), from: b.list(found)}
		}
	}
	return bound, nil
}

// means reports whether a column that bears a field's name is that field. For
// the names that say which reservation a row is, that holds only in Latchkey's
// own shape; there, a record must spell them as it spells its required fields.
func (b *binding) means(f *codec.Field, column int) bool {
	switch {
	case !Identifies(f):
		return true
	case !b.source.own:
		return f.Name == "id" && b.source.Preset == "" && b.source.outputs[0].fields["confirmation_code"] == nil
	}
	required := map[codec.Kind]string{codec.Reservation: "confirmation_code", codec.Payment: "event_type"}[b.source.Kind]
	return !b.header.isRecord || b.header.names[column] == f.Name || !slices.Contains(b.header.names, required)
}

func (b *binding) twice(field string, i, j int) error {
	i, j = min(i, j), max(i, j)
	return fmt.Errorf("has two columns for %.80s: %.40q (column %d) and %.40q (column %d)", field, b.header.names[i], i+1, b.header.names[j], j+1)
}

// merge lets a column of a field's name stand in where the mapping gives nothing.
func (b *binding) merge(mapped, named map[string]boundField, warn func(string)) (fields []boundField) {
	for _, f := range codec.Fields(b.source.Kind) {
		first, isMapped := mapped[f.Name]
		second, isNamed := named[f.Name]
		switch value, isAssumed := assumed[f.Name]; {
		case isMapped && first.from == "":
		case isMapped && isNamed:
			fields = append(fields, boundField{Field: first.Field, get: either(first.get, second.get), from: first.from + ", else " + second.from})
		case isMapped:
			fields = append(fields, first)
		case isNamed:
			fields = append(fields, second)
		case isAssumed && !b.source.own && b.source.outputs[0].fields[f.Name] == nil:
			fields = append(fields, boundField{Field: &f, get: constant(cell.Cell{Text: value}), from: "always " + value})
			if f.Name != "event_source" {
				warn(fmt.Sprintf("%s does not map %s, so it is taken to be %s in every row", b.source.Title, f.Name, value))
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(mapped)) {
		if f := mapped[name]; f.isExtra && f.from != "" {
			fields = append(fields, f)
		}
	}
	return fields
}

func either(first, second getter) getter {
	return func(r *row) (cell.Cell, error) {
		if c, err := first(r); err != nil || !c.Blank() {
			return c, err
		}
		return second(r)
	}
}
