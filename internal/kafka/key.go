package kafka

import (
	"net/url"

	"latchkey/event"
)

// Key returns the record key for a reservation: account/reservation, with the
// account escaped so that the first slash always divides them.
func Key(ref event.Ref) []byte {
	return []byte(url.PathEscape(ref.Account) + "/" + ref.Reservation)
}
