package codec

import (
	"maps"
	"reflect"
	"strings"

	"latchkey/event"
)

// ParseJSON reads an event from a JSON object, with some text fields given
// apart from it, which replace its own.
func ParseJSON(k Kind, body []byte, fields map[string]string) (event.Event, error) {
	draft := NewDraft(k)
	draft.strict = true
	if err := WalkJSON(body, draft.Set); err != nil {
		return nil, err
	}
	for name, text := range fields {
		draft.Set(name, Value{Form: Text, Text: text})
	}
	return draft.Event()
}

// Amend returns a draft that starts as a copy of a normalized event.
func Amend(base event.Event) *Draft {
	d := NewDraft(KindOf(base))
	d.event.Elem().Set(reflect.ValueOf(base).Elem())
	d.given, d.strict = ^uint64(0), true
	attributes := attributesOf(d.Partial())
	*attributes = maps.Clone(*attributes)
	return d
}

// Patch returns a copy of a reservation with the fields that a JSON object
// gives. Null leaves a field as it is, and blank text clears it.
func Patch(base *event.Reservation, body []byte) (*event.Reservation, error) {
	d := Amend(base)
	err := WalkJSON(body, func(name string, v Value) {
		if v.Form == Text && strings.TrimSpace(v.Text) == "" {
			d.clear(name)
		} else {
			d.Set(name, v)
		}
	})
	if err != nil {
		return nil, err
	}
	_, err = d.Event()
	return d.Partial().(*event.Reservation), err
}

func (d *Draft) clear(name string) {
	if f, ok := d.layout.byName[name]; ok && f.Type != groupField {
		d.event.Elem().FieldByIndex(f.index).SetZero()
		d.given &^= f.bit
	} else if attribute, ok := strings.CutPrefix(name, AttributePrefix); ok {
		delete(*attributesOf(d.Partial()), attribute)
	}
}
