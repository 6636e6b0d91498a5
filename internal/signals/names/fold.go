// Package names compares people's names across differences of spelling, order and
// typing. Its results may change with a release, so they must not be stored.
package names

import (
	"strings"
	"unicode"

	"github.com/gosimple/unidecode"
	"golang.org/x/text/unicode/norm"
)

// passportLetters has those that the library spells otherwise than passports do:
// it reads Greek as ancient, and has no letter for a schwa.
var passportLetters = strings.NewReplacer(
	"ου", "ou", "αυ", "av", "ευ", "ev", "β", "v", "η", "i", "υ", "y", "φ", "f", "χ", "ch",
	"ə", "a", "ә", "a", "є", "ie", "ђ", "d", "ћ", "c", "ј", "j",
)

// Words returns a name's words in small Latin letters and digits. A hyphen
// divides two words, and an apostrophe or an invisible character does not.
func Words(name string) []string {
	if strings.ContainsFunc(name, func(r rune) bool { return r > unicode.MaxASCII }) {
		name = latin(name)
	}
	name = strings.Map(func(r rune) rune {
		switch r = unicode.ToLower(r); {
		case r == '\'' || r == '`':
			return -1
		case 'a' <= r && r <= 'z' || '0' <= r && r <= '9':
			return r
		}
		return ' '
	}, name)
	return strings.Fields(name)
}

func latin(name string) string {
	// Decomposing would make a space of ´.
	name = strings.Map(func(r rune) rune {
		switch {
		case 0x0300 <= r && r <= 0x036F, unicode.In(r, unicode.Cf, unicode.Lm), strings.ContainsRune("’‘ъьЪЬ", r):
			return -1
		case r > unicode.MaxASCII && !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Number):
			return ' '
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(strings.ReplaceAll(name, "´", "")))
	return unidecode.Unidecode(norm.NFC.String(passportLetters.Replace(name)))
}

// sameSounds has the ways in which passports and languages write one letter.
var sameSounds = strings.NewReplacer(
	"xx", "", "ae", "a", "oe", "o", "ue", "u", "ou", "u", "oo", "u", "ee", "i", "y", "i",
	"ph", "f", "kh", "h", "gh", "g", "ck", "k", "q", "k", "x", "ks", "w", "v", "sch", "sh",
)

// Key returns the same for a word's usual spellings: Muller and Mueller, Yousef
// and Yussef, Sergey and Sergej.
func Key(word string) string {
	if stem, ok := strings.CutSuffix(word, "j"); ok && len(stem) > 2 {
		word = stem + "i"
	}
	spelled := sameSounds.Replace(word)
	key := make([]byte, 0, len(spelled))
	for i := range len(spelled) {
		if i == 0 || spelled[i] != spelled[i-1] {
			key = append(key, spelled[i])
		}
	}
	if len(key) == 0 {
		return word
	}
	return string(key)
}

// IsParticle reports whether a word only joins others, or is a title, so that
// a name is the same without it. Some are also names: Al, Ben, Le, Van.
func IsParticle(word string) bool {
	switch word {
	case "al", "el", "ul", "bin", "ben", "ibn", "bint", "binti", "de", "del", "della", "di", "da", "das", "do", "dos", "du",
		"la", "las", "le", "los", "van", "von", "der", "den", "ter", "y", "e", "et",
		"mr", "mrs", "ms", "miss", "dr", "prof", "sir", "jr", "sr", "ii", "iii", "iv":
		return true
	}
	return false
}

// Edits counts the letters that are added, dropped, changed or swapped with a
// neighbour between two words. It stops counting at most+1.
func Edits(a, b string, most int) int {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if len(a) < len(b) {
		a, b = b, a
	}
	switch {
	case b == "" || len(a)-len(b) > most:
		return min(len(a), most+1)
	case most == 0:
		return 1
	}
	rest := min(Edits(a[1:], b[1:], most-1), Edits(a[1:], b, most-1), Edits(a, b[1:], most-1))
	if len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		rest = min(rest, Edits(a[2:], b[2:], most-1))
	}
	return rest + 1
}
