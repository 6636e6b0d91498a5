package booking

import (
	"net/netip"
	"strings"
	"testing"
)

// withThreats are the default lists and one range, as a user of the package would add it.
type withThreats struct {
	Lists
	threats netip.Prefix
}

func (l withThreats) IsThreat(ip netip.Addr) bool { return l.threats.Contains(ip) }

func oneThreat() Lists {
	return withThreats{DefaultLists(), netip.MustParsePrefix("203.0.113.0/24")}
}

func TestBuiltInDomainsMatchInAnyCaseAndWithSubdomains(t *testing.T) {
	for domain, want := range map[string]bool{
		"tempmail.org": true, "a.b.YopMail.FR.": true, strings.Repeat("a.", 999) + "grr.la": true,
		"nottempmail.org": false, "tempmail.org.uk": false, "org": false, ".": false, "": false,
	} {
		if got := DefaultLists().IsDisposable(domain); got != want {
			t.Errorf("%.40q: got %v", domain, got)
		}
	}
}
