package protobuf

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"
)

const null = "null"

// JSON returns a message as one object, with the .proto's own field names.
//
// A field that is not set is left out. Where proto3 cannot tell unset from
// zero, a number is 0 and a bool false, while empty text, an empty list and an
// enum's UNSPECIFIED are left out. A field that the schema lacks has no name,
// and is skipped as in every Protobuf reader.
func (s *Schema) JSON(indexes []int, message []byte) ([]byte, error) {
	descriptor, err := s.message(indexes)
	if err != nil {
		return nil, err
	} else if len(message) > maxMessageBytes {
		return nil, fmt.Errorf("the Protobuf record is over the limit of %d MiB", maxMessageBytes>>20)
	}
	decoded := dynamicpb.NewMessage(descriptor)
	if err := (proto.UnmarshalOptions{RecursionLimit: maxDepth}).Unmarshal(message, decoded); err != nil {
		return nil, fmt.Errorf("the record is not a valid %s of at most %d levels: %w", descriptor.FullName(), maxDepth, err)
	}
	w := writer{schema: s, out: make([]byte, 0, 4*len(message)+2)}
	if err := w.object(decoded); err != nil {
		return nil, fmt.Errorf("%s: %w", descriptor.FullName(), err)
	}
	return w.out, nil
}

// writer appends one record's JSON.
type writer struct {
	schema *Schema
	out    []byte
}

func (w *writer) raw(text string) { w.out = append(w.out, text...) }

// quote fails on text that is not UTF-8, which only proto2 lets through.
func (w *writer) quote(text string) (err error) {
	if w.out, err = jsontext.AppendQuote(w.out, text); err != nil {
		return errors.New("is not UTF-8")
	}
	return nil
}

// comma separates a member or an item from the one before it.
func (w *writer) comma() {
	if last := w.out[len(w.out)-1]; last != '{' && last != '[' {
		w.raw(",")
	}
}

func (w *writer) object(m protoreflect.Message) error {
	if len(w.out) > maxJSONBytes {
		return fmt.Errorf("its JSON is over the limit of %d MiB", maxJSONBytes>>20)
	}
	w.raw("{")
	fields := m.Descriptor().Fields()
	for i := range fields.Len() {
		field := fields.Get(i)
		if !m.Has(field) && !zeroIsValue(field) {
			continue
		}
		err := w.member(string(field.Name()), func() error { return w.field(field, m.Get(field)) })
		if err != nil {
			return fmt.Errorf("%s: %w", field.Name(), err)
		}
	}
	w.raw("}")
	return checkWireTypes(m)
}

// zeroIsValue reports whether a field that is absent from a record is written all the same.
func zeroIsValue(field protoreflect.FieldDescriptor) bool {
	if field.HasDefault() {
		return true
	}
	isText := field.Kind() == protoreflect.StringKind || field.Kind() == protoreflect.BytesKind
	return !field.HasPresence() && !isText && field.Cardinality() != protoreflect.Repeated
}

// checkWireTypes finds a field that was written as another type than the
// schema's. The library sets it aside as unknown, so it would be read as zero.
func checkWireTypes(m protoreflect.Message) error {
	for unknown := m.GetUnknown(); len(unknown) > 0; {
		number, _, size := protowire.ConsumeField(unknown)
		if size < 0 {
			return protowire.ParseError(size)
		} else if field := m.Descriptor().Fields().ByNumber(number); field != nil {
			return fmt.Errorf("%s: was not written as the schema's %s, so the record has another schema", field.Name(), field.Kind())
		}
		unknown = unknown[size:]
	}
	return nil
}

// member writes a name and its value, or nothing if the value is null.
func (w *writer) member(name string, value func() error) error {
	start := len(w.out)
	w.comma()
	if err := w.quote(name); err != nil {
		return err
	}
	w.raw(":")
	valueStart := len(w.out)
	err := value()
	if string(w.out[valueStart:]) == null {
		w.out = w.out[:start]
	}
	return err
}

func (w *writer) field(field protoreflect.FieldDescriptor, v protoreflect.Value) error {
	switch {
	case field.IsMap():
		return w.entries(field.MapValue(), v.Map())
	case field.IsList():
		w.raw("[")
		for i := range v.List().Len() {
			w.comma()
			if err := w.value(field, v.List().Get(i)); err != nil {
				return err
			}
		}
		w.raw("]")
		return nil
	}
	return w.value(field, v)
}

// entries sorts a map by its keys, so that a record always gives the same JSON.
func (w *writer) entries(valueField protoreflect.FieldDescriptor, entries protoreflect.Map) error {
	keys := make([]protoreflect.MapKey, 0, entries.Len())
	for key := range entries.Range {
		keys = append(keys, key)
	}
	slices.SortFunc(keys, func(a, b protoreflect.MapKey) int { return cmp.Compare(a.String(), b.String()) })
	w.raw("{")
	for _, key := range keys {
		if err := w.member(key.String(), func() error { return w.value(valueField, entries.Get(key)) }); err != nil {
			return err
		}
	}
	w.raw("}")
	return nil
}

func (w *writer) value(field protoreflect.FieldDescriptor, v protoreflect.Value) error {
	if logical, ok := w.schema.logical[field.FullName()]; ok {
		if count, ok := integer(v); ok {
			return w.quote(logical.format(count))
		}
	}
	switch plain := v.Interface().(type) {
	case protoreflect.Message:
		return w.message(plain)
	case protoreflect.EnumNumber:
		return w.enum(field.Enum(), plain)
	case string:
		return w.quote(plain)
	case []byte:
		return w.quote(base64.StdEncoding.EncodeToString(plain))
	case float32:
		return w.float(float64(plain), 32)
	case float64:
		return w.float(plain, 64)
	default: // a bool or an integer
		w.out = fmt.Append(w.out, plain)
		return nil
	}
}

// float writes NaN and the infinities, which JSON lacks, as text. They are
// then refused by a field that needs a number, and harm no other.
func (w *writer) float(number float64, bits int) error {
	text := strconv.FormatFloat(number, 'f', -1, bits)
	if math.IsNaN(number) || math.IsInf(number, 0) {
		return w.quote(text)
	} else if len(text) > 40 {
		text = strconv.FormatFloat(number, 'g', -1, bits)
	}
	w.raw(text)
	return nil
}

// enum writes a value's name, or its number if the schema has no name for it.
func (w *writer) enum(enum protoreflect.EnumDescriptor, number protoreflect.EnumNumber) error {
	value := enum.Values().ByNumber(number)
	if value == nil {
		w.raw(strconv.Itoa(int(number)))
		return nil
	}
	name := string(value.Name())
	if number == 0 && strings.HasSuffix("_"+name, "_UNSPECIFIED") || enum.FullName() == "google.protobuf.NullValue" {
		w.raw(null)
		return nil
	}
	return w.quote(trimEnumPrefix(name, string(enum.Name())))
}

// trimEnumPrefix turns BOOKING_STATUS_NO_SHOW of the enum BookingStatus into NO_SHOW.
func trimEnumPrefix(value, enum string) string {
	enum = strings.ReplaceAll(enum, "_", "")
	for i := 1; i < len(value)-1; i++ {
		if value[i] == '_' && strings.EqualFold(strings.ReplaceAll(value[:i], "_", ""), enum) {
			return value[i+1:]
		}
	}
	return value
}
