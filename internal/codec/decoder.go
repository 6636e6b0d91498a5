package codec

import (
	"bytes"
	"context"
	_ "embed" // for earlier schemas
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/linkedin/goavro/v2"

	"latchkey/event"
)

// The first bytes of a value tell its encoding.
const (
	confluentMagic    = "\x00"     // then a big-endian schema id
	singleObjectMagic = "\xc3\x01" // then a little-endian schema fingerprint
	byteOrderMark     = "\xef\xbb\xbf"
)

// A stored decision names its schema by fingerprint, so each earlier one is kept.
//
//go:embed earlier/decision-1.avsc
var firstDecisionSchema string

// Decoder reads the values of Kafka records. It is safe for concurrent use.
type Decoder struct {
	registry  *Registry
	known     map[uint64]*schema
	decisions *schema
}

// NewDecoder returns a decoder that knows Latchkey's schemas, and asks the
// registry, if it is not nil, for any other.
func NewDecoder(registry *Registry) *Decoder {
	d := &Decoder{registry: registry, known: map[uint64]*schema{}}
	d.learn(event.ReservationSchema())
	d.learn(event.PaymentSchema())
	d.learn(firstDecisionSchema)
	d.decisions = d.learn(event.DecisionSchema())
	return d
}

func (d *Decoder) learn(text string) *schema {
	s := mustParseSchema(text)
	d.known[s.codec.Rabin] = s
	// A producer that uses goavro sends goavro's own fingerprint.
	if codec, err := goavro.NewCodec(text); err == nil {
		d.known[codec.Rabin] = s
	}
	return s
}

// Event decodes and normalizes an input event. Any error but
// [ErrRegistryDown] means that the value will never be usable.
func (d *Decoder) Event(ctx context.Context, k Kind, topic string, value []byte) (event.Event, error) {
	if len(value) > event.MaxSize {
		return nil, TooLarge(len(value))
	}
	if k == Own {
		return decodeOwn(value)
	}
	writer, body, err := d.unframe(ctx, topic, value)
	if err != nil {
		return nil, err
	}
	walk := func(visit Visitor) error { return WalkJSON(body, visit) }
	if writer != nil {
		walk = func(visit Visitor) error { return writer.scan(body, visit) }
	}
	e, err := build(k, walk)
	if err != nil {
		if other, _ := build(Reservation+Payment-k, walk); other != nil {
			err = fmt.Errorf("%w; this is a %s event, on the topic for %ss", err, KindOf(other), k)
		}
	}
	return e, err
}

func build(k Kind, walk func(Visitor) error) (event.Event, error) {
	draft := NewDraft(k)
	if err := walk(draft.Set); err != nil {
		return nil, err
	}
	return draft.Event()
}

// TooLarge is the error for an event of more than [event.MaxSize] bytes.
func TooLarge(size int) error {
	return fmt.Errorf("too large: %d bytes, over the limit of %d KiB for an event", size, event.MaxSize>>10)
}

// Decision decodes a decision in any of its wire formats. Without a registry,
// one in Confluent framing is taken to have this release's schema.
func (d *Decoder) Decision(ctx context.Context, topic string, value []byte) (*event.Decision, error) {
	writer, body, err := d.unframe(ctx, topic, value)
	if errors.Is(err, errNoRegistry) {
		writer = d.decisions
	} else if err != nil {
		return nil, err
	}
	if writer == nil {
		decision := new(event.Decision)
		if err := json.Unmarshal(body, decision); err != nil {
			return nil, fmt.Errorf("not a decision: %w", err)
		}
		return decision, checkDecision(decision)
	}
	datum, err := writer.decode(body)
	if err != nil {
		return nil, err
	}
	return decisionFrom(datum)
}

var errNoRegistry = errors.New("--schema-registry is not set")

// unframe returns a value's Avro schema and what follows its header. The
// schema is nil for JSON.
func (d *Decoder) unframe(ctx context.Context, topic string, value []byte) (*schema, []byte, error) {
	if rest, ok := bytes.CutPrefix(value, []byte(confluentMagic)); ok {
		if len(rest) < 4 {
			return nil, nil, errors.New("truncated Avro: the Confluent header is incomplete")
		}
		id := int32(binary.BigEndian.Uint32(rest))
		switch {
		case id < 0:
			return nil, nil, fmt.Errorf("unknown schema: %d is not a schema id", id)
		case d.registry == nil:
			return nil, rest[4:], fmt.Errorf("unknown schema: id %d needs a registry, and %w", id, errNoRegistry)
		}
		writer, err := d.registry.schemaByID(ctx, int(id))
		return writer, rest[4:], err
	}
	if rest, ok := bytes.CutPrefix(value, []byte(singleObjectMagic)); ok {
		if len(rest) < 8 {
			return nil, nil, errors.New("truncated Avro: the single-object header is incomplete")
		}
		writer, err := d.schemaByFingerprint(ctx, topic, binary.LittleEndian.Uint64(rest))
		return writer, rest[8:], err
	}
	text := bytes.TrimLeft(bytes.TrimPrefix(value, []byte(byteOrderMark)), " \t\r\n")
	switch {
	case len(text) == 0:
		return nil, nil, errors.New("the value is empty")
	case text[0] != '{':
		return nil, nil, errors.New("unknown encoding: not a JSON object, Avro in Confluent framing or single-object Avro")
	}
	return nil, text, nil
}

func (d *Decoder) schemaByFingerprint(ctx context.Context, topic string, fingerprint uint64) (*schema, error) {
	if s, ok := d.known[fingerprint]; ok {
		return s, nil
	}
	if d.registry == nil {
		return nil, fmt.Errorf("unknown schema: the fingerprint %016x is not one of Latchkey's, and there is no registry to ask", fingerprint)
	}
	return d.registry.schemaByFingerprint(ctx, topic, fingerprint)
}
