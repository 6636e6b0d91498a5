package lists

import (
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/net/publicsuffix"

	"latchkey/internal/infra/inputerror"
)

// The widest ranges. No one network is larger.
const widestV4, widestV6 = 8, 16

func widest(addr netip.Addr) int {
	if addr.Is4() {
		return widestV4
	}
	return widestV6
}

var (
	domainName = regexp.MustCompile(`^([a-z0-9_]([a-z0-9_-]{0,61}[a-z0-9])?\.)*[a-z][a-z0-9-]{0,61}[a-z0-9]$`)
	localPart  = regexp.MustCompile(`^[^\s@<>(),;:"]+@`)
	e164       = regexp.MustCompile(`^\+\d{7,15}$`)
	cardNumber = regexp.MustCompile(`^\d([ -]?\d){12,18}$`)
	// cardPart matches what is no fingerprint: a few digits, groups of them, or a masked number.
	cardPart = regexp.MustCompile(`^\d{1,8}$|^\d*([-/ *•]\d*){2,}$`)
)

// parse returns an identifier with its kind and its value in their one spelling.
// An input error names the field, and never repeats the value.
func parse(id Identifier, phoneRegion string) (Identifier, error) {
	kind := Kind(strings.ToLower(strings.TrimSpace(string(id.Kind))))
	var check inputerror.Check
	check.That(slices.Contains(Kinds(), kind), "kind", "must be email, domain, phone, card, ip, device or name")
	check.That(strings.TrimSpace(id.Value) != "", "value", "is required")
	check.That(len(id.Value) <= maxValueSize, "value", "must be at most %d bytes, got %d", maxValueSize, len(id.Value))
	check.That(!strings.ContainsFunc(strings.TrimSpace(id.Value), func(r rune) bool { return unicode.IsControl(r) || r == unicode.ReplacementChar }),
		"value", "must be one line of UTF-8 text")
	if check.Err != nil {
		return id, check.Err
	}
	spelling := spell(kind, id.Value, phoneRegion)
	if err := faultOf(kind, spelling, id.Value, phoneRegion); err != nil {
		return id, inputerror.Invalid.New("value: %v", err)
	}
	return Identifier{kind, spelling}, nil
}

func faultOf(kind Kind, spelling, written, phoneRegion string) error {
	switch kind {
	case Email:
		if domain := domainOf(spelling); !localPart.MatchString(spelling) || !isDomain(domain) || !strings.Contains(domain, ".") || strings.Count(written, "@") > 1 {
			return errors.New("must be one e-mail address, like ada@example.com")
		} else if strings.HasPrefix(spelling, "*@") {
			return errors.New("must be one address, with no wildcard; for a whole domain, use the kind domain")
		}
	case Domain:
		if !isDomain(spelling) || strings.Contains(strings.TrimLeft(strings.TrimSpace(written), "*.@"), "@") || !strings.Contains(spelling, ".") && !isTopLevel(spelling) {
			return errors.New("must be one domain, like example.com")
		}
	case Phone:
		if !e164.MatchString(spelling) {
			return fmt.Errorf("must be a phone number, with + and its country's code unless it is from %s", phoneRegion)
		}
	case Card:
		return cardFault(spelling)
	case IP:
		if spelling == "" {
			return errors.New("must be an IP address or a CIDR range, like 203.0.113.0/24")
		} else if network, err := netip.ParsePrefix(spelling); err == nil && network.Bits() < widest(network.Addr()) {
			return fmt.Errorf("must be a range no wider than /%d", widest(network.Addr()))
		}
	case Name:
		if letters := slices.DeleteFunc([]rune(spelling), func(r rune) bool { return !unicode.IsLetter(r) }); len(letters) < 2 || strings.Contains(written, "@") {
			return errors.New("must be a person's whole name")
		}
	}
	return nil
}

func cardFault(spelling string) error {
	const want = "must be a card's fingerprint or IIN-last4-MM-YYYY"
	switch {
	case cardDetails.MatchString(spelling) && len(strings.Trim(spelling, "-")) > 4:
		return nil
	case cardNumber.MatchString(spelling) && passesLuhn(spelling):
		return errors.New(want + ", and never its number")
	case cardPart.MatchString(spelling):
		return errors.New(want + ", like 424242-4242-09-2030")
	}
	return nil
}

func passesLuhn(number string) bool {
	sum, double := 0, false
	for _, c := range slices.Backward([]byte(number)) {
		if c < '0' {
			continue
		}
		digit := int(c - '0')
		if double {
			digit = digit*2%10 + digit/5
		}
		sum, double = sum+digit, !double
	}
	return sum%10 == 0
}

func isDomain(spelling string) bool { return len(spelling) <= 253 && domainName.MatchString(spelling) }

// isTopLevel takes any two letters, as some countries' are public suffixes only with a second level.
func isTopLevel(label string) bool {
	_, icann := publicsuffix.PublicSuffix(label)
	return icann || len(label) == 2
}

// isPublicSuffix reports whether anyone can have a name under a domain, as under com or co.uk.
func isPublicSuffix(domain string) bool {
	suffix, _ := publicsuffix.PublicSuffix(domain)
	return suffix == domain
}
