package codec

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/linkedin/goavro/v2"

	"latchkey/event"
)

// A stored record names its schema by fingerprint, so each earlier one is kept.
//
//go:embed earlier/*.avsc
var earlierSchemas embed.FS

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
	for _, name := range []string{"decision-1", "reservation-1", "payment-1"} {
		text, _ := earlierSchemas.ReadFile("earlier/" + name + ".avsc") // learn panics if it is not there.
		d.learn(string(text))
	}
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

// Event decodes and normalizes an input event that is in Latchkey's own shape,
// and has its schema's id in its value. Any error but [ErrRegistryDown] means
// that the value will never be usable.
func (d *Decoder) Event(ctx context.Context, k Kind, topic string, value []byte) (event.Event, error) {
	if k == Own && len(value) <= event.MaxSize {
		return decodeOwn(value)
	}
	payload, err := d.Open(ctx, topic, nil, value)
	if err != nil {
		return nil, err
	}
	return payload.Event(k, nil)
}

// TooLarge is the error for an event of more than [event.MaxSize] bytes.
func TooLarge(size int) error {
	return fmt.Errorf("too large: %d bytes, over the limit of %d KiB for an event", size, event.MaxSize>>10)
}

// Decision decodes a decision in any of its wire formats. Without a registry,
// one in Confluent framing is taken to have this release's schema.
func (d *Decoder) Decision(ctx context.Context, topic string, value []byte) (*event.Decision, error) {
	payload, err := d.unframe(ctx, topic, value)
	if errors.Is(err, errNoRegistry) {
		payload.avro = d.decisions
	} else if err != nil {
		return nil, err
	}
	if payload.avro == nil {
		decision := new(event.Decision)
		if err := json.Unmarshal(payload.body, decision); err != nil {
			return nil, fmt.Errorf("not a decision: %w", err)
		}
		return decision, checkDecision(decision)
	}
	datum, err := payload.avro.decode(payload.body)
	if err != nil {
		return nil, err
	}
	return decisionFrom(datum)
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
