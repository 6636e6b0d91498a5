package codec

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"

	"latchkey/event"
	"latchkey/internal/format/protobuf"
)

// The first bytes of a value tell its encoding.
const (
	confluentMagic    = "\x00"     // then a big-endian schema id
	singleObjectMagic = "\xc3\x01" // then a little-endian schema fingerprint
	byteOrderMark     = "\xef\xbb\xbf"
)

// SchemaIDHeader is the record header in which Confluent's serializers can put
// a schema's id, and then leave the value bare.
const SchemaIDHeader = "__value_schema_id"

var errNoRegistry = errors.New("--schema-registry is not set")

// Open takes the framing off a record's value. header is the record's
// [SchemaIDHeader], or nil. Any error but [ErrRegistryDown] means that the
// value will never be usable.
func (d *Decoder) Open(ctx context.Context, topic string, header, value []byte) (Payload, error) {
	if len(value) > event.MaxSize {
		return Payload{}, TooLarge(len(value))
	}
	// JSON needs no schema, and so no registry.
	if text := trimJSON(value); header == nil || len(text) > 0 && text[0] == '{' && json.Valid(text) {
		return d.unframe(ctx, topic, value)
	}
	id, indexes, err := cutSchemaID(header)
	if err != nil {
		return Payload{}, fmt.Errorf("the header %s: %w", SchemaIDHeader, err)
	}
	// Protobuf's message indexes follow the id, wherever that stands.
	return d.withSchema(ctx, id, append(indexes[:len(indexes):len(indexes)], value...))
}

func trimJSON(value []byte) []byte {
	return bytes.TrimLeft(bytes.TrimPrefix(value, []byte(byteOrderMark)), " \t\r\n")
}

// cutSchemaID reads 0 and a number of four bytes, or 1 and a GUID of sixteen.
func cutSchemaID(data []byte) (id schemaID, rest []byte, err error) {
	switch {
	case len(data) >= 5 && data[0] == 0:
		if id.number = int32(binary.BigEndian.Uint32(data[1:])); id.number < 0 {
			return id, nil, fmt.Errorf("unknown schema: %d is not a schema id", id.number)
		}
		return id, data[5:], nil
	case len(data) >= 17 && data[0] == 1:
		id.guid = fmt.Sprintf("%x-%x-%x-%x-%x", data[1:5], data[5:7], data[7:9], data[9:11], data[11:17])
		return id, data[17:], nil
	case len(data) > 0 && data[0] > 1:
		return id, nil, fmt.Errorf("unknown schema: an id starts with the byte 0 or 1, got %d", data[0])
	}
	return id, nil, errors.New("truncated Avro: the Confluent header is incomplete")
}

func (d *Decoder) unframe(ctx context.Context, topic string, value []byte) (Payload, error) {
	if bytes.HasPrefix(value, []byte(confluentMagic)) {
		id, body, err := cutSchemaID(value)
		if err != nil {
			return Payload{}, err
		}
		return d.withSchema(ctx, id, body)
	}
	if rest, ok := bytes.CutPrefix(value, []byte(singleObjectMagic)); ok {
		if len(rest) < 8 {
			return Payload{}, errors.New("truncated Avro: the single-object header is incomplete")
		}
		writer, err := d.schemaByFingerprint(ctx, topic, binary.LittleEndian.Uint64(rest))
		return Payload{rest[8:], writer}, err
	}
	switch text := trimJSON(value); {
	case len(text) == 0:
		return Payload{}, errors.New("the value is empty")
	case text[0] != '{':
		return Payload{}, errors.New("unknown encoding: not a JSON object, Avro or Protobuf in Confluent framing, or single-object Avro")
	default:
		return JSONPayload(text), nil
	}
}

// withSchema turns Protobuf into JSON, so that it is walked like any other.
func (d *Decoder) withSchema(ctx context.Context, id schemaID, body []byte) (Payload, error) {
	if d.registry == nil {
		return Payload{body: body}, fmt.Errorf("unknown schema: id %v needs a registry, and %w", id, errNoRegistry)
	}
	w, err := d.registry.writerOf(ctx, id)
	if err != nil || w.protobuf == nil {
		return Payload{body, w.avro}, err
	}
	indexes, message, err := protobuf.CutIndexes(body)
	if err != nil {
		return Payload{}, err
	}
	text, err := w.protobuf.JSON(indexes, message)
	return JSONPayload(text), err
}
