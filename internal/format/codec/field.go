// Package codec turns bytes into events and decisions, and back. It is the
// only package that knows Avro and the schema registry.
//
// Every input format is read the same way: a walker flattens a record into
// named values (guest.email, attributes.country), and a [Draft] maps them by
// name onto an event. That is also how a writer's older or newer schema is
// resolved: what the event lacks is ignored, what the record lacks keeps its
// default.
package codec

import (
	"reflect"
	"strings"
	"time"

	"latchkey/event"
)

// Kind tells the input events apart.
type Kind uint8

// The kinds of input event. Only Latchkey writes the last, reviews and
// guests' steps, which have no layout.
const (
	Reservation Kind = iota
	Payment
	Own
)

func (k Kind) String() string { return [...]string{"reservation", "payment", "supervision"}[k] }

// KindOf returns the kind of e.
func KindOf(e event.Event) Kind {
	switch e.(type) {
	case *event.Payment:
		return Payment
	case *event.ReviewEvent, *event.GuestStep:
		return Own
	}
	return Reservation
}

// Type is what a field holds.
type Type uint8

// The types of a field.
const (
	TextField Type = iota
	IntegerField
	NumberField
	DateField
	TimeField
	groupField
)

// Field describes one field of an input event.
type Field struct {
	Name     string // its path, such as guest.email
	Type     Type
	Required bool

	index []int // its place in the struct
	bit   uint64
}

// Fields lists the fields of a kind of event, apart from its attributes, its
// missing_fields and its fraud_label.
func Fields(k Kind) []Field { return layouts[k].fields }

// AttributePrefix starts the name of a value that is one of the event's attributes.
const AttributePrefix = "attributes."

// layout is the fields of one kind of event, as its struct declares them.
type layout struct {
	event  reflect.Type
	fields []Field
	byName map[string]*Field
}

var layouts = [...]*layout{
	Reservation: newLayout(reflect.TypeFor[event.Reservation]()),
	Payment:     newLayout(reflect.TypeFor[event.Payment]()),
}

func newLayout(t reflect.Type) *layout {
	l := &layout{event: t, byName: map[string]*Field{}}
	l.add("", t, nil)
	for i := range l.fields {
		l.fields[i].bit = 1 << i
		l.byName[l.fields[i].Name] = &l.fields[i]
	}
	return l
}

func (l *layout) add(prefix string, t reflect.Type, parent []int) {
	for i := range t.NumField() {
		name, options, _ := strings.Cut(t.Field(i).Tag.Get("json"), ",")
		f := Field{Name: prefix + name, Required: options == "", index: append(parent[:len(parent):len(parent)], i)}
		switch ft := t.Field(i).Type; ft {
		case reflect.TypeFor[string]():
			f.Type = TextField
		case reflect.TypeFor[int]():
			f.Type = IntegerField
		case reflect.TypeFor[float64]():
			f.Type = NumberField
		case reflect.TypeFor[event.Date]():
			f.Type = DateField
		case reflect.TypeFor[time.Time]():
			f.Type = TimeField
		case reflect.TypeFor[event.Missing](), reflect.TypeFor[bool]():
			continue // These say something about the event, and are neither hashed nor read by rules.
		default:
			l.byName[f.Name] = &Field{Name: f.Name, Type: groupField}
			if ft.Kind() == reflect.Struct {
				l.add(f.Name+".", ft, f.index)
			}
			continue
		}
		l.fields = append(l.fields, f)
	}
}

// notesOf returns what an event says about itself.
func notesOf(e event.Event) (missing *event.Missing, fraudLabel *bool) {
	if p, ok := e.(*event.Payment); ok {
		return &p.Missing, &p.FraudLabel
	}
	r := e.(*event.Reservation)
	return &r.Missing, &r.FraudLabel
}

func attributesOf(e event.Event) *event.Attributes {
	if p, ok := e.(*event.Payment); ok {
		return &p.Attributes
	}
	return &e.(*event.Reservation).Attributes
}
