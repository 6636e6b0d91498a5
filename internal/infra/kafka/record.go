package kafka

import (
	"net/url"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

// CallbackHeader holds the URL, sealed, that a request asked to have called
// once its record has been acted on.
const CallbackHeader = "latchkey-callback"

// Key returns the record key for a reservation: account/reservation, with the
// account escaped so that the first slash always divides them.
func Key(ref event.Ref) []byte {
	return []byte(url.PathEscape(ref.Account) + "/" + ref.Reservation)
}

// Record returns an event's record for its input topic, in JSON.
func (t Topics) Record(e event.Event, stamp time.Time) (*kgo.Record, error) {
	value, err := codec.EventJSON(e)
	if err != nil {
		return nil, err
	} else if len(value) > event.MaxSize {
		return nil, codec.TooLarge(len(value))
	}
	return &kgo.Record{Topic: t.Inputs()[codec.KindOf(e)], Key: Key(e.Subject()), Value: value, Timestamp: stamp}, nil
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
