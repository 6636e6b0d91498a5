package codec

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"latchkey/event"
)

// Draft builds an event from named values.
type Draft struct {
	layout *layout
	event  reflect.Value // a pointer to the struct
	given  uint64        // the bits of the fields that were set
	// strict keeps a record from excusing its own required fields, as REST does.
	strict bool
	// unknown, unless it is nil, is given the values that the event has no field for.
	unknown Visitor
	err     error
}

// The names by which a record says something about itself. Earlier releases
// ignored them, so a value that does not fit is ignored still.
const (
	MissingName    = "missing_fields"
	FraudLabelName = "fraud_label"
)

// NewDraft starts an empty event.
func NewDraft(k Kind) *Draft {
	return &Draft{layout: layouts[k], event: reflect.New(layouts[k].event)}
}

// Set is a [Visitor]. It ignores a name that the event does not have, and null
// or blank text, which stands for a missing value.
func (d *Draft) Set(name string, v Value) {
	if v.Form == Text {
		v.Text = strings.TrimSpace(v.Text)
	}
	if v.Form == Null || v.Form == Text && v.Text == "" {
		return
	}
	var err error
	if f, ok := d.layout.byName[name]; ok {
		err = d.setField(f, v)
	} else if attribute, ok := strings.CutPrefix(name, AttributePrefix); ok {
		err = d.setAttribute(attribute, v)
	} else if !d.strict {
		d.setNote(name, v)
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
	if missing, _ := notesOf(d.Partial()); missing.Has(f.Name) {
		*missing = slices.DeleteFunc(slices.Clone(*missing), func(name string) bool { return name == f.Name })
	}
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

// setNote takes the items of missing_fields, each named by its place, and fraud_label.
func (d *Draft) setNote(name string, v Value) {
	missing, fraudLabel := notesOf(d.Partial())
	switch {
	case name == FraudLabelName:
		*fraudLabel = v.Text == "true"
	case strings.HasPrefix(name, MissingName+".") && v.Form == Text:
		*missing = append(*missing, v.Text)
	case d.unknown != nil && name != MissingName:
		d.unknown(name, v)
	}
}

// Excuse lets the event go without those of the named fields that it has not been given.
func (d *Draft) Excuse(fields ...string) {
	missing, _ := notesOf(d.Partial())
	for _, name := range fields {
		if d.layout.byName[name] != nil && !d.Has(name) {
			*missing = append(*missing, name)
		}
	}
}

// Has reports whether a field has been given a value.
func (d *Draft) Has(field string) bool { return d.given&d.layout.byName[field].bit != 0 }

// Partial returns the event as it stands, neither checked nor normalized.
func (d *Draft) Partial() event.Event { return d.event.Interface().(event.Event) }

func (d *Draft) setAttribute(name string, v Value) error {
	attribute, err := v.attribute()
	if err != nil {
		return err
	}
	attributes := attributesOf(d.Partial())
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
	e := d.Partial()
	missing, _ := notesOf(e)
	for i := range d.layout.fields {
		if f := &d.layout.fields[i]; f.Required && d.given&f.bit == 0 && !missing.Has(f.Name) {
			return nil, fmt.Errorf("%s: is required", f.Name)
		}
	}
	if err := e.Normalize(); err != nil {
		return nil, err
	}
	return e, nil
}
