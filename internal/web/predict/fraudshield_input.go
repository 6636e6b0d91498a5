package predict

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"latchkey/internal/format/codec"
	"latchkey/scoring/fraudshield"
)

// shieldFault is a validation error as FastAPI reports it.
type shieldFault struct {
	Type string `json:"type"`
	// Loc is "body", and then a field's name or the offset of broken JSON.
	Loc   []json.RawMessage `json:"loc"`
	Msg   string            `json:"msg"`
	Input json.RawMessage   `json:"input"`
	Ctx   shieldContext     `json:"ctx,omitzero"`
}

type shieldContext struct {
	Least json.Number `json:"ge,omitempty"`
	Most  json.Number `json:"le,omitempty"`
	Error string      `json:"error,omitempty"`
}

func newShieldFault(wrong complaint, input []byte, place ...json.RawMessage) shieldFault {
	return shieldFault{Type: wrong.kind, Loc: append([]json.RawMessage{[]byte(`"body"`)}, place...), Msg: wrong.msg, Input: input}
}

// parseShieldInput reports every field that is wrong, in the order of names.
func parseShieldInput(body []byte, names []string) (shieldInput, []shieldFault) {
	missing := complaint{"missing", "Field required"}
	if len(body) == 0 {
		return shieldInput{}, []shieldFault{newShieldFault(missing, nil)}
	}
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	var written [len(shieldInput{})][]byte
	isObject, offset, err := shieldMembers(body, names, written[:])
	if err != nil {
		fault := newShieldFault(complaint{"json_invalid", "JSON decode error"}, []byte("{}"), strconv.AppendInt(nil, offset, 10))
		fault.Ctx.Error = err.Error()
		return shieldInput{}, []shieldFault{fault}
	}
	if !isObject {
		wrong := complaint{"model_attributes_type", "Input should be a valid dictionary or object to extract fields from"}
		return shieldInput{}, []shieldFault{newShieldFault(wrong, body)}
	}

	var x shieldInput
	var faults []shieldFault
	for i, raw := range written {
		wrong, ctx := missing, shieldContext{}
		if raw == nil {
			raw = body
		} else {
			x[i], wrong, ctx = shieldValue(i, raw)
		}
		if wrong.kind != "" {
			fault := newShieldFault(wrong, raw, strconv.AppendQuote(nil, names[i]))
			fault.Ctx = ctx
			faults = append(faults, fault)
		}
	}
	return x, faults
}

// shieldValue reads the JSON value of input i.
func shieldValue(i int, raw jsontext.Value) (x float64, wrong complaint, ctx shieldContext) {
	ofNumber, ofString, mistyped, decimals := pydanticIntOfNumber, pydanticIntOfString, notAnInt(), 0
	if i == 0 {
		ofNumber, ofString, mistyped, decimals = pydanticFloat, pydanticFloat, notAFloat(), 1
	}
	switch raw.Kind() {
	case '0':
		x, wrong = ofNumber(string(raw))
	case '"':
		text, err := jsontext.AppendUnquote(nil, raw)
		if err != nil { // half a surrogate pair
			return 0, complaint{"string_unicode", "Input should be a valid string, unable to parse raw data as a unicode string"}, ctx
		}
		x, wrong = ofString(string(text))
	default:
		wrong = mistyped
	}
	if wrong.kind != "" {
		return 0, wrong, ctx
	}
	least, most := fraudshield.Range(i)
	if wrong = pydanticRange(x, least, most); wrong.kind == "" {
		return x, wrong, ctx
	}
	if x < least {
		return 0, wrong, shieldContext{Least: json.Number(strconv.FormatFloat(least, 'f', decimals, 64))}
	}
	return 0, wrong, shieldContext{Most: json.Number(strconv.FormatFloat(most, 'f', decimals, 64))}
}

// shieldMembers checks that body is one JSON value and, if it is an object,
// sets written to the last value of each of the names. With an error it
// returns the offset in bytes. codec.WalkJSON would not do: it drops nulls,
// and a fault must quote its input.
func shieldMembers(body []byte, names []string, written [][]byte) (isObject bool, offset int64, err error) {
	if !utf8.Valid(body) {
		return false, 0, errors.New("not UTF-8")
	}
	dec := jsontext.NewDecoder(bytes.NewBuffer(body), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	isObject = dec.PeekKind() == '{'
	member, start := -1, int64(0)
	for {
		depth := dec.StackDepth()
		_, before := dec.StackIndex(depth)
		token, err := dec.ReadToken()
		if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
			return false, syntax.ByteOffset, syntax.Err
		} else if err != nil {
			return false, int64(len(body)), io.ErrUnexpectedEOF
		}
		end := dec.InputOffset()
		switch {
		case dec.StackDepth() > codec.MaxDepth:
			return false, end - 1, fmt.Errorf("nested deeper than the limit of %d", codec.MaxDepth)
		case dec.StackDepth() == 0:
			if rest := bytes.TrimLeft(body[end:], " \t\r\n"); len(rest) > 0 {
				return false, int64(len(body) - len(rest)), errors.New("more follows the value")
			}
			return isObject, 0, nil
		case isObject && depth == 1 && before%2 == 0: // a member's name
			member, start = slices.Index(names, token.String()), end
		case member >= 0 && dec.StackDepth() == 1: // the end of its value
			written[member] = bytes.TrimLeft(body[start:end], ": \t\r\n")
		}
	}
}
