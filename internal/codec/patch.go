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
	return build(k, func(visit Visitor) error {
		err := WalkJSON(body, visit)
		for name, text := range fields {
			visit(name, Value{Form: Text, Text: text})
		}
		return err
	})
}

// Patch returns a copy of a reservation with the fields that a JSON object
// gives. Null leaves a field as it is, and blank text clears it.
func Patch(base *event.Reservation, body []byte) (*event.Reservation, error) {
	r := *base
	r.Attributes = maps.Clone(r.Attributes)
	d := &Draft{layout: layouts[Reservation], event: reflect.ValueOf(&r), given: ^uint64(0)}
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
	return &r, err
}

func (d *Draft) clear(name string) {
	if f, ok := d.layout.byName[name]; ok && f.Type != groupField {
		d.event.Elem().FieldByIndex(f.index).SetZero()
		d.given &^= f.bit
	} else if attribute, ok := strings.CutPrefix(name, AttributePrefix); ok {
		delete(*attributesOf(d.event.Interface().(event.Event)), attribute)
	}
}
