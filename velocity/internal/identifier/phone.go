package identifier

import (
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/nyaruka/phonenumbers"
)

// PhoneNumber returns the number to dial, in E.164, where it can, and else the
// bare digits, which at least link the same spelling. Too few digits, or only
// zeros, are a placeholder and give "". region is as for [Canonical].
func PhoneNumber(text, region string) string {
	if isE164(text) && !hasMobileDigit(text) {
		return text
	}
	number, readings := readPhone(dialString(text), region)
	if !slices.ContainsFunc(readings, hasMobileDigit) || isValid(number) {
		return number
	}
	for _, reading := range readings {
		if valid := validSpelling(reading); valid != "" {
			return valid
		}
	}
	return number
}

// dialString leaves the parser only characters that it knows, and takes a
// number out of a tel: URI (RFC 3966).
func dialString(text string) string {
	text = strings.TrimSpace(Visible(text))
	if scheme, uri, _ := strings.Cut(text, ":"); strings.EqualFold(scheme, "tel") {
		if unescaped, err := url.PathUnescape(uri); err == nil {
			uri = Visible(unescaped)
		}
		number, parameters, _ := strings.Cut(uri, ";")
		if _, prefix, local := strings.Cut(strings.ToLower(parameters), "phone-context=+"); local && !strings.Contains(number, "+") {
			prefix, _, _ = strings.Cut(prefix, ";")
			number = "+" + prefix + " " + number
		}
		text = number
	}
	return strings.Map(dialChar, text)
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

// readPhone returns the likeliest number, and in E.164 each reading that it tried.
// [EarlierForms] rests on it, so what it gives for a text must not change.
func readPhone(text, region string) (number string, tried []string) {
	digits := phonenumbers.NormalizeDigitsOnly(text)
	if len(digits) < 6 || strings.Trim(digits, "0") == "" || strings.Contains(text, "@") {
		return "", nil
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
		parsed, err := phonenumbers.Parse(reading, region)
		if err != nil {
			continue
		}
		number = phonenumbers.Format(parsed, phonenumbers.E164)
		tried = append(tried, number)
		if len(readings) == 1 || phonenumbers.IsPossibleNumberWithReason(parsed) == phonenumbers.IS_POSSIBLE {
			return number, tried
		}
	}
	return digits, tried
}
