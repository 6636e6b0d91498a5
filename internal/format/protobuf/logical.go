package protobuf

import (
	"time"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// logicalType is the unit of a number that stands for a date or an instant.
type logicalType int

const (
	days logicalType = iota
	milliseconds
	microseconds
	nanoseconds
)

// logicalTypes is keyed by the connect.name in a field's confluent.field_meta.
var logicalTypes = map[string]logicalType{
	"org.apache.kafka.connect.data.Date":      days,
	"org.apache.kafka.connect.data.Timestamp": milliseconds,
	"io.debezium.time.Date":                   days,
	"io.debezium.time.Timestamp":              milliseconds,
	"io.debezium.time.MicroTimestamp":         microseconds,
	"io.debezium.time.NanoTimestamp":          nanoseconds,
}

func (t logicalType) format(since1970 int64) string {
	switch t {
	case days:
		return time.Unix(since1970*24*60*60, 0).UTC().Format(time.DateOnly)
	case milliseconds:
		return time.UnixMilli(since1970).UTC().Format(time.RFC3339Nano)
	case microseconds:
		return time.UnixMicro(since1970).UTC().Format(time.RFC3339Nano)
	default:
		return time.Unix(0, since1970).UTC().Format(time.RFC3339Nano)
	}
}

// integer returns a signed integer, also from inside its wrapper.
func integer(v protoreflect.Value) (int64, bool) {
	switch plain := v.Interface().(type) {
	case int32, int64:
		return v.Int(), true
	case protoreflect.Message:
		name := plain.Descriptor().FullName()
		return intField(plain, "value"), name == "google.protobuf.Int32Value" || name == "google.protobuf.Int64Value"
	}
	return 0, false
}

// findLogicalTypes notes the logical types in some messages, and in those that
// they declare or hold.
func (s *Schema) findLogicalTypes(declared protoreflect.MessageDescriptors) {
	seen := map[protoreflect.FullName]bool{}
	var visit func(protoreflect.MessageDescriptor)
	visit = func(message protoreflect.MessageDescriptor) {
		if message == nil || seen[message.FullName()] {
			return
		}
		seen[message.FullName()] = true
		for i := range message.Messages().Len() {
			visit(message.Messages().Get(i))
		}
		for i := range message.Fields().Len() {
			field := message.Fields().Get(i)
			if logical, ok := logicalTypes[connectName(field)]; ok {
				s.logical[field.FullName()] = logical
			}
			visit(field.Message())
		}
	}
	for i := range declared.Len() {
		visit(declared.Get(i))
	}
}

// connectName reads a field's options as bytes, because a schema that came as
// a FileDescriptorProto has its extensions in no other form.
func connectName(field protoreflect.FieldDescriptor) (name string) {
	const fieldMeta, params, key, value = 1088, 2, 1, 2
	options, err := proto.Marshal(field.Options())
	if err != nil {
		return ""
	}
	for _, meta := range bytesFields(options, fieldMeta) {
		for _, param := range bytesFields(meta, params) {
			keys, values := bytesFields(param, key), bytesFields(param, value)
			if len(keys) == 1 && len(values) == 1 && string(keys[0]) == "connect.name" {
				name = string(values[0])
			}
		}
	}
	return name
}

// bytesFields returns the contents of a message's length-delimited fields of one number.
func bytesFields(message []byte, wanted protowire.Number) (found [][]byte) {
	for {
		number, kind, size := protowire.ConsumeField(message)
		if size < 0 {
			return found
		}
		if number == wanted && kind == protowire.BytesType {
			_, _, tagSize := protowire.ConsumeTag(message)
			content, _ := protowire.ConsumeBytes(message[tagSize:])
			found = append(found, content)
		}
		message = message[size:]
	}
}
