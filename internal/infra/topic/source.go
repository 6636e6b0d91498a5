package topic

import (
	"context"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
)

// Source reads the records of a source's own topic. It is for one goroutine.
type Source struct {
	name    string
	decoder *codec.Decoder
	reader  *mapping.Reader
}

// NewSource returns a reader for a source's records.
func NewSource(decoder *codec.Decoder, source *mapping.Source, opts mapping.Options) *Source {
	return &Source{source.Name, decoder, mapping.NewReader(source, opts)}
}

// Events returns a record's normalized events, as [mapping.Reader.Read] does.
//
// Each states its times and its id, taking the record's timestamp for a time
// that nothing else gives. So it means the same whenever it is copied to an
// input topic, and a second copy is a repeat.
func (s *Source) Events(ctx context.Context, r *kgo.Record) ([]event.Event, error) {
	payload, ok, err := open(ctx, s.decoder, r)
	if !ok {
		return nil, err
	}
	input := inputOf(payload, r)
	if year := r.Timestamp.Year(); input.Carrier.At.IsZero() && year >= 1990 && year <= 2100 { // A producer may set any number.
		input.Carrier.At = r.Timestamp.UTC()
	}
	events, err := s.reader.Read(input)
	for _, e := range events {
		if booking, ok := e.(*event.Reservation); ok && booking.CreatedAt.IsZero() && !booking.OnlyCancels() {
			booking.CreatedAt = booking.UpdatedAt // The earliest that any event states holds.
		}
		codec.Identify(e, time.Time{})
	}
	return events, err
}

// DeadLetter returns the report of a record that the source could not use. Two
// sources may read one topic, and each letter has an id of its own.
func (s *Source) DeadLetter(r *kgo.Record, reason error) event.DeadLetter {
	letter := DeadLetter(r, reason)
	letter.Source, letter.ID = s.name, event.LetterID(r.Topic+" "+s.name, r.Partition, r.Offset, letter.Timestamp)
	return letter
}
