package velocity

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/nyaruka/phonenumbers"
)

// phoneNumber returns E.164 where it can, and else the bare digits, which at
// least link the same spelling. Too few digits, or only zeros, are a placeholder.
func phoneNumber(text, region string) string {
	if isE164(text) {
		return text
	}
	return parsePhone(text, region)
}

// nationalPrefixes gives, by calling code, what the parser would strip from the
// start of a national number, or nil.
var nationalPrefixes = sync.OnceValue(func() map[string]*regexp.Regexp {
	prefixes := map[string]*regexp.Regexp{}
	all, _ := phonenumbers.MetadataCollection() // Without it, every number is parsed.
	for _, m := range all.GetMetadata() {
		code := int(m.GetCountryCode())
		if m.GetId() != phonenumbers.GetRegionCodeForCountryCode(code) {
			continue
		}
		if pattern := m.GetNationalPrefixForParsing(); pattern == "" {
			prefixes[strconv.Itoa(code)] = nil
		} else if prefix, err := regexp.Compile("^(?:" + pattern + ")"); err == nil {
			prefixes[strconv.Itoa(code)] = prefix
		}
	}
	return prefixes
})

// isE164 reports whether the parser, which takes ten times as long, would give
// the text back as it is. Most senders' numbers are such.
func isE164(text string) bool {
	digits, plus := strings.CutPrefix(text, "+")
	if !plus || len(digits) < 8 || len(digits) > 15 || strings.Trim(digits, "0123456789") != "" {
		return false
	}
	for n := 1; n <= 3; n++ {
		if prefix, known := nationalPrefixes()[digits[:n]]; known {
			return digits[n] != '0' && (prefix == nil || !prefix.MatchString(digits[n:]))
		}
	}
	return false
}

func parsePhone(text, region string) string {
	digits := phonenumbers.NormalizeDigitsOnly(text)
	if len(digits) < 6 || strings.Trim(digits, "0") == "" || strings.Contains(text, "@") {
		return ""
	}
	var readings []string
	switch {
	case strings.Contains(text, "+"):
		readings = []string{text}
	case strings.HasPrefix(digits, "00"):
		readings = []string{"+" + digits[2:]}
	default: // a national number, or one whose plus a spreadsheet dropped
		readings = []string{text, "+" + digits}
	}
	for _, reading := range readings {
		number, err := phonenumbers.Parse(reading, region)
		if err == nil && (len(readings) == 1 || phonenumbers.IsPossibleNumberWithReason(number) == phonenumbers.IS_POSSIBLE) {
			return phonenumbers.Format(number, phonenumbers.E164)
		}
	}
	return digits
}
