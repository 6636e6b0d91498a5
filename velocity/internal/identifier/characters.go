package identifier

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// Visible drops the characters that Unicode draws as nothing, such as the
// direction marks that a contacts app puts around what is copied from it.
func Visible(text string) string {
	if isASCII(text) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point) {
			return -1
		}
		return r
	}, text)
}

// narrow gives the ASCII for a full-width character, as East Asian keyboards type them.
func narrow(r rune) rune {
	if '！' <= r && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// dialChar gives the ASCII for a digit of any script, a plus or a dash, and a
// space for any other separator. Letters stay, as they may mark an extension.
func dialChar(r rune) rune {
	switch r = narrow(r); {
	case unicode.IsControl(r):
		return ' '
	case r < utf8.RuneSelf:
		return r
	case unicode.IsDigit(r):
		// Every script's digits run from its zero, and sets of them may adjoin.
		first := r
		for unicode.IsDigit(first - 1) {
			first--
		}
		return '0' + (r-first)%10
	case strings.ContainsRune("﹢⁺₊➕˖", r):
		return '+'
	case unicode.In(r, unicode.Dash, unicode.Hyphen) || r == 'ー' || r == 'ｰ':
		return '-'
	case unicode.IsLetter(r):
		return r
	}
	return ' '
}
