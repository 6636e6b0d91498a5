package predict

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/labstack/echo/v4"

	"latchkey/internal/web/httpjson"
	"latchkey/scoring/booking"
)

func writeBookingReply[T any](c echo.Context, reply T) error {
	body, err := json.Marshal(reply, httpjson.LenientJSON)
	if err != nil {
		return fmt.Errorf("encoding the reply: %w", err)
	}
	return c.JSONBlob(http.StatusOK, body)
}

func parseBooking(text []byte) (id string, signals booking.Signals, err error) {
	var data booking.Data
	if err := json.Unmarshal(text, &data, httpjson.LenientJSON); err != nil {
		return "", signals, httpjson.ExplainJSON(err, "a booking")
	}
	signals, err = data.Signals()
	return data.ID, signals, err
}

// bookingID finds the id of a booking whose decoding may stop short of it.
func bookingID(text []byte) string {
	var data struct {
		ID string `json:"id"`
	}
	_ = json.Unmarshal(text, &data, httpjson.LenientJSON) // Without one, its place in the batch identifies it.
	return data.ID
}

func parseBookingExample(text []byte) (booking.Example, error) {
	var item struct {
		Booking *booking.Data `json:"booking"`
		IsFraud *bool         `json:"isFraud"`
	}
	switch err := json.Unmarshal(text, &item, httpjson.LenientJSON); {
	case err != nil:
		return booking.Example{}, httpjson.ExplainJSON(err, "an example")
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
	dec := jsontext.NewDecoder(bytes.NewBuffer(body), httpjson.LenientJSON)
	if first, err := dec.ReadToken(); err != nil || first.Kind() != '[' {
		return errors.New("the body must be a JSON array")
	}
	for dec.PeekKind() != ']' {
		item, err := dec.ReadValue()
		if err != nil {
			return httpjson.ExplainJSON(err, "the body")
		}
		if err := visit(item); err != nil {
			return err
		}
	}
	if _, err := dec.ReadToken(); err != nil {
		return httpjson.ExplainJSON(err, "the body")
	}
	if _, err := dec.ReadToken(); !errors.Is(err, io.EOF) {
		return errors.New("invalid JSON: more follows the array")
	}
	return nil
}
