package event

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

const (
	maxIDBytes = 512
	// Times are kept as microseconds, which a float64 holds exactly in these years.
	firstYear, lastYear = 1900, 2199
)

// checker keeps the first fault among an event's fields. Its messages quote
// enumerations, numbers and dates, and never a name, an address or a card.
type checker struct{ err error }

func (c *checker) fail(field, format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf("%s: %s", field, fmt.Sprintf(format, args...))
	}
}

func (c *checker) required(field, value string) {
	if value == "" {
		c.fail(field, "is required")
	}
}

func (c *checker) requiredUnless(missing Missing, field, value string) {
	if !missing.Has(field) {
		c.required(field, value)
	}
}

func (c *checker) id(field, value string) {
	if len(value) > maxIDBytes {
		c.fail(field, "must be at most %d bytes, got %d", maxIDBytes, len(value))
	}
}

func (c *checker) oneOf(field string, value *string, words ...string) {
	if *value == "" {
		return
	}
	for _, word := range words {
		if sameWord(*value, word) {
			*value = word
			return
		}
	}
	c.fail(field, "must be one of %s, got %.40q", strings.Join(words, ", "), *value)
}

func sameWord(a, b string) bool { return len(a) == len(b) && strings.EqualFold(a, b) }

func (c *checker) count(field string, n int) {
	switch {
	case n < 0:
		c.fail(field, "must not be negative, got %d", n)
	case n > math.MaxInt32:
		c.fail(field, "must be at most %d, got %d", math.MaxInt32, n)
	}
}

func (c *checker) amount(field string, x float64) {
	switch {
	case x < 0:
		c.fail(field, "must not be negative, got %s", strconv.FormatFloat(x, 'g', 15, 64))
	case !(x <= 1e15):
		c.fail(field, "must be a number up to 1e15, got %v", x)
	}
}

// letters checks a currency or country code and puts it in capitals.
func (c *checker) letters(field string, code *string, n int) {
	if *code == "" {
		return
	}
	upper := strings.ToUpper(*code)
	if len(upper) != n || strings.ContainsFunc(upper, func(r rune) bool { return r < 'A' || r > 'Z' }) {
		c.fail(field, "must be a code of %d letters, got %.40q", n, *code)
		return
	}
	*code = upper
}

func (c *checker) length(field, value string, least, most int) {
	switch n := utf8.RuneCountInString(value); {
	case n == 0 || least <= n && n <= most:
	case least == most:
		c.fail(field, "must have %d characters, got %d", most, n)
	default:
		c.fail(field, "must have %d to %d characters, got %d", least, most, n)
	}
}

// padded restores the leading zeros that a spreadsheet or a JSON number drops.
func (c *checker) padded(field string, digits *string, n int) {
	if *digits != "" && len(*digits) < n && strings.Trim(*digits, "0123456789") == "" {
		*digits = strings.Repeat("0", n-len(*digits)) + *digits
	}
	c.length(field, *digits, n, n)
}

func (c *checker) zone(field, name string) {
	if _, err := loadZone(name); err != nil {
		c.fail(field, "must be an IANA time zone, with its capitals, like Europe/Lisbon, got %.40q", name)
	}
}

func (c *checker) date(field string, d *Date) {
	c.required(field, string(*d))
	normal, err := d.normalized()
	if err != nil {
		c.fail(field, "%v, got %.40q", err, *d)
		return
	}
	*d = normal
	c.year(field, d.Day())
}

func (c *checker) instant(field string, t *time.Time) {
	if !t.IsZero() {
		*t = t.UTC().Truncate(time.Microsecond)
		c.year(field, *t)
	}
}

func (c *checker) year(field string, t time.Time) {
	if year := t.Year(); year < firstYear || year > lastYear {
		c.fail(field, "must be in the years %d to %d, got %d", firstYear, lastYear, year)
	}
}
