package codec

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// SnakeCase returns the name that a column's header gives its attribute.
func SnakeCase(name string) string {
	var words []string
	for _, part := range strings.FieldsFunc(norm.NFC.String(name), func(r rune) bool { return !isWordRune(r) }) {
		runes, start := []rune(part), 0
		for i := 1; i < len(runes); i++ {
			endsAcronym := i+1 < len(runes) && unicode.IsLower(runes[i+1])
			if unicode.IsUpper(runes[i]) && (unicode.IsLower(runes[i-1]) || endsAcronym) {
				words, start = append(words, string(runes[start:i])), i
			}
		}
		words = append(words, string(runes[start:]))
	}
	return strings.ToLower(strings.Join(words, "_"))
}

func isWordRune(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) }
