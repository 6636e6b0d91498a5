package contact

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"
	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const maxDomainLength = 253

// A name of one label is more likely a column's heading than a wish to flag
// a whole top-level domain, and one that ends in digits is an IP address.
var domainPattern = regexp.MustCompile(`^([a-z0-9_-]{1,63}\.)+[a-z][a-z0-9-]{1,62}$`)

func readEntries[T any](r io.Reader, parse func(string) (T, error)) ([]T, error) {
	data, err := io.ReadAll(transform.NewReader(r, textunicode.BOMOverride(transform.Nop)))
	if err != nil {
		return nil, fmt.Errorf("reading the list: %w", err)
	}
	var entries []T
	number := 0
	for line := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))) {
		number++
		line = withoutComment(line)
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

// withoutComment also cuts at a semicolon, as Spamhaus writes its lists, but
// only at the start or after a space: elsewhere it may part two entries.
func withoutComment(line string) string {
	line, _, _ = strings.Cut(line, "#")
	line, _, _ = strings.Cut(" "+line, " ;")
	return line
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
