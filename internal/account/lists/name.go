package lists

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

const apostrophes = "'’‘`´ʼʻ"

// plainLetters has those that Unicode does not take for a letter with an accent.
var plainLetters = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ð", "d", "ħ", "h", "ı", "i", "æ", "ae", "œ", "oe", "þ", "th")

// isAccent leaves out the marks of scripts such as Thai, where they are the vowels.
func isAccent(r rune) bool {
	return unicode.Is(unicode.Mn, r) && (r <= 0x036F || r >= 0x0591 && r <= 0x0670)
}

// wordsOf returns a name's words as written, less case, accents and punctuation.
// An apostrophe or an invisible character divides none.
func wordsOf(name string) []string {
	drop := func(r rune) rune {
		if isAccent(r) || unicode.Is(unicode.Cf, r) || strings.ContainsRune(apostrophes, r) {
			return -1
		}
		return r
	}
	// Decomposing makes a space of ´, and brings out the accents.
	name = strings.Map(drop, norm.NFKD.String(strings.Map(drop, name)))
	name = norm.NFC.String(plainLetters.Replace(cases.Fold().String(name)))
	return strings.FieldsFunc(name, func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) })
}

// SpellName returns the same text whatever a name's case, accents, punctuation and word order.
func SpellName(name string) string {
	words := wordsOf(name)
	slices.Sort(words)
	return strings.Join(words, " ")
}

// readingsOf returns a name, and what else its punctuation may stand for: an
// entry may have O Brien for O'Brien and the reverse, or Maryjane for Mary-Jane.
func readingsOf(name string) []string {
	if len(name) > maxValueSize {
		return nil
	}
	readings := []string{name}
	if strings.ContainsAny(name, apostrophes) {
		readings = append(readings, strings.Join(strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(apostrophes, r) }), " "))
	}
	if strings.Contains(name, "-") {
		readings = append(readings, strings.ReplaceAll(name, "-", ""))
	}
	words := strings.Fields(name)
	if i := slices.IndexFunc(words, func(word string) bool { return len(word) == 1 && strings.ContainsAny(word, "OoDdLl") }); i >= 0 {
		readings = append(readings, strings.Join(words[:i+1], " ")+strings.Join(words[i+1:], " "))
	}
	return readings
}

// initials hides a word of one letter, which in Chinese is a whole name.
func initials(name, gap string) string {
	words := wordsOf(name)
	for i, word := range words {
		if letters := []rune(word); len(letters) > 1 {
			words[i] = strings.ToUpper(string(letters[0])) + gap
		} else {
			words[i] = gap
		}
	}
	return strings.Join(words[:min(len(words), 4)], " ")
}
