package topic

import (
	"cmp"
	"context"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/codec"
	"latchkey/internal/format/mapping"
)

// Source reads the records of a source's own topic. It is for one goroutine.
type Source struct {
	decoder *codec.Decoder
	reader  *mapping.Reader
}

// NewSource returns a reader for a source's records.
func NewSource(decoder *codec.Decoder, source *mapping.Source, opts mapping.Options) *Source {
	return &Source{decoder, mapping.NewReader(source, opts)}
}

// Events returns a record's normalized events, as [mapping.Reader.Read] does.
//
// Each states its times and its id, taking the record's timestamp for a time
// that the row lacks. So it means the same whenever it is copied to an input
// topic, and a second copy is a repeat.
func (s *Source) Events(ctx context.Context, r *kgo.Record) ([]event.Event, error) {
	payload, ok, err := open(ctx, s.decoder, r)
	if !ok {
		return nil, err
	}
	events, err := s.reader.Read(inputOf(payload, r))
	for _, e := range events {
		stamp(e, r)
	}
	return events, err
}

func stamp(e event.Event, r *kgo.Record) {
	at := r.Timestamp.UTC()
	if at.Year() < 1990 || at.Year() > 2100 { // A producer may set any number.
		at = time.Time{}
	}
	switch e := e.(type) {
	case *event.Payment:
		e.Timestamp = cmp.Or(e.Timestamp, at)
	case *event.Reservation:
		if e.UpdatedAt.IsZero() && e.EventID == "" {
			// Nothing but its offset may tell a change back from the row as it first was.
			e.EventID = codec.ContentID(e, time.UnixMilli(r.Timestamp.UnixMilli()+r.Offset))
		}
		if e.UpdatedAt.IsZero() && at.After(e.CreatedAt) {
			e.UpdatedAt = at
		}
		if e.CreatedAt.IsZero() && !e.OnlyCancels() {
			e.CreatedAt = e.UpdatedAt // The earliest that any event states holds.
		}
		codec.Identify(e, time.Time{})
	}
}
