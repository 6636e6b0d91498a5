// Package httpjson reads a request's JSON within the API's limits, and answers errors as JSON.
package httpjson

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/labstack/echo/v4"

	"latchkey/internal/format/codec"
)

// MaxBodySize is the most bytes of a request's body, unless its route has a limit of its own.
const MaxBodySize = 1 << 20

// ReadBody reads a body of up to [MaxBodySize] bytes.
func ReadBody(c echo.Context) ([]byte, error) {
	return ReadUpTo(c, MaxBodySize, "the request is over the limit of 1 MiB")
}

// ReadUpTo reads a body of up to limit bytes, and answers a larger one with the text tooLarge.
func ReadUpTo(c echo.Context, limit int64, tooLarge string) ([]byte, error) {
	req := c.Request()
	if req.ContentLength > limit {
		return nil, echo.NewHTTPError(http.StatusRequestEntityTooLarge, tooLarge)
	}
	// One read of the right size is much of a scoring route's speed. A length is
	// only a claim until the bytes arrive, so a large one is not allocated at once.
	var body []byte
	var err error
	if size := req.ContentLength; size >= 0 && size <= 16<<10 {
		body = make([]byte, size)
		_, err = io.ReadFull(req.Body, body)
	} else {
		body, err = io.ReadAll(http.MaxBytesReader(c.Response().Writer, req.Body, limit))
	}
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, echo.NewHTTPError(http.StatusRequestEntityTooLarge, tooLarge)
	} else if err != nil {
		return nil, echo.NewHTTPError(http.StatusBadRequest, "the request's body could not be read")
	}
	return body, nil
}

// LenientJSON is as lenient as JavaScript, in which the routes' clients are
// written. Not looking for duplicate names is also faster.
var LenientJSON = json.JoinOptions(jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))

// ReadJSON is [ReadBody], followed by [ShallowJSON].
func ReadJSON(c echo.Context) ([]byte, error) {
	body, err := ReadBody(c)
	if err != nil {
		return nil, err
	}
	return ShallowJSON(body)
}

// ShallowJSON drops a byte order mark, and refuses JSON that nests too deep.
func ShallowJSON(body []byte) ([]byte, error) {
	body = bytes.TrimPrefix(body, []byte("\uFEFF"))
	if nestsTooDeep(body) {
		return nil, echo.NewHTTPError(http.StatusBadRequest,
			fmt.Sprintf("invalid JSON: nested deeper than the limit of %d", codec.MaxDepth))
	}
	return body, nil
}

// nestsTooDeep leaves other faults for the decoding to report.
func nestsTooDeep(body []byte) bool {
	// Most bodies have too few brackets to be worth a second reading.
	if bytes.Count(body, []byte("{"))+bytes.Count(body, []byte("[")) <= codec.MaxDepth {
		return false
	}
	dec := jsontext.NewDecoder(bytes.NewBuffer(body), LenientJSON)
	for dec.StackDepth() <= codec.MaxDepth {
		if _, err := dec.ReadToken(); err != nil {
			return false
		}
	}
	return true
}

// ExplainJSON names the field at fault, or else the whole, in JSON's
// terms instead of Go's.
func ExplainJSON(err error, whole string) error {
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return fmt.Errorf("invalid JSON at byte %d: %w", syntax.ByteOffset, syntax.Err)
	}
	mismatch, ok := errors.AsType[*json.SemanticError](err)
	if !ok || mismatch.GoType == nil {
		return fmt.Errorf("invalid JSON: %w", err)
	}
	want := "an object"
	switch mismatch.GoType.Kind() {
	case reflect.String:
		want = "a string"
	case reflect.Slice:
		want = "an array"
	case reflect.Bool:
		want = "true or false"
	case reflect.Int:
		want = "a whole number"
	case reflect.Float64:
		if want = "a number"; mismatch.JSONKind == '0' {
			want = "a finite number"
		}
	}
	if mismatch.JSONPointer == "" {
		return fmt.Errorf("%s must be %s", whole, want)
	}
	return fmt.Errorf("%s: must be %s", strings.ReplaceAll(string(mismatch.JSONPointer[1:]), "/", "."), want)
}

// SkipNulls leaves a field as it is where the JSON has null.
var SkipNulls = json.UnmarshalFromFunc(func(dec *jsontext.Decoder, _ any) error {
	if dec.PeekKind() == 'n' {
		return dec.SkipValue()
	}
	return errors.ErrUnsupported
})

// Texts returns values of a string type as plain strings.
func Texts[T ~string](values ...T) []string {
	plain := make([]string, len(values))
	for i, v := range values {
		plain[i] = string(v)
	}
	return plain
}
