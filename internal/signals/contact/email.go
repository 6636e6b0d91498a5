package contact

import (
	"errors"
	"net/mail"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"
	"golang.org/x/net/publicsuffix"
)

// The limits of RFC 5321, in bytes.
const maxLocalLength, maxAddressLength = 64, 254

// Email is what an address's own text says of it.
type Email struct {
	// Fault says why no mail can be sent to it, and does not quote it. It is nil if the address is well formed.
	Fault error
	// Domain is in lower case and ASCII. It is empty if the domain is at fault.
	Domain string
	// Role says that it belongs to a function, such as info@, and not to a person.
	Role bool
	// Suggestion is the address that was probably meant, or empty.
	Suggestion string
}

// ParseEmail checks a bare address, which may be international (RFC 6531).
func ParseEmail(text string) (e Email) {
	text = strings.TrimSpace(text)
	at := strings.LastIndexByte(text, '@')
	if len(text) > 4*maxAddressLength { // A domain may shrink as it is put in ASCII.
		return Email{Fault: errTooLong}
	} else if at < 0 {
		return Email{Fault: errors.New("has no @")}
	}
	local, written := text[:at], strings.ToLower(text[at+1:])
	e.Domain, e.Fault = mailDomain(written)
	if err := localFault(local); err != nil {
		e.Fault = err
		return e
	} else if len(local)+1+len(e.Domain) > maxAddressLength {
		e.Fault = errTooLong
	}
	if meant := suggestDomain(written); meant != "" {
		e.Suggestion = local + "@" + meant
	}
	e.Role = isRole(local)
	return e
}

var errTooLong = errors.New("is longer than 254 bytes")

func localFault(local string) error {
	unfit := func(r rune) bool {
		if r >= utf8.RuneSelf {
			return !unicode.IsPrint(r) || r == utf8.RuneError
		}
		return !isAlphanumeric(r) && !strings.ContainsRune(".!#$%&'*+-/=?^_`{|}~", r)
	}
	switch {
	case local == "":
		return errors.New("has nothing before the @")
	case len(local) > maxLocalLength:
		return errors.New("has more than 64 bytes before the @")
	case local[0] == '"' && local[len(local)-1] == '"':
		if parsed, err := mail.ParseAddress(local + "@example.com"); err != nil || parsed.Name != "" {
			return errors.New("is wrongly quoted before the @")
		}
	case strings.ContainsFunc(local, unfit):
		return errors.New("has a space or a mark before the @ that an address cannot have")
	case local[0] == '.' || local[len(local)-1] == '.' || strings.Contains(local, ".."):
		return errors.New("has a misplaced dot before the @")
	}
	return nil
}

func isAlphanumeric(r rune) bool {
	return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
}

func mailDomain(domain string) (string, error) {
	var err error
	if !isHostName(domain) || strings.Contains(domain, "xn--") {
		domain, err = idna.Lookup.ToASCII(domain)
	}
	switch {
	case err != nil || !isHostName(domain):
		return "", errors.New("has no domain name after the @")
	case !hasTopLevel(domain):
		return "", errors.New("has a top-level domain that does not exist")
	}
	return domain, nil
}

// isHostName wants two labels or more, in ASCII.
func isHostName(domain string) bool {
	for label := range strings.SplitSeq(domain, ".") {
		if label == "" || len(label) > 63 || label[0] == '-' || label[len(label)-1] == '-' ||
			strings.ContainsFunc(label, func(r rune) bool { return r != '-' && !isAlphanumeric(r) }) {
			return false
		}
	}
	return len(domain) <= maxDomainLength && strings.Contains(domain, ".")
}

// hasTopLevel takes the two that are kept for examples, as it takes example.com.
func hasTopLevel(domain string) bool {
	switch domain[strings.LastIndexByte(domain, '.')+1:] {
	case "com", "net", "org", "example", "test":
		return true
	}
	// A suffix of several labels that is not ICANN's is a company's, under one that is.
	suffix, icann := publicsuffix.PublicSuffix(domain)
	// For an IP address it returns the whole.
	return icann || strings.Contains(suffix, ".") && strings.Trim(suffix, "0123456789.") != ""
}

// isRole leaves out mail@, hello@ and me@, which people choose at domains of their own.
func isRole(local string) bool {
	name, _, _ := strings.Cut(strings.ToLower(local), "+")
	switch name {
	case "abuse", "accounting", "accounts", "admin", "administrator", "billing", "booking", "bookings", "careers",
		"contact", "contacto", "contato", "customerservice", "do-not-reply", "donotreply", "enquiries", "finance",
		"frontdesk", "help", "helpdesk", "hostmaster", "hr", "info", "inquiries", "invoices", "jobs", "kontakt", "legal",
		"mailer-daemon", "marketing", "newsletter", "no-reply", "no_reply", "noc", "noreply", "office", "orders",
		"postmaster", "press", "privacy", "reception", "reservas", "reservation", "reservations", "root", "sales",
		"security", "service", "support", "sysadmin", "team", "webmaster":
		return true
	}
	return false
}
