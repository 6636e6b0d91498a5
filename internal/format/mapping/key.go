package mapping

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"latchkey/internal/format/codec"
)

// Key is a header or a word without its case, accents, spaces and punctuation.
// A percent sign stays: "Commission %" is not "Commission".
func Key(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) {
		name = strings.ReplaceAll(norm.NFKD.String(name), "ß", "ss")
	}
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%' {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r)) // The Turkish dotless i has the capital I.
	}, name)
}

// pattern matches keys. A star at either end stands for anything.
type pattern struct {
	key              string
	anyStart, anyEnd bool
}

func newPattern(text string) pattern {
	return pattern{Key(text), strings.HasPrefix(text, "*"), strings.HasSuffix(text, "*")}
}

func (p pattern) matches(key string) bool {
	switch {
	case p.anyStart && p.anyEnd:
		return strings.Contains(key, p.key)
	case p.anyStart:
		return strings.HasSuffix(key, p.key)
	case p.anyEnd:
		return strings.HasPrefix(key, p.key)
	}
	return key == p.key
}

// FieldNamed returns the field that a name spells in any case and with any
// separators, such as guest.email for GUEST_EMAIL, or nil.
func FieldNamed(k codec.Kind, name string) *codec.Field { return fieldsByKey[k][Key(name)] }

var fieldsByKey = [...]map[string]*codec.Field{codec.Reservation: keyFields(codec.Reservation), codec.Payment: keyFields(codec.Payment)}

func keyFields(k codec.Kind) map[string]*codec.Field {
	byKey, fields := map[string]*codec.Field{}, codec.Fields(k)
	for i := range fields {
		byKey[Key(fields[i].Name)] = &fields[i]
	}
	return byKey
}

// Identifies reports whether an optional field says which reservation or event
// a record is. Another system's id or accountId means something else, so such a
// field is read only where it is surely meant.
func Identifies(f *codec.Field) bool {
	return !f.Required && (f.Name == "id" || f.Name == "account_id" || f.Name == "event_id")
}
