// Package contact classifies an e-mail address, a phone number or an IP address
// without any outside call. The stream's features, the booking rules and the
// lookup routes all use it, so they cannot disagree.
package contact

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"go4.org/netipx"
	"golang.org/x/net/idna"

	"latchkey/scoring/booking"
)

// Lists are the operator's data: disposable e-mail domains, lists of IP
// addresses, and IP databases. Nil and the zero value know the built-in domains
// and nothing else. Read every file first: Lists may be shared only once nothing
// more is read into them.
//
// A text file is UTF-8, or UTF-16 with a byte-order mark. It has one entry a
// line, and # starts a comment. A file with a bad line adds nothing.
type Lists struct {
	domains map[string]struct{}
	threats []threatList
	// The first of a kind that knows an address answers for it.
	places, networks, anonymizers []database
}

type threatList struct {
	name      string
	kind      ThreatKind
	addresses *netipx.IPSet
}

// ReadDisposableDomains adds a file's domains, and with them their subdomains.
func (l *Lists) ReadDisposableDomains(r io.Reader) error {
	domains, err := readEntries(r, parseDomain)
	if err != nil {
		return err
	}
	if l.domains == nil {
		l.domains = make(map[string]struct{}, len(domains))
	}
	for _, domain := range domains {
		l.domains[domain] = struct{}{}
		// Keeping both spellings of an international name spares each look-up
		// a conversion.
		if spelled, err := idna.ToUnicode(domain); err == nil {
			l.domains[spelled] = struct{}{}
		}
	}
	return nil
}

// ReadIPThreats adds a file's addresses and CIDR ranges, of either IP version.
// A hit on one is a [Threat] of that kind, with name for its source.
// An empty file, as a failed download leaves, adds nothing to the [Coverage].
func (l *Lists) ReadIPThreats(name string, kind ThreatKind, r io.Reader) error {
	prefixes, err := readEntries(r, parseThreat)
	if err != nil || len(prefixes) == 0 {
		return err
	}
	var builder netipx.IPSetBuilder
	for _, prefix := range prefixes {
		builder.AddPrefix(prefix)
	}
	addresses, err := builder.IPSet()
	if err != nil {
		return fmt.Errorf("merging the ranges: %w", err)
	}
	l.threats = append(l.threats, threatList{name, kind, addresses})
	return nil
}

// IsDisposable reports whether a domain, in any case, or a parent of it gives out throwaway inboxes.
func (l *Lists) IsDisposable(domain string) bool {
	if builtIn := booking.DefaultLists().IsDisposable(domain); builtIn || l == nil {
		return builtIn
	}
	// No entry is longer, so what stands further left cannot change the answer.
	domain = domain[max(0, len(domain)-2*maxDomainLength):]
	name := make([]byte, 0, maxDomainLength) // It stays on the stack, unlike strings.ToLower's.
	for _, r := range strings.TrimSuffix(domain, ".") {
		name = utf8.AppendRune(name, unicode.ToLower(r))
	}
	for len(name) > 0 {
		if _, ok := l.domains[string(name)]; ok {
			return true
		}
		_, name, _ = bytes.Cut(name, []byte("."))
	}
	return false
}
