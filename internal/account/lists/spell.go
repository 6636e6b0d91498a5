package lists

import (
	"net/netip"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"latchkey/velocity"
)

// maxValueSize bounds an entry's value, and what is looked up of an event.
const maxValueSize = 512

// spell returns the same text for every spelling of a value, or "" for what is
// none. Stored hashes depend on it: a change here orphans entries, unless
// earlierSpellings makes up for it.
func spell(kind Kind, text, phoneRegion string) string {
	if text = strings.TrimSpace(text); text == "" || len(text) > maxValueSize {
		return ""
	}
	switch text = norm.NFC.String(text); kind {
	case Domain:
		// An address, so that a domain is spelled as it is in one.
		return velocity.MailDomain("x@" + strings.TrimLeft(strings.TrimPrefix(text, "*"), ".@"))
	case Card:
		return spellCard(text)
	case IP:
		return spellIP(text)
	case Name:
		return SpellName(text)
	}
	return velocity.Canonical(velocity.Kind(kind), text, phoneRegion)
}

// earlierSpellings returns those under which an earlier release may have stored a value.
func earlierSpellings(kind Kind, text, phoneRegion string) []string {
	if text = strings.TrimSpace(text); kind != Email && kind != Phone || len(text) > maxValueSize {
		return nil
	}
	return velocity.EarlierForms(velocity.Kind(kind), norm.NFC.String(text), phoneRegion)
}

func domainOf(address string) string {
	_, domain, _ := strings.Cut(address, "@")
	return domain
}

// cardDetails matches IIN-last4-MM-YYYY, where a payment may lack any but the last four.
var cardDetails = regexp.MustCompile(`^(\d{4,8})?-(\d{4})-(0?[1-9]|1[0-2])?-(\d{2}|20\d{2})?$`)

// spellCard keeps six digits of an IIN, as one processor gives six and another eight.
func spellCard(text string) string {
	parts := cardDetails.FindStringSubmatch(text)
	if parts == nil {
		return text // a fingerprint
	}
	iin, last4, month, year := parts[1], parts[2], parts[3], parts[4]
	if len(month) == 1 {
		month = "0" + month
	}
	if len(year) == 2 {
		year = "20" + year
	}
	return strings.Join([]string{iin[:min(len(iin), 6)], last4, month, year}, "-")
}

// spellIP gives a range of one address as that address.
func spellIP(text string) string {
	if network, err := netip.ParsePrefix(text); err == nil {
		if addr := network.Addr(); addr.Is4In6() && network.Bits() >= 96 {
			network = netip.PrefixFrom(addr.Unmap(), network.Bits()-96)
		}
		if !network.IsSingleIP() {
			return network.Masked().String()
		}
		text = network.Addr().String()
	}
	return velocity.Canonical(velocity.Kind(IP), text, "")
}

// isWide reports whether a spelling stands for more than one value.
func isWide(kind Kind, spelling string) bool {
	return kind == Domain || kind == IP && strings.Contains(spelling, "/")
}

// hintOf shows enough of a valid value to tell entries apart, and too little to name anyone.
func hintOf(kind Kind, spelling, written string) string {
	const gap = "…"
	switch letters := []rune(spelling); {
	case kind == Email:
		return string(letters[0]) + gap + "@" + domainOf(spelling)
	case kind == Phone:
		return spelling[:3] + gap + spelling[len(spelling)-2:]
	case kind == Card && cardDetails.MatchString(spelling):
		return gap + strings.Split(spelling, "-")[1]
	case kind == IP && strings.Contains(spelling, ":"):
		return strings.Join(strings.Split(spelling, ":")[:2], ":") + ":" + gap
	case kind == IP:
		return strings.Join(strings.Split(spelling, ".")[:2], ".") + "." + gap
	case kind == Name:
		return initials(written, gap)
	default:
		return string(letters[:min(len(letters)/3, 4)]) + gap
	}
}
