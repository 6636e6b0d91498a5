package upload

import (
	"encoding/json"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/inspect"
	"latchkey/internal/format/mapping"
)

// Field is one of an event's fields, and where it comes from.
type Field struct {
	Name string
	// From is a column's name, or says in words how the value is had. It is empty if nothing gives one.
	From string
	// Column is set if the field is that one column.
	Column *eventfile.Column
	// Filled is how many events have a value in it.
	Filled int
	// Needed says that no row can be read until the field has a column.
	Needed bool
	// Note says what to check.
	Note string
	// Meanings are the values that the field can have, if they are few, and Words what its column has.
	Meanings []string
	Words    []Word
}

// Word is a value in a column. Meaning is empty if the field cannot hold it.
type Word struct{ Text, Meaning string }

var meanings = map[string][]string{
	"status":       {event.StatusConfirmed, event.StatusCanceled, event.StatusInquiry},
	"event_source": {event.SourceStripe, event.SourceAdyen, event.SourceOther},
	"event_type":   {event.TypeCharge, event.TypeAuthorization, event.TypeRefund, event.TypeDispute, event.TypeChargeback},
	"event_status": {event.StatusSuccess, event.StatusFailure, event.StatusInfo, event.StatusWarning},
}

const numberedRows = "no column is an id, so a row is known by the file's name and its number. " +
	"Another file of that name overwrites these, so choose a column if one is unique"

func (p *Preview) field(def mapping.Definition, of codec.Field) Field {
	spec := specOf(def, of.Name)
	f := Field{Name: of.Name, From: p.origin(of.Name, def.Fields[of.Name]), Meanings: meanings[of.Name]}
	if found := p.read(of.Name); found != nil {
		f.Filled = found.Filled
	}
	if strings.Contains(def.Fields[of.Name].Expr, "row()") {
		f.Note = numberedRows
	} else if f.From != "" && !strings.HasPrefix(p.Notes[of.Name], "add to its values") {
		f.Note = p.Notes[of.Name]
	}
	switch of.Name {
	case "confirmation_code", "check_in_date":
		f.Needed = f.From == ""
	case "event_id":
		f.Needed = f.From == "" && p.Kind == codec.Payment
	case "check_out_date":
		f.Needed = f.From == "" && p.origin("nights", def.Fields["nights"]) == ""
	}
	// A named source that does not fit the header has no shape to say which of a preset's columns are there.
	f.Needed = f.Needed && (def.Preset == "" || len(p.Shapes) > 0)
	if i := slices.IndexFunc(p.Columns, func(c eventfile.Column) bool { return c.Name == f.From }); i >= 0 && spec.Expr == "" {
		f.Column = &p.Columns[i]
		if f.Meanings != nil {
			f.Words = translate(p.Kind, of, spec, f.Column.Values)
		}
	}
	return f
}

func (p *Preview) read(field string) *inspect.Field {
	for _, shape := range p.Shapes {
		if i := slices.IndexFunc(shape.Fields, func(f *inspect.Field) bool { return f.Field == field }); i >= 0 {
			return shape.Fields[i]
		}
	}
	return nil
}

// origin falls back on what is written, for a source that could not be bound to the file.
func (p *Preview) origin(field string, written mapping.Spec) string {
	switch found := p.read(field); {
	case found != nil:
		return found.From
	case written.Value != nil:
		return "always " + written.Value.Text
	}
	return written.Expr + strings.Join(written.From, ", else ")
}

// specOf returns the entry's spec for a field, or else its preset's.
func specOf(def mapping.Definition, field string) mapping.Spec {
	spec, stated := def.Fields[field]
	if preset, err := (mapping.Catalog{}).Find(def.Preset); !stated && err == nil {
		return preset.Definition().Fields[field]
	}
	return spec
}

// translate has the engine itself look each word up, by way of a field that holds any text.
func translate(kind codec.Kind, field codec.Field, spec mapping.Spec, texts []string) (words []Word) {
	probe := compiled(mapping.Definition{Name: "words", Events: "payment", Fields: map[string]mapping.Spec{
		"event_id": {Value: &mapping.Constant{Text: "e"}}, "processor_message": {From: mapping.Names{"word"}, Values: spec.Values},
	}})
	reader := mapping.NewReader(probe[0], mapping.Options{})
	for _, text := range texts {
		word := Word{Text: text}
		record, _ := json.Marshal(map[string]string{"word": text}) // Text always encodes.
		if events, err := reader.JSON(record); err == nil && len(events) == 1 {
			if meaning, err := field.Spell(kind, events[0].(*event.Payment).ProcessorMessage); err == nil {
				word.Meaning = meaning
			}
		}
		words = append(words, word)
	}
	return words
}
