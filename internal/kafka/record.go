package kafka

import (
	"net/url"
	"strings"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
)

// CallbackHeader holds the URL, sealed, that a request asked to have called
// once its record has been acted on.
const CallbackHeader = "latchkey-callback"

// Key returns the record key for a reservation: account/reservation, with the
// account escaped so that the first slash always divides them.
func Key(ref event.Ref) []byte {
	return []byte(url.PathEscape(ref.Account) + "/" + ref.Reservation)
}

// SplitKey is the inverse of [Key].
func SplitKey(key string) (account, id string) {
	escaped, id, _ := strings.Cut(key, "/")
	account, _ = url.PathUnescape(escaped)
	return account, id
}

// Header returns the value of one of a record's headers, or nil.
func Header(r *kgo.Record, name string) []byte {
	for _, header := range r.Headers {
		if header.Key == name {
			return header.Value
		}
	}
	return nil
}
