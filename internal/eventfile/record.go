package eventfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/codec"
)

var errNoKind = errors.New("neither a reservation nor a payment: it has no confirmation_code, reservation_id or other required field")

// record collects the values of one JSON or Avro record, because its kind is
// known only once all of them have been seen.
type record struct {
	opts   Options
	dated  [len(kinds)]map[string]codec.Type // the fields that hold a date or a time
	values []namedValue
}

type namedValue struct {
	name string
	codec.Value
}

func newRecord(opts Options) record {
	r := record{opts: opts}
	for _, k := range kinds {
		r.dated[k] = map[string]codec.Type{}
		for _, f := range codec.Fields(k) {
			if f.Type == codec.DateField || f.Type == codec.TimeField {
				r.dated[k][f.Name] = f.Type
			}
		}
	}
	return r
}

func (r *record) reset() { r.values = r.values[:0] }

// add is a [codec.Visitor].
func (r *record) add(name string, v codec.Value) {
	r.values = append(r.values, namedValue{name, v})
}

// size stands in for the encoded size, which an Avro container does not tell.
func (r *record) size() (bytes int) {
	for _, v := range r.values {
		bytes += len(v.Text) + len(v.name)
	}
	return bytes
}

func (r *record) event() (event.Event, error) {
	kind, share := likeliestKind(func(_ codec.Kind, field string) bool {
		return slices.ContainsFunc(r.values, func(v namedValue) bool {
			return v.name == field && (v.Form != codec.Text || strings.TrimSpace(v.Text) != "")
		})
	})
	if share == 0 {
		return nil, errNoKind
	}
	draft := codec.NewDraft(kind)
	for _, v := range r.values {
		if t, ok := r.dated[kind][v.name]; ok && v.Form == codec.Text {
			var err error
			if v.Value, err = r.date(t, strings.TrimSpace(v.Text)); err != nil {
				return nil, fmt.Errorf("%s: %w", v.name, err)
			}
		}
		if kind == codec.Reservation && (v.name == "email" || v.name == "phone") {
			r.opts.Warn(fmt.Sprintf("the field %s is ignored; put it under guest if it should link reservations", v.name))
		}
		draft.Set(v.name, v.Value)
	}
	return draft.Event()
}

// date applies the file's time zone, and reads spellings other than ISO 8601.
// Records may come from many writers, so none settles the order of day and
// month for another: that takes the flag.
func (r *record) date(field codec.Type, text string) (codec.Value, error) {
	if t, err := event.ParseTime(text, r.opts.Location); err == nil && field == codec.TimeField {
		return codec.Value{Form: codec.Time, Time: t}, nil
	} else if err == nil {
		return textValue(text), nil
	}
	d, w := parseDate(text), dayFirst
	if r.opts.DateOrder == "mdy" {
		w = monthFirst
	}
	switch {
	case d.numeric && d.valid != [2]bool{} && r.opts.DateOrder == "":
		return codec.Value{}, fmt.Errorf("%.40q is not an ISO 8601 date: give --date-order dmy or --date-order mdy", text)
	case !d.valid[w]:
		return textValue(text), nil // for the draft to read as a Unix time, or refuse
	case field == codec.DateField:
		return textValue(d.readings[w].iso()), nil
	}
	return codec.Value{Form: codec.Time, Time: d.readings[w].in(r.opts.Location)}, nil
}
