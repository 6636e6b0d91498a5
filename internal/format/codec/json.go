package codec

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"
)

// MaxDepth is how deep JSON, or an Avro schema, may nest.
const MaxDepth = 32

// ErrNotObject is the cause when something else stands where an object must.
var ErrNotObject = errors.New("must be an object")

var (
	errTooDeep = fmt.Errorf("nested deeper than the limit of %d", MaxDepth)

	jsonDecoders = sync.Pool{New: func() any { return new(jsontext.Decoder) }}
)

// WalkJSON visits the members of one JSON object, and of the objects directly
// within it. Of lists, only missing_fields has its items visited.
func WalkJSON(data []byte, visit Visitor) error {
	return walkJSON(data, func(dec *jsontext.Decoder) error { return walkMembers(dec, "", visit) })
}

// walkJSON has members read the one object that data holds, after its opening brace.
func walkJSON(data []byte, members func(*jsontext.Decoder) error) error {
	if !utf8.Valid(data) {
		return errors.New("invalid JSON: not UTF-8")
	}
	dec := jsonDecoders.Get().(*jsontext.Decoder)
	defer jsonDecoders.Put(dec)
	// Half an emoji, as JavaScript writes when it cuts a name short, is no
	// reason to lose a booking: it becomes a replacement character.
	dec.Reset(bytes.NewBuffer(data), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))

	err := walkDocument(dec, members)
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return fmt.Errorf("invalid JSON at byte %d: %w", syntax.ByteOffset, syntax.Err)
	} else if err != nil {
		return fmt.Errorf("invalid JSON: %w", err)
	}
	return nil
}

func walkDocument(dec *jsontext.Decoder, members func(*jsontext.Decoder) error) error {
	first, err := dec.ReadToken()
	if err != nil {
		return err
	}
	if first.Kind() != '{' {
		return ErrNotObject
	}
	if err := members(dec); err != nil {
		return err
	}
	if _, err := dec.ReadToken(); !errors.Is(err, io.EOF) {
		return errors.New("more follows the object")
	}
	return nil
}

func walkMembers(dec *jsontext.Decoder, prefix string, visit Visitor) error {
	for {
		token, err := dec.ReadToken()
		if err != nil || token.Kind() == '}' {
			return err
		}
		name := prefix + token.String()
		if token, err = dec.ReadToken(); err != nil {
			return err
		}
		v := valueOf(token)
		if v.Form != Null {
			visit(name, v)
		}
		switch {
		case v.Form == List && name == MissingName:
			err = flattenList(dec, name+".", visit)
		case v.Form == Object && prefix == "" && len(name) <= 64: // The name is copied for each member, and no field has a long one.
			err = walkMembers(dec, name+".", visit)
		case v.Form == List || v.Form == Object:
			err = skipRest(dec)
		}
		if err != nil {
			return err
		}
	}
}

// skipRest reads to the end of the object or array that was just opened.
func skipRest(dec *jsontext.Decoder) error {
	for depth := dec.StackDepth(); dec.StackDepth() >= depth; {
		if dec.StackDepth() > MaxDepth {
			return errTooDeep
		}
		if _, err := dec.ReadToken(); err != nil {
			return err
		}
	}
	return nil
}

// JSON encodes an event, a decision or a dead letter on one line, leaving <,
// > and & as they are.
func JSON(v any) ([]byte, error) {
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	if err := enc.Encode(v); err != nil {
		return nil, err
	}
	return bytes.TrimSuffix(buf.Bytes(), []byte("\n")), nil
}
