package api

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

	"latchkey/internal/codec"
	"latchkey/scoring/booking"
)

// bookingJSON is as lenient as JavaScript, in which the routes' clients are
// written. Not looking for duplicate names is also faster.
var bookingJSON = json.JoinOptions(jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))

func readBookingBody(c echo.Context) ([]byte, error) {
	body, err := readBody(c)
	if err != nil {
		return nil, err
	}
	body = bytes.TrimPrefix(body, []byte("\uFEFF"))
	if bookingNestsTooDeep(body) {
		return nil, echo.NewHTTPError(http.StatusBadRequest,
			fmt.Sprintf("invalid JSON: nested deeper than the limit of %d", codec.MaxDepth))
	}
	return body, nil
}

// bookingNestsTooDeep leaves other faults for the decoding to report.
func bookingNestsTooDeep(body []byte) bool {
	// One booking has too few brackets to be worth a second reading.
	if bytes.Count(body, []byte("{"))+bytes.Count(body, []byte("[")) <= codec.MaxDepth {
		return false
	}
	dec := jsontext.NewDecoder(bytes.NewBuffer(body), bookingJSON)
	for dec.StackDepth() <= codec.MaxDepth {
		if _, err := dec.ReadToken(); err != nil {
			return false
		}
	}
	return true
}

func writeBookingReply[T any](c echo.Context, reply T) error {
	body, err := json.Marshal(reply, bookingJSON)
	if err != nil {
		return fmt.Errorf("encoding the reply: %w", err)
	}
	return c.JSONBlob(http.StatusOK, body)
}

func parseBooking(text []byte) (id string, signals booking.Signals, err error) {
	var data booking.Data
	if !decodePlainBooking(text, &data) {
		data = booking.Data{}
		if err := json.Unmarshal(text, &data, bookingJSON); err != nil {
			return "", signals, explainBookingJSON(err, "a booking")
		}
	}
	signals, err = data.Signals()
	return data.ID, signals, err
}

// bookingID finds the id of a booking whose decoding may stop short of it.
func bookingID(text []byte) string {
	var data struct {
		ID string `json:"id"`
	}
	_ = json.Unmarshal(text, &data, bookingJSON) // Without one, its place in the batch identifies it.
	return data.ID
}

func parseBookingExample(text []byte) (booking.Example, error) {
	var item struct {
		Booking *booking.Data `json:"booking"`
		IsFraud *bool         `json:"isFraud"`
	}
	switch err := json.Unmarshal(text, &item, bookingJSON); {
	case err != nil:
		return booking.Example{}, explainBookingJSON(err, "an example")
	case item.Booking == nil:
		return booking.Example{}, errors.New("booking: is required")
	case item.IsFraud == nil:
		return booking.Example{}, errors.New("isFraud: is required")
	}
	signals, err := item.Booking.Signals()
	if err != nil {
		return booking.Example{}, fmt.Errorf("booking: %w", err)
	}
	return booking.Example{Signals: signals, Fraud: *item.IsFraud}, nil
}

// eachBookingItem stops at visit's first error. It takes an array item by item,
// as a megabyte of "{}," decoded at once would take hundreds.
func eachBookingItem(body []byte, visit func(item []byte) error) error {
	dec := jsontext.NewDecoder(bytes.NewBuffer(body), bookingJSON)
	if first, err := dec.ReadToken(); err != nil || first.Kind() != '[' {
		return errors.New("the body must be a JSON array")
	}
	for dec.PeekKind() != ']' {
		item, err := dec.ReadValue()
		if err != nil {
			return explainBookingJSON(err, "the body")
		}
		if err := visit(item); err != nil {
			return err
		}
	}
	if _, err := dec.ReadToken(); err != nil {
		return explainBookingJSON(err, "the body")
	}
	if _, err := dec.ReadToken(); !errors.Is(err, io.EOF) {
		return errors.New("invalid JSON: more follows the array")
	}
	return nil
}

// explainBookingJSON names the field at fault, or else the whole, in JSON's
// terms instead of Go's.
func explainBookingJSON(err error, whole string) error {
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
	case reflect.Bool:
		want = "true or false"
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
