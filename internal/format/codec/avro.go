package codec

import (
	"fmt"
	"math/big"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/linkedin/goavro/v2"

	"latchkey/event"
)

// decode reads one datum that fills data.
func (s *schema) decode(data []byte) (any, error) {
	datum, rest, err := s.codec.NativeFromBinary(data)
	switch {
	case err != nil && strings.Contains(err.Error(), "short buffer"):
		return nil, fmt.Errorf("truncated Avro: %.300w", err)
	case err != nil:
		return nil, fmt.Errorf("invalid Avro: %.300w", err)
	case len(rest) > 0:
		return nil, fmt.Errorf("invalid Avro: %d bytes follow the record", len(rest))
	}
	return datum, nil
}

func (n *node) binary(v []byte) Value {
	if n.logical == "decimal" && len(v) <= 32 {
		return Decimal(v, n.scale)
	}
	return Value{Form: Text, Text: string(v)}
}

func (n *node) integer(v int64) Value {
	switch strings.TrimPrefix(n.logical, "local-") {
	case "date":
		return Value{Form: Text, Text: time.Unix(v*24*60*60, 0).UTC().Format(time.DateOnly)}
	case "timestamp-millis":
		return Value{Form: Time, Time: time.UnixMilli(v).UTC()}
	case "timestamp-micros":
		return Value{Form: Time, Time: time.UnixMicro(v).UTC()}
	case "timestamp-nanos":
		return Value{Form: Time, Time: time.Unix(0, v).UTC()}
	}
	return Value{Form: Number, Text: strconv.FormatInt(v, 10)}
}

// Decimal reads a big-endian two's complement number with the given scale.
func Decimal(digits []byte, scale int) Value {
	unscaled := new(big.Int).SetBytes(digits)
	if len(digits) > 0 && digits[0] >= 0x80 {
		unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(digits))))
	}
	return Value{Form: Number, Text: unscaled.String() + "e" + strconv.Itoa(-scale)}
}

// eventDatum returns e as goavro wants it for Latchkey's own schema.
func eventDatum(root *node, e event.Event) map[string]any {
	return recordDatum(root, reflect.ValueOf(e).Elem())
}

// recordDatum relies on a schema listing its fields in the struct's order.
func recordDatum(record *node, v reflect.Value) map[string]any {
	datum := make(map[string]any, len(record.fields))
	for i, f := range record.fields {
		switch field := v.Field(i); {
		case f.node.kind != "union":
			datum[f.name] = fieldDatum(f.node, field)
		case field.IsZero():
			datum[f.name] = nil
		default:
			branch := f.node.children[1]
			datum[f.name] = goavro.Union(branch.name, fieldDatum(branch, field))
		}
	}
	return datum
}

func fieldDatum(n *node, field reflect.Value) any {
	switch v := field.Interface().(type) {
	case event.Date:
		return string(v)
	case event.Missing:
		return []string(v)
	case time.Time:
		return v.UnixMicro()
	case event.Attributes:
		datum := make(map[string]any, len(v))
		for name, attribute := range v {
			branch := "string"
			switch attribute.Value().(type) {
			case float64:
				branch = "double"
			case bool:
				branch = "boolean"
			}
			datum[name] = goavro.Union(branch, attribute.Value())
		}
		return datum
	}
	if n.kind == "record" {
		return recordDatum(n, field)
	}
	return field.Interface()
}
