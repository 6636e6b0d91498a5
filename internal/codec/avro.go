package codec

import (
	"errors"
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

// walk visits the fields of a decoded record, and of the records and maps
// directly within it.
func (s *schema) walk(datum any, visit Visitor) error {
	root, datum := s.root.resolve(datum)
	if root.kind != "record" {
		return errors.New("invalid Avro: the value is not a record")
	}
	root.members(datum, func(name string, n *node, datum any) {
		visit(name, n.value(datum))
		n.members(datum, func(inner string, n *node, datum any) { visit(name+"."+inner, n.value(datum)) })
	})
	return nil
}

// members calls each for the values in a record or a map that are not null.
func (n *node) members(datum any, each func(name string, n *node, datum any)) {
	values, _ := datum.(map[string]any)
	member := func(name string, n *node, datum any) {
		if n, datum = n.resolve(datum); datum != nil {
			each(name, n, datum)
		}
	}
	if n.kind == "map" {
		for name, value := range values {
			member(name, n.children[0], value)
		}
	}
	for _, f := range n.fields {
		member(f.name, f.node, values[f.name])
	}
}

// resolve unwraps a union to the branch that was written.
func (n *node) resolve(datum any) (*node, any) {
	wrapper, _ := datum.(map[string]any)
	if n.kind != "union" {
		return n, datum
	}
	for name, inner := range wrapper {
		for _, branch := range n.children {
			// A container file is decoded with goavro's own logical types,
			// which it names like long.timestamp-millis.
			if name == branch.name || branch.logical != "" && strings.HasSuffix(name, "."+branch.logical) {
				return branch, inner
			}
		}
	}
	return n, nil
}

func (n *node) value(datum any) Value {
	switch v := datum.(type) {
	case string:
		return Value{Form: Text, Text: v}
	case bool:
		return Value{Form: Bool, Text: strconv.FormatBool(v)}
	case int32:
		return n.integer(int64(v))
	case int64:
		return n.integer(v)
	case float32:
		return Value{Form: Number, Text: strconv.FormatFloat(float64(v), 'f', -1, 32)}
	case float64:
		return Value{Form: Number, Text: strconv.FormatFloat(v, 'f', -1, 64)}
	case *big.Rat:
		return Value{Form: Number, Text: v.FloatString(min(max(n.scale, 0), 38))}
	case []byte:
		if n.logical == "decimal" && len(v) <= 32 {
			return decimal(v, n.scale)
		}
		return Value{Form: Text, Text: string(v)}
	case time.Time:
		if n.logical == "date" {
			return Value{Form: Text, Text: v.Format(time.DateOnly)}
		}
		return Value{Form: Time, Time: v}
	case map[string]any:
		return Value{Form: Object}
	}
	return Value{Form: List}
}

func (n *node) integer(v int64) Value {
	switch strings.TrimPrefix(n.logical, "local-") {
	case "date":
		return n.value(time.Unix(v*24*60*60, 0).UTC())
	case "timestamp-millis":
		return n.value(time.UnixMilli(v).UTC())
	case "timestamp-micros":
		return n.value(time.UnixMicro(v).UTC())
	case "timestamp-nanos":
		return n.value(time.Unix(0, v).UTC())
	}
	return Value{Form: Number, Text: strconv.FormatInt(v, 10)}
}

// decimal reads a big-endian two's complement number with the given scale.
func decimal(digits []byte, scale int) Value {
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
