package codec

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"latchkey/event"
)

// Payload is one record without its framing: a JSON object, or Avro with its
// writer's schema.
type Payload struct {
	body []byte
	avro *schema // nil for JSON
}

// JSONPayload returns the payload of a JSON object, which has not been checked.
func JSONPayload(object []byte) Payload { return Payload{body: object} }

// IsAvro reports whether the payload is Avro, whose bytes need no decoding from base64.
func (p Payload) IsAvro() bool { return p.avro != nil }

// ErrWrongTopic is wrapped by the error for a sound event of the other kind.
var ErrWrongTopic = errors.New("on the topic")

// Event reads a normalized event whose fields bear exactly Latchkey's names.
// unknown, which may be nil, is given each of the other values.
func (p Payload) Event(k Kind, unknown Visitor) (event.Event, error) {
	e, err := p.build(k, unknown)
	if err != nil {
		if other, _ := p.build(Reservation+Payment-k, nil); other != nil {
			err = fmt.Errorf("%w; this is a %s event, %w for %ss", err, KindOf(other), ErrWrongTopic, k)
		}
	}
	return e, err
}

func (p Payload) build(k Kind, unknown Visitor) (e event.Event, err error) {
	draft := NewDraft(k)
	draft.unknown = unknown
	if p.avro != nil {
		err = p.avro.scan(p.body, false, draft.Set)
	} else {
		err = WalkJSON(p.body, draft.Set)
	}
	if err != nil {
		return nil, err
	}
	return draft.Event()
}

// A path is copied for each value under it, so these bound what a record can cost.
const (
	// MaxItems is how many items of a list have a path.
	MaxItems = 100
	// maxPath is the longest path, in bytes, whose members have paths.
	maxPath = 200
)

// ConnectSchema is the member in which Kafka Connect's JSON describes its payload.
const ConnectSchema = "schema"

// Flatten visits every value at any depth, nulls too, by its path: names and
// places in lists, joined by dots, as in guests.0.email. An object or a list is
// visited before what it holds.
//
// A JSON object named [ConnectSchema], at the top or in a CloudEvent's data, is
// not entered, and has its JSON as its Text: it is far longer than its record,
// and the same in each.
func (p Payload) Flatten(visit Visitor) error {
	if p.avro != nil {
		return p.avro.scan(p.body, true, visit)
	}
	return walkJSON(p.body, func(dec *jsontext.Decoder) error { return flattenObject(dec, "", visit) })
}

func flattenObject(dec *jsontext.Decoder, prefix string, visit Visitor) error {
	for {
		token, err := dec.ReadToken()
		if err != nil || token.Kind() == '}' {
			return err
		}
		if err := flattenValue(dec, prefix+token.String(), visit); err != nil {
			return err
		}
	}
}

func flattenList(dec *jsontext.Decoder, prefix string, visit Visitor) error {
	for i := 0; i < MaxItems && dec.PeekKind() != ']'; i++ {
		if err := flattenValue(dec, prefix+strconv.Itoa(i), visit); err != nil {
			return err
		}
	}
	return skipRest(dec)
}

func flattenValue(dec *jsontext.Decoder, path string, visit Visitor) error {
	if (path == ConnectSchema || path == "data."+ConnectSchema) && dec.PeekKind() == '{' {
		raw, err := dec.ReadValue()
		visit(path, Value{Form: Object, Text: string(raw)})
		return err
	}
	token, err := dec.ReadToken()
	if err != nil {
		return err
	}
	v := valueOf(token)
	visit(path, v)
	switch {
	case v.Form != Object && v.Form != List:
		return nil
	case dec.StackDepth() > MaxDepth || len(path) > maxPath:
		return skipRest(dec)
	case v.Form == Object:
		return flattenObject(dec, path+".", visit)
	}
	return flattenList(dec, path+".", visit)
}

// valueOf takes a token that is a value or opens one.
func valueOf(token jsontext.Token) Value {
	switch token.Kind() {
	case '"':
		return Value{Form: Text, Text: token.String()}
	case '0':
		return Value{Form: Number, Text: token.String()}
	case 't', 'f':
		return Value{Form: Bool, Text: token.String()}
	case '[':
		return Value{Form: List}
	case '{':
		return Value{Form: Object}
	}
	return Value{Form: Null}
}
