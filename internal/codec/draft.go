package codec

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"latchkey/event"
)

// Draft builds an event from named values.
type Draft struct {
	layout *layout
	event  reflect.Value // a pointer to the struct
	given  uint64        // the bits of the fields that were set
	err    error
}

// NewDraft starts an empty event.
func NewDraft(k Kind) *Draft {
	return &Draft{layout: layouts[k], event: reflect.New(layouts[k].event)}
}

// Set is a [Visitor]. It ignores a name that the event does not have, and
// blank text, which stands for a missing value.
func (d *Draft) Set(name string, v Value) {
	if v.Form == Text {
		if v.Text = strings.TrimSpace(v.Text); v.Text == "" {
			return
		}
	}
	var err error
	if f, ok := d.layout.byName[name]; ok {
		err = d.setField(f, v)
	} else if attribute, ok := strings.CutPrefix(name, AttributePrefix); ok {
		err = d.setAttribute(attribute, v)
	}
	if err != nil && d.err == nil {
		d.err = fmt.Errorf("%.80s: %w", name, err)
	}
}

func (d *Draft) setField(f *Field, v Value) (err error) {
	if f.Type == groupField {
		if v.Form != Object {
			// The value is not quoted: a guest given as text is a name.
			return ErrNotObject
		}
		return nil
	}
	d.given |= f.bit
	field := d.event.Elem().FieldByIndex(f.index)
	switch f.Type {
	case TextField:
		*field.Addr().Interface().(*string), err = v.text()
	case NumberField:
		*field.Addr().Interface().(*float64), err = v.number()
	case TimeField:
		*field.Addr().Interface().(*time.Time), err = v.instant()
	case IntegerField:
		var n int64
		n, err = v.integer()
		field.SetInt(n)
	case DateField:
		var date string
		date, err = v.date()
		field.SetString(date)
	}
	return err
}

func (d *Draft) setAttribute(name string, v Value) error {
	attribute, err := v.attribute()
	if err != nil {
		return err
	}
	attributes := attributesOf(d.event.Interface().(event.Event))
	if *attributes == nil {
		*attributes = event.Attributes{}
	}
	(*attributes)[name] = attribute
	return nil
}

// Event returns the normalized event, or an error naming the first field
// that is missing or wrong.
func (d *Draft) Event() (event.Event, error) {
	if d.err != nil {
		return nil, d.err
	}
	for i := range d.layout.fields {
		if f := &d.layout.fields[i]; f.Required && d.given&f.bit == 0 {
			return nil, fmt.Errorf("%s: is required", f.Name)
		}
	}
	e := d.event.Interface().(event.Event)
	if err := e.Normalize(); err != nil {
		return nil, err
	}
	return e, nil
}
