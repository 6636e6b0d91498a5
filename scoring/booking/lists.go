package booking

import (
	"net/netip"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Lists say which e-mail domains and IP addresses raise a flag.
type Lists interface {
	// IsDisposable is given [Signals.EmailDomain], which may be empty or in any case.
	IsDisposable(domain string) bool
	// IsThreat is given [Signals.IP], which may be the zero address or a private one.
	IsThreat(ip netip.Addr) bool
}

// DefaultLists know about fifty disposable domains with their subdomains, and no threat.
func DefaultLists() Lists { return builtInLists{} }

type builtInLists struct{}

func (builtInLists) IsThreat(netip.Addr) bool { return false }

// IsDisposable looks at the last two labels, as no entry has more.
func (builtInLists) IsDisposable(domain string) bool {
	domain = strings.TrimSuffix(domain, ".")
	last := max(strings.LastIndexByte(domain, '.'), 0)
	name := make([]byte, 0, 128) // It stays on the stack, unlike strings.ToLower's.
	for _, r := range domain[strings.LastIndexByte(domain[:last], '.')+1:] {
		name = utf8.AppendRune(name, unicode.ToLower(r))
	}
	return isThrowaway(name)
}

// isThrowaway knows only long-lived public throwaway inboxes. Alias
// and relay services are left out, as honest guests use them and read the mail.
func isThrowaway(domain []byte) bool {
	switch string(domain) {
	case "10minutemail.com", "10minutemail.net", "1secmail.com", "1secmail.net", "1secmail.org",
		"20minutemail.com", "discard.email", "dispostable.com", "dropmail.me", "emailfake.com",
		"emailondeck.com", "fakeinbox.com", "getairmail.com", "getnada.com", "grr.la",
		"guerrillamail.biz", "guerrillamail.com", "guerrillamail.de", "guerrillamail.info",
		"guerrillamail.net", "guerrillamail.org", "guerrillamailblock.com", "harakirimail.com",
		"inboxkitten.com", "mailcatch.com", "maildrop.cc", "mailinator.com", "mailinator.net",
		"mailnesia.com", "mailsac.com", "mintemail.com", "moakt.com", "mohmal.com", "mytemp.email",
		"pokemail.net", "sharklasers.com", "spam4.me", "temp-mail.io", "temp-mail.org",
		"tempail.com", "tempinbox.com", "tempmail.com", "tempmail.org", "tempmailo.com", "tempr.email",
		"throwaway.email", "throwawaymail.com", "trashmail.com", "trashmail.de", "trashmail.net",
		"wegwerfmail.de", "yopmail.com", "yopmail.fr", "yopmail.net":
		return true
	}
	return false
}
