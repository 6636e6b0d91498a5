// Package topic turns Kafka records into events: those on Latchkey's input
// topics, and those on a source's own topic.
package topic

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/envelope"
	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/kafka"
)

// Inputs reads the records of the input topics. It is safe for concurrent use.
//
// These have Latchkey's own names, though perhaps flattened, in upper case or
// in an envelope. No config or preset bears on them, because a rebuild must
// find in each record the event that was first found there.
type Inputs struct {
	decoder *codec.Decoder

	mu      sync.Mutex
	warn    func(string)
	readers [2]*mapping.Reader // by kind
	// spellsField tells, for each name that has been met and is no field's exactly, whether it is one loosely.
	spellsField [2]map[string]bool
}

// maxNames bounds the memory for records whose members' names never repeat.
const maxNames = 10_000

// NewInputs returns a reader. warn, which may be nil, is told once of each unused field that looks useful.
func NewInputs(decoder *codec.Decoder, warn func(string)) *Inputs {
	in := &Inputs{decoder: decoder, warn: mapping.Once(warn)}
	for kind := range in.readers {
		in.readers[kind] = mapping.NewReader(mapping.Own(codec.Kind(kind)), mapping.Options{Warn: in.warn})
		in.spellsField[kind] = map[string]bool{}
	}
	return in
}

// Event returns a record's normalized event, with its event_id. A tombstone and
// the like have none, and no error. Any error but [codec.ErrRegistryDown] means
// that the record will never be usable.
func (in *Inputs) Event(ctx context.Context, kind codec.Kind, r *kgo.Record) (event.Event, error) {
	if kind == codec.Own {
		return in.decoder.Event(ctx, kind, r.Topic, r.Value)
	}
	payload, ok, err := open(ctx, in.decoder, r)
	if !ok {
		return nil, err
	}
	var others []string
	exact, err := payload.Event(kind, func(name string, _ codec.Value) { others = append(others, name) })
	if errors.Is(err, codec.ErrWrongTopic) {
		return nil, err
	}
	if codec.Identify(exact, r.Timestamp); err == nil && others == nil && r.Headers == nil {
		return exact, nil
	}

	in.mu.Lock()
	defer in.mu.Unlock()
	input := inputOf(payload, r)
	if exact != nil && !in.hasMore(exact, others) && input.Carrier.Op != envelope.Deleted {
		return exact, nil
	}
	events, err := in.readers[kind].Read(input)
	if exact != nil {
		return in.reconcile(exact, events, err, r.Timestamp), nil
	} else if err != nil || events == nil {
		return nil, err
	}
	codec.Identify(events[0], r.Timestamp)
	return events[0], nil
}

// hasMore reports whether any of the names that an event was not read from
// spells one of its fields loosely. It warns of those that only look useful.
func (in *Inputs) hasMore(e event.Event, names []string) (more bool) {
	kind := codec.KindOf(e)
	for _, name := range names {
		spells, known := in.spellsField[kind][name]
		if !known {
			f := mapping.FieldNamed(kind, name)
			spells = f != nil && !mapping.Identifies(f) || name == "__deleted" || name == "__op" || strings.HasPrefix(mapping.Key(name), "attributes")
			if len(in.spellsField[kind]) < maxNames && len(name) <= 100 {
				in.spellsField[kind][strings.Clone(name)] = spells
				in.advise(e, name)
			}
		}
		more = more || spells
	}
	return more
}

func (in *Inputs) advise(e event.Event, name string) {
	kind := codec.KindOf(e)
	isRead := func(field string) bool {
		f := mapping.FieldNamed(kind, field)
		return f != nil && (!f.IsZero(e) || f == mapping.FieldNamed(kind, name))
	}
	if advice := mapping.Advice(kind, name, isRead); advice != "" {
		in.warn(fmt.Sprintf("the field %.60q is ignored; %s", name, advice))
	}
}

// reconcile chooses between two readings of a record whose exact names already
// make an event. The first release read only those names, and an event's
// identity is stored with its decision, so the fuller reading keeps that identity.
func (in *Inputs) reconcile(exact event.Event, fuller []event.Event, err error, stamp time.Time) event.Event {
	if err != nil {
		field, _, _ := strings.Cut(err.Error(), ":") // What follows may quote a value, and differs each time.
		in.warn(fmt.Sprintf("a record is read by its exact names alone, as what spells %.60s loosely cannot be read", field))
		return exact
	} else if fuller == nil || fuller[0].Subject() != exact.Subject() {
		return exact
	}
	if r, ok := fuller[0].(*event.Reservation); ok {
		first := exact.(*event.Reservation)
		if r.EventID = first.EventID; in.readers[codec.Reservation].WasDeleted() && !isStamped(first, stamp) {
			r.EventID += ":deleted" // Under its row's own identity, a delete would be a repeat of the row.
		}
	}
	return fuller[0]
}

// isStamped reports whether an event's id covers its record's timestamp, and so is no other record's.
func isStamped(r *event.Reservation, stamp time.Time) bool {
	content := *r
	content.EventID = ""
	return r.UpdatedAt.IsZero() && r.EventID == codec.ContentID(&content, stamp)
}

// open returns false for a tombstone, or with an error.
func open(ctx context.Context, decoder *codec.Decoder, r *kgo.Record) (codec.Payload, bool, error) {
	if r.Value == nil || string(r.Value) == "null" {
		return codec.Payload{}, false, nil
	}
	payload, err := decoder.Open(ctx, r.Topic, kafka.Header(r, codec.SchemaIDHeader), r.Value)
	return payload, err == nil, err
}

// inputOf reads the headers of a CloudEvent in binary mode, and those that Debezium adds to a flattened row.
func inputOf(payload codec.Payload, r *kgo.Record) mapping.Input {
	in := mapping.Input{Flatten: payload.Flatten, IsAvro: payload.IsAvro()}
	if r.Headers != nil {
		in.Carrier.Op, _ = envelope.OpOf(strings.Trim(string(kafka.Header(r, "__op")), `"`))
		in.Carrier.ID = string(kafka.Header(r, "ce_id"))
		in.Carrier.At, _ = event.ParseTime(string(kafka.Header(r, "ce_time")), time.UTC) // The time is optional, and only a default.
	}
	return in
}
