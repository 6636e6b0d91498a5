package replay

import (
	"encoding/binary"
	"math"
	"reflect"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

// An event's struct takes a kilobyte, and most of its fields are empty. Packed,
// it is its kind, and then each field that is set, after its number. The fields
// are found by reflection, so that a new one cannot be forgotten. This form
// never leaves the process.

const (
	endOfStruct = 0
	guestStep   = codec.Own + 1
)

// The types of an attribute.
const (
	isText byte = iota
	isNumber
	isFalse
	isTrue
)

type packer []byte

func (p *packer) event(e event.Event) {
	kind := codec.KindOf(e)
	if _, ok := e.(*event.GuestStep); ok {
		kind = guestStep
	}
	*p = append(*p, byte(kind))
	p.value(reflect.ValueOf(e).Elem())
}

func (p *packer) value(v reflect.Value) {
	switch v.Kind() {
	case reflect.String:
		p.text(v.String())
	case reflect.Int, reflect.Int64:
		p.integer(v.Int())
	case reflect.Float64:
		p.number(v.Float())
	case reflect.Bool: // It is set, so it is true.
	case reflect.Map:
		p.attributes(v.Interface().(event.Attributes))
	case reflect.Pointer:
		p.value(v.Elem())
	case reflect.Slice:
		p.integer(int64(v.Len()))
		for i := range v.Len() {
			p.value(v.Index(i))
		}
	default:
		if t, ok := v.Addr().Interface().(*time.Time); ok {
			p.time(*t)
			return
		}
		for i := range v.NumField() {
			if field := v.Field(i); !field.IsZero() {
				*p = append(*p, byte(i+1))
				p.value(field)
			}
		}
		*p = append(*p, endOfStruct)
	}
}

func (p *packer) attributes(attributes event.Attributes) {
	p.integer(int64(len(attributes)))
	for name, attribute := range attributes {
		p.text(name)
		switch value := attribute.Value().(type) {
		case string:
			*p = append(*p, isText)
			p.text(value)
		case float64:
			*p = append(*p, isNumber)
			p.number(value)
		default:
			if *p = append(*p, isFalse); value == true {
				(*p)[len(*p)-1] = isTrue
			}
		}
	}
}

func (p *packer) integer(n int64)  { *p = binary.AppendVarint(*p, n) }
func (p *packer) number(x float64) { *p = binary.LittleEndian.AppendUint64(*p, math.Float64bits(x)) }

func (p *packer) text(s string) {
	p.integer(int64(len(s)))
	*p = append(*p, s...)
}

func (p *packer) time(t time.Time) {
	p.integer(t.Unix())
	p.integer(int64(t.Nanosecond()))
}

// unpacker is what is left to read. The texts that it returns are parts of it.
type unpacker string

func (u *unpacker) event() event.Event {
	var e event.Event
	switch codec.Kind(u.byte()) {
	case codec.Reservation:
		e = new(event.Reservation)
	case codec.Payment:
		e = new(event.Payment)
	case guestStep:
		e = new(event.GuestStep)
	default:
		e = new(event.ReviewEvent)
	}
	u.value(reflect.ValueOf(e).Elem())
	return e
}

func (u *unpacker) value(v reflect.Value) {
	switch v.Kind() {
	case reflect.String:
		v.SetString(u.text())
	case reflect.Int, reflect.Int64:
		v.SetInt(u.integer())
	case reflect.Float64:
		v.SetFloat(u.number())
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Map:
		v.Set(reflect.ValueOf(u.attributes()))
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		u.value(v.Elem())
	case reflect.Slice:
		n := int(u.integer())
		v.Set(reflect.MakeSlice(v.Type(), n, n))
		for i := range n {
			u.value(v.Index(i))
		}
	default:
		if t, ok := v.Addr().Interface().(*time.Time); ok {
			*t = u.time()
			return
		}
		for number := u.byte(); number != endOfStruct; number = u.byte() {
			u.value(v.Field(int(number) - 1))
		}
	}
}

func (u *unpacker) attributes() event.Attributes {
	n := u.integer()
	attributes := make(event.Attributes, n)
	for range n {
		switch name, holds := u.text(), u.byte(); holds {
		case isText:
			attributes[name] = event.Attr(u.text())
		case isNumber:
			attributes[name] = event.Attr(u.number())
		default:
			attributes[name] = event.Attr(holds == isTrue)
		}
	}
	return attributes
}

func (u *unpacker) take(n int) string {
	taken := (*u)[:n]
	*u = (*u)[n:]
	return string(taken)
}

func (u *unpacker) integer() int64 {
	n, size := binary.Varint([]byte((*u)[:min(len(*u), binary.MaxVarintLen64)]))
	u.take(size)
	return n
}

func (u *unpacker) number() float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64([]byte(u.take(8))))
}

func (u *unpacker) byte() byte      { return u.take(1)[0] }
func (u *unpacker) text() string    { return u.take(int(u.integer())) }
func (u *unpacker) time() time.Time { return time.Unix(u.integer(), u.integer()).UTC() }
