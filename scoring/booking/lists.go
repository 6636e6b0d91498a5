package booking

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"go4.org/netipx"
	"golang.org/x/net/idna"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const maxDomainLength = 253

// A name of one label is more likely a column's heading than a wish to flag
// a whole top-level domain, and one that ends in digits is an IP address.
var domainPattern = regexp.MustCompile(`^([a-z0-9_-]{1,63}\.)+[a-z][a-z0-9-]{1,62}$`)

// Lists say which e-mail domains are disposable and which IP addresses are
// threats. The zero value knows the built-in domains and no threat. Read every
// file first: Lists may be shared only once nothing more is read into them.
//
// A file is UTF-8, or UTF-16 with a byte-order mark. It has one entry a line,
// and # starts a comment. A file with a bad line adds nothing.
type Lists struct {
	domains map[string]struct{}
	threats netipx.IPSet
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
func (l *Lists) ReadIPThreats(r io.Reader) error {
	prefixes, err := readEntries(r, parseThreat)
	if err != nil {
		return err
	}
	var builder netipx.IPSetBuilder
	builder.AddSet(&l.threats)
	for _, prefix := range prefixes {
		builder.AddPrefix(prefix)
	}
	threats, err := builder.IPSet()
	if err != nil {
		return fmt.Errorf("merging the ranges: %w", err)
	}
	l.threats = *threats
	return nil
}

func (l *Lists) isDisposable(domain string) bool {
	// No entry is longer, so what stands further left cannot change the answer.
	domain = domain[max(0, len(domain)-2*maxDomainLength):]
	name := make([]byte, 0, maxDomainLength) // It stays on the stack, unlike strings.ToLower's.
	for _, r := range strings.TrimSuffix(domain, ".") {
		name = utf8.AppendRune(name, unicode.ToLower(r))
	}
	for len(name) > 0 {
		if isBuiltInDisposable(name) {
			return true
		}
		if l != nil {
			if _, ok := l.domains[string(name)]; ok {
				return true
			}
		}
		_, name, _ = bytes.Cut(name, []byte("."))
	}
	return false
}

// isThreat passes over addresses that cannot be a guest's on the internet.
// Firewall lists include them, and a proxy in front of a booking site would
// otherwise make a threat of everyone.
func (l *Lists) isThreat(ip netip.Addr) bool {
	ip = ip.Unmap().WithZone("")
	return l != nil && ip.IsGlobalUnicast() && !ip.IsPrivate() && !isCarrierPrivate(ip) && l.threats.Contains(ip)
}

// isCarrierPrivate reports 100.64.0.0/10, which carriers and overlay networks
// use as private space.
func isCarrierPrivate(ip netip.Addr) bool {
	return netip.PrefixFrom(netip.AddrFrom4([4]byte{100, 64}), 10).Contains(ip)
}

func readEntries[T any](r io.Reader, parse func(string) (T, error)) ([]T, error) {
	data, err := io.ReadAll(transform.NewReader(r, textunicode.BOMOverride(transform.Nop)))
	if err != nil {
		return nil, fmt.Errorf("reading the list: %w", err)
	}
	var entries []T
	number := 0
	for line := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))) {
		number++
		line, _, _ = strings.Cut(line, "#")
		if strings.ContainsRune(line, 0) || !utf8.ValidString(line) {
			return nil, fmt.Errorf("line %d: must be UTF-8 text, or UTF-16 with a byte-order mark", number)
		}
		// Files that were joined end to end keep their byte-order marks.
		line = strings.TrimFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
		if line == "" {
			continue
		}
		entry, err := parse(line)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w, got %.80q", number, err, line)
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// parseDomain returns the ASCII spelling, in lower case.
func parseDomain(text string) (string, error) {
	for _, prefix := range []string{"*.", ".", "@"} {
		text = strings.TrimPrefix(text, prefix)
	}
	if len(text) <= 2*maxDomainLength {
		domain, err := idna.ToASCII(strings.ToLower(strings.TrimSuffix(text, ".")))
		visible := !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == utf8.RuneError })
		if err == nil && visible && len(domain) <= maxDomainLength && domainPattern.MatchString(domain) {
			return domain, nil
		}
	}
	return "", errors.New("must be one domain, like example.com")
}

func parseThreat(text string) (netip.Prefix, error) {
	prefix, err := netip.ParsePrefix(text)
	if err != nil {
		ip, err := netip.ParseAddr(text)
		if err != nil {
			return prefix, errors.New("must be one IP address or CIDR range, like 203.0.113.0/24")
		}
		prefix = netip.PrefixFrom(ip, ip.BitLen())
	}
	if ip := prefix.Addr(); ip.Is4In6() && prefix.Bits() >= 96 {
		prefix = netip.PrefixFrom(ip.Unmap(), prefix.Bits()-96)
	}
	return prefix.Masked(), nil
}
