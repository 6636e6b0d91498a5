package cell

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// number is a cell read under each decimal mark.
type number struct {
	readings [2]string // by way, as a program writes it; "" where it is no number
	currency string    // its sign or code, as it is written
}

func (n number) valid() [2]bool { return [2]bool{n.readings[0] != "", n.readings[1] != ""} }

// only returns the way of a number that has one reading.
func (n number) only() way {
	if n.readings[decimalPoint] != "" {
		return decimalPoint
	}
	return decimalComma
}

// whole returns the way in which a number like 1,234 has no fraction.
func (n number) whole() way {
	if strings.Contains(n.readings[decimalPoint], ".") {
		return decimalComma
	}
	return decimalPoint
}

// parseNumber reads an amount as people write it: 1,234.50, 1.234,50 €,
// CHF 1'234.-, ($12.00), 12.00-, 1,5E+03.
func parseNumber(text string) (n number) {
	if strings.ContainsFunc(text, isWide) {
		text = width.Fold.String(text)
	}
	first, last := strings.IndexFunc(text, isDigit), strings.LastIndexFunc(text, isDigit)
	if first < 0 {
		return n
	}
	// The mark in .50 belongs to the number, and that in Fr.50 to the currency.
	if first > 0 && isMark(text[first-1]) && (first == 1 || !unicode.IsLetter(rune(text[first-2]))) {
		first--
	}
	before, digits, after := text[:first], text[first:last+1], text[last+1:]
	if after != "" && isMark(after[0]) { // 12. and 12,- are whole amounts
		digits += after[:1] + "0"
		after = strings.TrimLeft(after[1:], "-–")
	}
	var sign, exponent string
	if before != "" || after != "" {
		var ok bool
		if sign, n.currency, ok = parseAffixes(before, after); !ok {
			return number{}
		}
	}
	if i := strings.IndexAny(digits, "eE"); i >= 0 {
		if digits, exponent = digits[:i], digits[i:]; !exponentPattern.MatchString(exponent) {
			return number{}
		}
	}
	for w, marks := range [2]string{decimalPoint: ".,", decimalComma: ",."} {
		whole, fraction, hasFraction := strings.Cut(digits, marks[:1])
		if !isDigits(whole) && (whole != "" || !hasFraction) {
			if whole = ungroup(whole, rune(marks[1])); whole == "" || exponent != "" {
				continue
			}
		}
		if !hasFraction {
			n.readings[w] = sign + whole + exponent
		} else if isDigits(fraction) {
			n.readings[w] = sign + whole + "." + fraction + exponent
		}
	}
	return n
}

var exponentPattern = regexp.MustCompile(`^[eE][-+]?\d{1,3}$`)

// ungroup removes thousands separators, or returns "" if they are not all the
// same and in their places. India groups by two above the thousands.
func ungroup(text string, mark rune) string {
	i := strings.IndexFunc(text, func(r rune) bool { return !isDigit(r) })
	if i < 1 || i > 3 || text[0] == '0' {
		return ""
	}
	separator := []rune(text[i:])[0]
	if separator != mark && separator != '\'' && separator != '’' && !unicode.Is(unicode.Zs, separator) {
		return ""
	}
	groups := strings.Split(text, string(separator))
	for j, group := range groups[1:] {
		want := 3
		if j+2 < len(groups) && len(groups[1]) == 2 && i <= 2 && separator == ',' {
			want = 2
		}
		if len(group) != want || !isDigits(group) {
			return ""
		}
	}
	return strings.Join(groups, "")
}

// parseAffixes reads what surrounds the digits: at most one sign, and a currency.
func parseAffixes(before, after string) (sign, currency string, ok bool) {
	var marks string
	dropSigns := func(r rune) rune {
		switch r {
		case '-', '−', '–':
			marks += "-"
		case '+', '(', ')':
			marks += string(r)
		default:
			if !unicode.Is(unicode.Cf, r) { // Direction marks stand around the amounts of some locales.
				return r
			}
		}
		return ' '
	}
	for _, affix := range [...]string{before, after} {
		for word := range strings.FieldsSeq(strings.Map(dropSigns, affix)) {
			meaning, ok := meaningOf(word)
			if !ok {
				return "", "", false
			} else if currency == "" || len(meaning.codes) == len("USD") { // In $12 MXN, the code says more.
				currency = word
			}
		}
		marks += "9"
	}
	switch strings.TrimSuffix(marks, "9") {
	case "9", "+9":
		return "", currency, true
	case "-9", "9-", "(9)":
		return "-", currency, true
	}
	return "", "", false
}

// exactDigits is how many digits a float64 keeps of any whole number.
const exactDigits = 15

var (
	quantityPattern = regexp.MustCompile(`^[-−]?(?:\p{Sc}\p{Zs}?)?-?(?:0|[1-9]\d*(?:[.,'’\p{Zs}]\d{3})*)([.,]\d+)?(?:[eE][-+]\d\d?)?(\p{Zs}?\p{Sc})?$`)
	// Phone numbers are grouped by spaces and IP addresses by dots.
	groupedIDPattern = regexp.MustCompile(`^\d+(?:(?: \d+)+|(?:\.\d+){3})$`)
)

// looksLikeQuantity tells an attribute that may be a number from an id, whose
// leading zeros, plus sign or last digits a number would lose.
func looksLikeQuantity(text string) bool {
	if isDigits(text) {
		return len(text) <= exactDigits && (text[0] != '0' || text == "0")
	}
	if !strings.ContainsFunc(text, isDigit) || !quantityPattern.MatchString(text) || groupedIDPattern.MatchString(text) {
		return false
	}
	whole, _, _ := strings.Cut(strings.ReplaceAll(text, ",", "."), ".")
	return len(strings.TrimPrefix(whole, "-")) <= exactDigits
}

func isMark(b byte) bool { return b == '.' || b == ',' }

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(rune(text[i])) {
			return false
		}
	}
	return text != ""
}
