package predict

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/labstack/echo/v4"

	"latchkey/internal/web/httpjson"
	"latchkey/scoring/booking"
)

const maxBookingBatch = 1000

// bookingResult is the answer for one item of a batch.
type bookingResult struct {
	BookingID string            `json:"bookingId,omitzero"`
	Analysis  *booking.Analysis `json:"analysis,omitzero"`
	Error     string            `json:"error,omitzero"`
	Processed bool              `json:"processed"`
}

// AnalyzeBooking answers POST /bookings/analyze.
func (h *Handlers) AnalyzeBooking(c echo.Context) error {
	body, err := httpjson.ReadJSON(c)
	if err != nil {
		return err
	}
	_, signals, err := parseBooking(body)
	if err != nil {
		return echo.NewHTTPError(http.StatusBadRequest, err.Error())
	}
	weights, err := h.Weights(c)
	if err != nil {
		return err
	}
	analysis := booking.Analyze(&signals, h.Config().Lists, weights)
	return writeBookingReply(c, &analysis)
}

// AnalyzeBookings answers POST /bookings/analyze/batch.
func (h *Handlers) AnalyzeBookings(c echo.Context) error {
	body, err := httpjson.ReadJSON(c)
	if err != nil {
		return err
	}
	weights, err := h.Weights(c)
	if err != nil {
		return err
	}
	results := []bookingResult{}
	err = eachBookingItem(body, func(item []byte) error {
		if len(results) == maxBookingBatch {
			return errors.New("the batch is over the limit of 1,000 items")
		}
		results = append(results, h.result(item, weights))
		return nil
	})
	if err != nil {
		return echo.NewHTTPError(http.StatusBadRequest, err.Error())
	}
	return writeBookingReply(c, results)
}

func (h *Handlers) result(item []byte, weights *booking.Weights) bookingResult {
	id, signals, err := parseBooking(item)
	if err != nil {
		return bookingResult{BookingID: bookingID(item), Error: err.Error()}
	}
	return bookingResult{BookingID: id, Analysis: new(booking.Analyze(&signals, h.Config().Lists, weights)), Processed: true}
}

// TrainBookings refuses the whole request for one bad example, unlike a batch: leaving
// some out would bias the weights, and nothing in them would show it.
func (h *Handlers) TrainBookings(c echo.Context) error {
	body, err := httpjson.ReadJSON(c)
	if err != nil {
		return err
	}
	var examples []booking.Example
	err = eachBookingItem(body, func(item []byte) error {
		example, err := parseBookingExample(item)
		if err != nil {
			return fmt.Errorf("item %d: %w", len(examples), err)
		}
		examples = append(examples, example)
		return nil
	})
	if err != nil {
		return echo.NewHTTPError(http.StatusBadRequest, err.Error())
	}
	current, err := h.Weights(c)
	if err != nil {
		return err
	}
	weights, report, err := booking.Train(examples, h.Config().Lists, current)
	if err != nil {
		return echo.NewHTTPError(http.StatusBadRequest, err.Error())
	}
	if report.Kept {
		if err := h.SaveWeights(c, weights); err != nil {
			return err
		}
	}
	return writeBookingReply(c, report)
}
