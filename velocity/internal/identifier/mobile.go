package identifier

import (
	"regexp"
	"strings"

	"github.com/nyaruka/phonenumbers"
)

// Mexico, Brazil and Argentina each write one mobile number in several ways.
var (
	// Mexico dropped its 1 from abroad, and 01, 044 and 045 at home, in 2019.
	mexicanPrefix = regexp.MustCompile(`^\+52(?:1|01|044|045)([2-9]\d{9})$`)
	// Brazil put a 9 before every mobile number. Fixed lines start with 2 to 5, and gained none.
	brazilianMobile = regexp.MustCompile(`^(\+55[1-9]{2})9?([6-9]\d{7})$`)
	// Argentina marks a call to a mobile with a 9 from abroad, and a 15 at home.
	// The ten digits without either belong to one line only.
	argentineNumber = regexp.MustCompile(`^\+549?([1-3]\d{9})$`)
	// The parser turns a 15 into the 9, but not in a number that has the 9 as well.
	argentineMixed = regexp.MustCompile(`^\+549(0\d{10}|0?\d{12})$`)
)

func hasMobileDigit(e164 string) bool {
	return strings.HasPrefix(e164, "+52") || strings.HasPrefix(e164, "+54") || strings.HasPrefix(e164, "+55")
}

// LineOf returns the same text with and without a mobile's extra digit. It
// identifies the line, and is not always what to dial.
func LineOf(number string) string {
	if !hasMobileDigit(number) {
		return number
	}
	number = mexicanPrefix.ReplaceAllString(number, "+52${1}")
	number = brazilianMobile.ReplaceAllString(number, "${1}9${2}")
	return argentineNumber.ReplaceAllString(number, "+54${1}")
}

// otherSpelling undoes [lineOf]. It returns a number that has one spelling as it is.
func otherSpelling(line string) string {
	if !hasMobileDigit(line) {
		return line
	} else if national, mexican := strings.CutPrefix(line, "+52"); mexican && len(national) == 10 {
		return "+521" + national
	}
	return argentineNumber.ReplaceAllString(brazilianMobile.ReplaceAllString(line, "${1}${2}"), "+549${1}")
}

// validSpelling returns the spelling of a number that today's plans hold, or "".
func validSpelling(number string) string {
	if !hasMobileDigit(number) {
		return ""
	}
	spellings := []string{number, LineOf(number), otherSpelling(number)}
	if mixed := argentineMixed.FindStringSubmatch(number); mixed != nil {
		parsed, _ := readPhone("+54"+mixed[1], "")
		spellings = []string{otherSpelling(LineOf(parsed))}
	}
	for _, spelling := range spellings {
		if isValid(spelling) {
			return spelling
		}
	}
	return ""
}

func isValid(e164 string) bool {
	number, err := phonenumbers.Parse(e164, "")
	return err == nil && phonenumbers.IsValidNumber(number)
}
