package gdelt

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

// The server states no limits, and refuses queries not much beyond these.
const (
	maxQueryBytes  = 200
	maxNameBytes   = 80
	minPhraseBytes = 5
	minWordBytes   = 3
)

// Name is words that cannot be taken for part of a query's syntax.
type Name struct{ words string }

// ParseName keeps a name's letters and digits, and a hyphen or an apostrophe
// within a word. It is lower-cased, since OR in capitals is an operator.
func ParseName(text string) (Name, error) {
	text = strings.ReplaceAll(strings.ToLower(norm.NFKC.String(text)), "’", "'")
	if strings.ContainsFunc(text, func(r rune) bool { return unicode.IsLetter(r) && !unicode.In(r, unicode.Latin, unicode.Common) }) {
		// To find nothing would look like a clean record.
		return Name{}, errors.New("must be in Latin letters, because GDELT searches the English translation of the news")
	}
	var words []string
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.Nd, unicode.Mn) && r != '-' && r != '\'' }) {
		if word = strings.TrimFunc(word, func(r rune) bool { return r == '-' || r == '\'' }); unaccented(word) != "" {
			words = append(words, word)
		}
	}
	name := Name{strings.Join(words, " ")}
	plain := unaccented(name.words)
	switch {
	case len(name.words) > maxNameBytes:
		return Name{}, fmt.Errorf("must be at most %d bytes long, got %d", maxNameBytes, len(name.words))
	case len(plain) < minWordBytes || len(plain) < minPhraseBytes && strings.ContainsAny(plain, " -'"):
		return Name{}, errors.New("is too short for GDELT to search for")
	}
	return name, nil
}

func unaccented(text string) string {
	plain, _, _ := transform.String(transform.Chain(norm.NFD, runes.Remove(runes.In(unicode.Mn)), norm.NFC), text)
	return plain
}

// phrase leaves a short word bare, as the server refuses it in quotes.
func phrase(words string) string {
	if len(words) < minPhraseBytes {
		return words
	}
	return `"` + words + `"`
}

// query asks for the name with any of the keywords. Where there is room it asks
// for the name without its accents too, as much of the press writes it.
func query(name Name, keywords []string) string {
	topic := " (" + strings.Join(keywords, " OR ") + ")"
	if plain := unaccented(name.words); plain != name.words {
		if both := "(" + phrase(name.words) + " OR " + phrase(plain) + ")" + topic; len(both) <= maxQueryBytes {
			return both
		}
	}
	return phrase(name.words) + topic
}
