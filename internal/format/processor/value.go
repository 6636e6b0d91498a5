package processor

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// Each function here returns a value that a payment event accepts, or none.

func letters(t text, n int) string {
	code := strings.ToUpper(t.trimmed())
	if len(code) != n || strings.ContainsFunc(code, func(r rune) bool { return r < 'A' || r > 'Z' }) {
		return ""
	}
	return code
}

func digits(t text, least, most int) string {
	s := t.trimmed()
	if len(s) < least || len(s) > most || strings.Trim(s, "0123456789") != "" {
		return ""
	}
	return s
}

func oneOf(t text, words ...string) string {
	if word := strings.ToLower(t.trimmed()); slices.Contains(words, word) {
		return word
	}
	return ""
}

func joined(separator string, parts ...text) string {
	var present []string
	for _, part := range parts {
		if s := part.trimmed(); s != "" {
			present = append(present, s)
		}
	}
	return strings.Join(present, separator)
}

// expiry returns both parts or neither, since they help to identify a card.
func expiry(month, year text) (string, string) {
	m, y := digits(month, 1, 2), digits(year, 2, 4)
	if n, _ := strconv.Atoi(m); n < 1 || n > 12 || len(y) != 2 && len(y) != 4 {
		return "", ""
	}
	return m, y
}

// brand goes by the start of a name, because Adyen appends wallets and
// products: visa_applepay, mcdebit.
func brand(t text) string {
	name := fold(string(t))
	for _, known := range [][2]string{
		{"visa", "visa"},
		{"electron", "visa"},
		{"mc", "mastercard"},
		{"mastercard", "mastercard"},
		{"amex", "amex"},
		{"americanexpress", "amex"},
		{"discover", "discover"},
		{"jcb", "jcb"},
		{"diners", "diners"},
		{"maestro", "maestro"},
		{"unionpay", "unionpay"},
		{"cup", "unionpay"},
	} {
		if strings.HasPrefix(name, known[0]) {
			return known[1]
		}
	}
	return ""
}

// unixTime returns the first of the candidates that is a plausible time.
func unixTime(candidates ...text) time.Time {
	for _, t := range candidates {
		seconds, _ := strconv.ParseInt(digits(t, 1, 11), 10, 64)
		if at := plausible(time.Unix(seconds, 0)); !at.IsZero() {
			return at
		}
	}
	return time.Time{}
}

func isoTime(t text) time.Time {
	at, _ := time.Parse(time.RFC3339, t.trimmed())
	return plausible(at)
}

func plausible(at time.Time) time.Time {
	if at = at.UTC(); at.Unix() <= 0 || at.Year() > 2199 {
		return time.Time{}
	}
	return at
}
