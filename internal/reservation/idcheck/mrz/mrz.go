// Package mrz parses the machine-readable zone of passports and identity cards,
// as ICAO Doc 9303 lays it out.
package mrz

import (
	"errors"
	"fmt"
	"strings"
	"time"
)

// Zone is what a zone says. Its dates are YYMMDD, as printed.
type Zone struct {
	Format                         string
	DocumentCode, IssuingState     string
	Surname, GivenNames            string
	DocumentNumber, Nationality    string
	BirthDate, ExpiryDate          string
	Sex                            string // F, M, or X if it is not stated
	OptionalData, MoreOptionalData string
	// WrongDigits names the check digits that do not hold.
	WrongDigits []string
}

// Parse fails for what is no zone. A wrong check digit is no error: see [Zone.WrongDigits].
func Parse(lines []string) (Zone, error) {
	l, err := layoutOfLines(lines)
	if err != nil {
		return Zone{}, err
	}
	text := strings.Join(lines, "")
	for i, c := range []byte(text) {
		if c != Filler && strings.IndexByte(string(l.AlphabetAt(i)), c) < 0 {
			return Zone{}, fmt.Errorf("line %d, column %d: %q cannot stand there", i/l.Width+1, i%l.Width+1, c)
		}
	}
	trimmed := func(s span) string { return strings.Trim(s.of(text), "<") }
	surname, given, _ := strings.Cut(l.name.of(text), "<<")
	z := Zone{
		Format: l.Name, DocumentCode: trimmed(span{0, 2}), IssuingState: trimmed(span{2, 5}),
		Surname: words(surname), GivenNames: words(given),
		DocumentNumber: trimmed(l.number), Nationality: trimmed(l.nationality),
		BirthDate: l.birth.of(text), ExpiryDate: l.expiry.of(text), Sex: strings.Replace(text[l.sex:l.sex+1], "<", "X", 1),
		OptionalData: trimmed(l.optional), MoreOptionalData: trimmed(l.optional2),
	}
	number := l.number.checked().of(text)
	// On a card, a filler in place of the check digit says that the number runs on.
	if rest, optional, _ := strings.Cut(l.optional.of(text), "<"); l.Name != "TD3" && text[l.number.to] == Filler && len(rest) > 1 {
		number = l.number.of(text) + rest
		z.DocumentNumber, z.OptionalData = number[:len(number)-1], strings.Trim(optional, "<")
		// Issuers differ on whether that filler counts.
		if other := l.number.checked().of(text) + rest; holds(other) {
			number = other
		}
	}
	z.check(l, text, number)
	if z.Surname+z.GivenNames == "" || z.DocumentNumber == "" {
		return Zone{}, errors.New("the name or the document number is empty")
	}
	return z, nil
}

func layoutOfLines(lines []string) (Layout, error) {
	if len(lines) == 0 {
		return Layout{}, errors.New("there are no lines")
	}
	l, ok := LayoutOf(len(lines[0]))
	if !ok || len(lines) != l.Lines {
		return l, fmt.Errorf("must be 3 lines of 30 characters, or 2 of 36 or 44, got %d of %d", len(lines), len(lines[0]))
	}
	for i, line := range lines {
		if len(line) != l.Width {
			return l, fmt.Errorf("line %d: must have %d characters, got %d", i+1, l.Width, len(line))
		}
	}
	return l, nil
}

func (z *Zone) check(l Layout, text, number string) {
	want := func(name string, ok bool) {
		if !ok {
			z.WrongDigits = append(z.WrongDigits, name)
		}
	}
	birth, expiry := l.birth.checked().of(text), l.expiry.checked().of(text)
	want("document number", holds(number))
	want("birth date", holds(birth))
	want("expiry date", holds(expiry))
	whole := l.number.checked().of(text) + birth + text[l.expiry.from:l.composite+1]
	switch optional := l.optional.checked().of(text); l.Name {
	case "TD1":
		whole = text[l.number.from:l.optional.to] + birth + expiry + l.optional2.checked().of(text)
	case "TD3":
		want("optional data", holds(optional) || strings.Trim(optional, "<") == "")
	}
	want("composite", holds(whole))
}

// holds reports whether a text's last character is the check digit of the rest.
func holds(text string) bool { return CheckDigit(text[:len(text)-1]) == text[len(text)-1] }

// CheckDigit returns the character that must follow a field.
func CheckDigit(field string) byte {
	sum := 0
	for i, c := range []byte(field) {
		sum += max(strings.IndexByte(string(Mixed), c), 0) * [...]int{7, 3, 1}[i%3]
	}
	return Digits[sum%10]
}

func words(field string) string {
	return strings.Join(strings.FieldsFunc(field, func(r rune) bool { return r == Filler }), " ")
}

// Birth returns the latest day that the birth date can mean, up to today. A month
// or day that the issuer did not know counts as the last. It is zero for no date.
func (z Zone) Birth(today time.Time) time.Time {
	for century := today.Year() / 100; century >= today.Year()/100-1; century-- {
		if t := dayOf(century, z.BirthDate); !t.IsZero() && !t.After(today) {
			return t
		}
	}
	return time.Time{}
}

// Expiry returns the day that is within 50 years of today. It is zero for no date.
func (z Zone) Expiry(today time.Time) time.Time {
	for century := today.Year()/100 + 1; century >= today.Year()/100-1; century-- {
		if t := dayOf(century, z.ExpiryDate); !t.IsZero() && t.Year() < today.Year()+50 && !strings.Contains(z.ExpiryDate, "<") {
			return t
		}
	}
	return time.Time{}
}

func dayOf(century int, date string) time.Time {
	if len(date) != 6 {
		return time.Time{}
	}
	year, month, day := date[:2], date[2:4], date[4:]
	unknown := func(part string) bool { return part == "<<" || part == "00" }
	if unknown(month) {
		month = "12"
	}
	months, days := 0, 0
	if unknown(day) {
		day, months, days = "01", 1, -1
	}
	t, err := time.Parse("20060102", fmt.Sprintf("%02d%s%s%s", century, year, month, day))
	if err != nil {
		return time.Time{}
	}
	return t.AddDate(0, months, days)
}
