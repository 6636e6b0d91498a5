package codec

import (
	"context"
	"encoding/binary"

	"latchkey/event"
)

// Format is a wire format that Latchkey writes.
type Format string

// Avro is written in Confluent framing with a registry, and in single-object
// encoding without one.
const (
	FormatAvro Format = "avro"
	FormatJSON Format = "json"
)

// Encoder writes the values of one topic. It is safe for concurrent use.
type Encoder struct {
	schema *schema // nil for JSON
	header []byte
}

// NewEncoder returns an encoder for one of the schemas in package event. For
// Avro it registers the schema for the topic, unless the registry is nil.
func NewEncoder(ctx context.Context, format Format, schemaText string, registry *Registry, topic string) (*Encoder, error) {
	if format == FormatJSON {
		return &Encoder{}, nil
	}
	s := mustParseSchema(schemaText)
	if registry == nil {
		return &Encoder{s, binary.LittleEndian.AppendUint64([]byte(singleObjectMagic), s.codec.Rabin)}, nil
	}
	id, err := registry.register(ctx, topic, schemaText)
	if err != nil {
		return nil, err
	}
	return &Encoder{s, binary.BigEndian.AppendUint32([]byte(confluentMagic), uint32(id))}, nil
}

// Event encodes an event of the encoder's schema.
func (enc *Encoder) Event(e event.Event) ([]byte, error) {
	if enc.schema == nil {
		return EventJSON(e)
	}
	return enc.schema.codec.BinaryFromNative(append(make([]byte, 0, 768), enc.header...), eventDatum(enc.schema.root, e))
}

// Decision encodes a decision.
func (enc *Encoder) Decision(d *event.Decision) ([]byte, error) {
	if enc.schema == nil {
		return JSON(d)
	}
	return appendDecision(append(make([]byte, 0, 768), enc.header...), d), nil
}
