package codec

import "latchkey/event"

// withoutMissing returns what marshals as the event does, less the fields that
// it names as missing, so that no reader takes a zero for a price.
func withoutMissing(e event.Event) any {
	switch e := e.(type) {
	case *event.Reservation:
		if e.Missing == nil {
			return e
		}
		return struct {
			*event.Reservation
			Source         string     `json:"source,omitempty"`
			ListingID      string     `json:"listing_id,omitempty"`
			NumberOfGuests *int       `json:"number_of_guests,omitempty"`
			TotalPrice     *float64   `json:"total_price,omitempty"`
			CheckInDate    event.Date `json:"check_in_date,omitempty"`
			CheckOutDate   event.Date `json:"check_out_date,omitempty"`
		}{
			e, e.Source, e.ListingID, stated(e.Missing, "number_of_guests", e.NumberOfGuests),
			stated(e.Missing, "total_price", e.TotalPrice), e.CheckInDate, e.CheckOutDate,
		}
	case *event.Payment:
		if e.Missing == nil {
			return e
		}
		return struct {
			*event.Payment
			ReservationID string `json:"reservation_id,omitempty"`
		}{Payment: e}
	}
	return e
}

func stated[T any](missing event.Missing, field string, value T) *T {
	if missing.Has(field) {
		return nil
	}
	return &value
}
