package api

import (
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"latchkey/scoring/booking"
)

// plainMember is a struct's field, at the same index, under its JSON name.
type plainMember struct {
	quotedName string
	members    []plainMember
}

var plainBookingMembers = plainMembersOf(reflect.TypeFor[booking.Data]())

func plainMembersOf(t reflect.Type) (members []plainMember) {
	if t.Kind() != reflect.Struct {
		return nil
	}
	for field := range t.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		members = append(members, plainMember{strconv.Quote(name), plainMembersOf(field.Type)})
	}
	return members
}

// decodePlainBooking is a shortcut past the JSON library, which would take half
// of the handler's time. It knows only what most clients send: known names, the
// right types, and no escapes, exponents or nulls. For anything else it reports
// false and leaves data half filled, so the library alone decides what is an
// error. Where it reports true, the two agree.
func decodePlainBooking(text []byte, data *booking.Data) bool {
	r := plainReader{rest: string(text), numbers: make([]float64, 0, 16)}
	ok := utf8.Valid(text) && r.object(reflect.ValueOf(data).Elem(), plainBookingMembers)
	r.skipSpace()
	return ok && r.rest == ""
}

// plainReader cuts every string from one copy of the text, and keeps the
// numbers side by side, to spare an allocation for each.
type plainReader struct {
	rest    string
	numbers []float64
}

func (r *plainReader) skipSpace() {
	s := r.rest
	for s != "" && (s[0] == ' ' || s[0] == '\n' || s[0] == '\t' || s[0] == '\r') {
		s = s[1:]
	}
	r.rest = s
}

func (r *plainReader) take(token string) bool {
	if r.rest != "" && r.rest[0] <= ' ' {
		r.skipSpace()
	}
	if !strings.HasPrefix(r.rest, token) {
		return false
	}
	r.rest = r.rest[len(token):]
	return true
}

func (r *plainReader) object(into reflect.Value, members []plainMember) bool {
	if !r.take("{") {
		return false
	}
	// Names mostly come in the struct's order, so each search starts after the last.
	for i, tried := 0, 0; tried < len(members); i = (i + 1) % len(members) {
		if tried++; !r.take(members[i].quotedName) {
			continue
		}
		if !r.take(":") || !r.value(into.Field(i), members[i].members) {
			return false
		}
		if !r.take(",") {
			return r.take("}")
		}
		tried = 0
	}
	return false
}

func (r *plainReader) value(into reflect.Value, members []plainMember) bool {
	switch into.Kind() {
	case reflect.Struct:
		return r.object(into, members)
	case reflect.String:
		return r.text(into)
	}
	switch into := into.Addr().Interface().(type) {
	case **float64:
		return r.number(into)
	case **bool:
		*into = new(r.take("true"))
		return **into || r.take("false")
	}
	return false
}

func (r *plainReader) text(into reflect.Value) bool {
	if !r.take(`"`) {
		return false
	}
	for i, s := 0, r.rest; i < len(s) && s[i] >= ' ' && s[i] != '\\'; i++ {
		if s[i] == '"' {
			into.SetString(s[:i])
			r.rest = s[i+1:]
			return true
		}
	}
	return false
}

func (r *plainReader) number(into **float64) bool {
	r.skipSpace()
	s, end := r.rest, 0
	for end < len(s) && (s[end] >= '0' && s[end] <= '9' || s[end] == '.' || s[end] == '-') {
		end++
	}
	x, err := strconv.ParseFloat(s[:end], 64)
	if err != nil {
		return false
	}
	// ParseFloat also takes .5, 5. and 05, which are not JSON.
	digits := strings.TrimPrefix(s[:end], "-")
	if digits[0] == '.' || s[end-1] == '.' || digits[0] == '0' && len(digits) > 1 && digits[1] != '.' {
		return false
	}
	r.rest, r.numbers = s[end:], append(r.numbers, x)
	*into = &r.numbers[len(r.numbers)-1]
	return true
}
