package protobuf

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/reflect/protoreflect"
)

// maxDigits bounds a decimal's scale, and the bytes of its unscaled value.
const maxDigits = 1000

// message writes a well-known type as the single value that it stands for,
// and any other message as an object.
func (w *writer) message(m protoreflect.Message) error {
	if err := checkWireTypes(m); err != nil {
		return err
	}
	descriptor := m.Descriptor()
	if isWrapper(descriptor) {
		field := descriptor.Fields().Get(0)
		return w.field(field, m.Get(field))
	}
	switch descriptor.FullName() {
	case "google.protobuf.Value":
		return w.choice(m)
	case "google.protobuf.Timestamp":
		return w.quote(time.Unix(intField(m, "seconds"), intField(m, "nanos")).UTC().Format(time.RFC3339Nano))
	case "google.protobuf.Duration":
		return w.quote(fixedPoint(intField(m, "seconds"), intField(m, "nanos"), 0) + "s")
	case "google.type.Date":
		return w.date(intField(m, "year"), intField(m, "month"), intField(m, "day"))
	case "google.type.TimeOfDay":
		fraction := strings.TrimPrefix(fixedPoint(0, intField(m, "nanos"), 0), "0")
		return w.quote(fmt.Sprintf("%02d:%02d:%02d%s", intField(m, "hours"), intField(m, "minutes"), intField(m, "seconds"), fraction))
	case "google.type.Money":
		return w.money(intField(m, "units"), intField(m, "nanos"), fieldOf[string](m, "currency_code"))
	case "google.type.Decimal":
		return w.decimalText(fieldOf[string](m, "value"))
	case "confluent.type.Decimal":
		return w.decimal(fieldOf[[]byte](m, "value"), intField(m, "scale"))
	}
	// Connect's converter declares Debezium's unconstrained NUMERIC anew inside each schema.
	if descriptor.Name() == "VariableScaleDecimal" && descriptor.Fields().Len() == 2 {
		return w.decimal(fieldOf[[]byte](m, "value"), intField(m, "scale"))
	}
	return w.object(m)
}

// isWrapper is true of StringValue and its kin, and of ListValue and Struct.
func isWrapper(descriptor protoreflect.MessageDescriptor) bool {
	name := descriptor.Name()
	return descriptor.FullName().Parent() == "google.protobuf" && descriptor.Fields().Len() == 1 &&
		(name == "Struct" || name != "Value" && strings.HasSuffix(string(name), "Value"))
}

// fieldOf returns zero for a field that is absent or of another type, as it
// may be in a schema that declares a well-known name for itself.
func fieldOf[T any](m protoreflect.Message, name protoreflect.Name) (value T) {
	if field := m.Descriptor().Fields().ByName(name); field != nil {
		value, _ = m.Get(field).Interface().(T)
	}
	return value
}

func intField(m protoreflect.Message, name protoreflect.Name) int64 {
	return fieldOf[int64](m, name) + int64(fieldOf[int32](m, name))
}

// choice writes the one field of a google.protobuf.Value that is set.
func (w *writer) choice(m protoreflect.Message) error {
	for field, value := range m.Range {
		return w.field(field, value)
	}
	w.raw(null)
	return nil
}

func (w *writer) date(year, month, day int64) error {
	if year == 0 && month == 0 && day == 0 {
		w.raw(null)
		return nil
	}
	return w.quote(fmt.Sprintf("%04d-%02d-%02d", year, month, day))
}

// money never writes exactly three decimals: a reader of amounts as people
// write them could take 1.255 for a thousand and more.
func (w *writer) money(units, nanos int64, currency string) error {
	if units == 0 && nanos == 0 && currency == "" {
		w.raw(null)
		return nil
	}
	amount := fixedPoint(units, nanos, 2)
	if _, decimals, _ := strings.Cut(amount, "."); len(decimals) == 3 {
		amount += "0"
	}
	return w.quote(strings.TrimSpace(amount + " " + currency))
}

// fixedPoint adds billionths to whole units, and writes at least so many decimals.
func fixedPoint(units, nanos int64, minDecimals int) string {
	sum := new(big.Rat).Add(big.NewRat(units, 1), big.NewRat(nanos, 1e9))
	decimals, _ := sum.FloatPrec()
	return sum.FloatString(max(decimals, minDecimals))
}

// decimal writes a big-endian two's complement integer, divided by 10^scale.
func (w *writer) decimal(unscaled []byte, scale int64) error {
	if len(unscaled) > maxDigits || scale > maxDigits || scale < -maxDigits {
		return fmt.Errorf("a decimal's scale and its length in bytes must be at most %d", maxDigits)
	} else if len(unscaled) == 0 {
		w.raw(null)
		return nil
	}
	number := new(big.Int).SetBytes(unscaled)
	if unscaled[0]&0x80 != 0 {
		number.Sub(number, new(big.Int).Lsh(big.NewInt(1), uint(8*len(unscaled))))
	}
	if scale < 0 {
		w.raw(number.String() + "e" + strconv.FormatInt(-scale, 10))
		return nil
	}
	divisor := new(big.Int).Exp(big.NewInt(10), big.NewInt(scale), nil)
	w.raw(new(big.Rat).SetFrac(number, divisor).FloatString(int(scale)))
	return nil
}

// decimalParts matches a google.type.Decimal, which may have what a JSON number
// may not: a plus sign, leading zeros, and no digit on one side of the point.
var decimalParts = regexp.MustCompile(`^(?:\+|(-))?0*(\d*)(?:\.(\d*))?([eE][+-]?\d+)?$`)

func (w *writer) decimalText(text string) error {
	parts := decimalParts.FindStringSubmatch(text)
	if text == "" {
		w.raw(null)
		return nil
	} else if parts == nil || !strings.ContainsAny(strings.TrimSuffix(text, parts[4]), "0123456789") {
		return w.quote(text)
	}
	sign, whole, fraction, exponent := parts[1], parts[2], parts[3], parts[4]
	if whole == "" {
		whole = "0"
	}
	w.raw(sign + strings.TrimSuffix(whole+"."+fraction, ".") + exponent)
	return nil
}
