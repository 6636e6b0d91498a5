package identifier

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/net/idna"
	"golang.org/x/text/unicode/norm"
)

// mailProvider is a provider that delivers several spellings of an address to one mailbox.
type mailProvider struct {
	// domains share their user names. The first stands for all.
	domains []string
	// ignored are the characters that do not count in a user name.
	ignored string
}

// mailProviders has only what a provider itself documents, since a wrong rule
// links strangers and lets an erasure of one take the other.
var mailProviders = []mailProvider{
	{[]string{"gmail.com"}, "."},
	{[]string{"proton.me", "protonmail.com", "protonmail.ch", "pm.me"}, ".-_"},
	{[]string{"icloud.com", "me.com", "mac.com"}, ""},
	{[]string{"yandex.ru", "ya.ru", "yandex.com", "yandex.by", "yandex.kz", "yandex.ua"}, ""},
}

// providerOf returns nil for a domain with no rules of its own.
func providerOf(domain string) *mailProvider {
	for i := range mailProviders {
		if slices.Contains(mailProviders[i].domains, domain) {
			return &mailProviders[i]
		}
	}
	return nil
}

// mailbox returns the same address for all that reach one mailbox, or "" for a
// placeholder such as "n/a", which must not link everyone who has it.
func mailbox(address string) string {
	local, domain := splitAddress(address)
	if p := providerOf(domain); p != nil {
		domain = p.domains[0]
		for _, c := range p.ignored {
			local = strings.ReplaceAll(local, string(c), "")
		}
	} else if user, parent, _ := strings.Cut(domain, "."); parent == "fastmail.com" || parent == "fastmail.fm" {
		// Fastmail delivers anything@user.fastmail.com, where a hyphen stands for the name's underscore.
		local, domain = strings.ReplaceAll(user, "-", "_"), parent
	}
	if local == "" {
		return ""
	}
	return local + "@" + domain
}

// MailDomain returns an address's domain in lower case and ASCII, or "" if it is
// no address. Unlike [Canonical] it keeps a provider's domains apart, but for Gmail's two.
func MailDomain(address string) string {
	_, domain := splitAddress(address)
	return domain
}

// splitAddress applies the rules that hold at every provider. Both parts are
// empty if either is missing.
func splitAddress(address string) (local, domain string) {
	if !isASCII(address) {
		address = strings.Map(narrow, Visible(address))
	}
	at := strings.LastIndexByte(address, '@')
	if at < 0 {
		return "", ""
	}
	local, domain = norm.NFC.String(strings.ToLower(strings.TrimSpace(address[:at]))), strings.TrimSpace(address[at+1:])
	if !isASCII(domain) && len(domain) <= maxDomainBytes {
		if ascii, err := idna.Lookup.ToASCII(domain); err == nil {
			domain = ascii
		}
	}
	if domain = strings.TrimRight(strings.ToLower(domain), ". "); domain == "googlemail.com" {
		domain = "gmail.com"
	}
	if local == "" || domain == "" {
		return "", ""
	}
	return withoutTag(local), domain
}

// maxDomainBytes bounds the work of converting a domain. DNS allows 253
// characters, and one takes up to four bytes.
const maxDomainBytes = 4 * 253

func withoutTag(local string) string {
	name, _, _ := strings.Cut(local, "+")
	return cmp.Or(name, local)
}
