package contact

import (
	"net/netip"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func listsOf(t testing.TB, domains, threats string) *Lists {
	t.Helper()
	l := new(Lists)
	if err := l.ReadDisposableDomains(strings.NewReader(domains)); err != nil {
		t.Fatal(err)
	}
	if err := l.ReadIPThreats("ours", Listed, strings.NewReader(threats)); err != nil {
		t.Fatal(err)
	}
	return l
}

func TestDomainsMatchInAnyCaseAndWithSubdomains(t *testing.T) {
	l := listsOf(t, "Burner.Example.\n*.wild.example\n@at.example\nbücher.example\n", "")
	for domain, want := range map[string]bool{
		"burner.example": true, "a.b.BURNER.example.": true, "wild.example": true, "at.example": true,
		"BÜCHER.example": true, "xn--bcher-kva.example": true, "mx.tempmail.org": true,
		strings.Repeat("a.", 999) + "burner.example": true,
		"afterburner.example":                        false, "burner.example.com": false, "example": false, "": false,
	} {
		if got := l.IsDisposable(domain); got != want {
			t.Errorf("%.40q: got %v", domain, got)
		}
	}
}

func TestThreatsAddUpAcrossFiles(t *testing.T) {
	l := listsOf(t, "", "45.0.113.77/25\n45.0.113.0/28\n2a01:db8:1::/48\n")
	if err := l.ReadIPThreats("ours", Listed, strings.NewReader("45.51.100.7\n::ffff:45.0.2.0/120\n2a01:db8::9")); err != nil {
		t.Fatal(err)
	}
	for ip, want := range map[string]bool{
		"45.0.112.255": false, "45.0.113.0": true, "45.0.113.127": true, "45.0.113.128": false,
		"45.51.100.7": true, "::ffff:45.51.100.7": true, "45.51.100.8": false, "45.0.2.200": true,
		"2a01:db8:1:ffff::1": true, "2a01:db8:2::": false, "2a01:db8::9%eth0": true,
	} {
		if got := l.IsThreat(netip.MustParseAddr(ip)); got != want {
			t.Errorf("%s: got %v", ip, got)
		}
	}
}

func TestAPrivateOrReservedAddressIsNeverAThreat(t *testing.T) {
	l := listsOf(t, "", "0.0.0.0/0\n::/0")
	for _, ip := range []string{
		"10.1.2.3", "172.16.0.1", "192.168.1.100", "::ffff:192.168.1.100", "100.64.0.1", "127.0.0.1",
		"169.254.1.1", "0.0.0.0", "::1", "fe80::1", "fd00::1", "224.0.0.1", "255.255.255.255", "240.0.0.1", "0.1.2.3",
		"192.0.0.8", "192.0.2.1", "198.18.0.1", "198.51.100.1", "203.0.113.1", "2001:db8::1", "64:ff9b::10.0.0.1", "4000::1",
	} {
		if l.IsThreat(netip.MustParseAddr(ip)) {
			t.Errorf("%s is a threat", ip)
		}
	}
	if l.IsThreat(netip.Addr{}) || !l.IsThreat(netip.MustParseAddr("100.128.0.1")) {
		t.Error("no address is a threat, or a public one is not")
	}
}

func TestListsAreReadAsEditorsSaveThem(t *testing.T) {
	const text = "# ours\n\n  one.example\t# seen in May\ntwo.example"
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, file := range []string{
		text, "\uFEFF" + text, little, big, "# caf\xe9\n" + text,
		strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"),
	} {
		if l := listsOf(t, file, ""); !l.IsDisposable("one.example") || !l.IsDisposable("two.example") {
			t.Errorf("%q: got %v", file, l.domains)
		}
	}
}

func TestASemicolonStartsACommentAsInSpamhausLists(t *testing.T) {
	l := listsOf(t, "", "; Last-Modified: Mon, 2 Mar 2026\n45.0.16.0/20 ; SBL256894\n")
	if !l.IsThreat(netip.MustParseAddr("45.0.31.255")) {
		t.Error("the range was not read")
	}
}

func TestAnEmptyListIsNoSource(t *testing.T) {
	if got := listsOf(t, "", "# nothing yet\n").Coverage(); got != (Coverage{}) {
		t.Errorf("got %+v", got)
	}
}

func TestABadLineIsRefusedByNumberAndAddsNothing(t *testing.T) {
	l := new(Lists)
	for _, bad := range []string{"com", "a@b.example", "a.example,b.example", "a..example", "45.0.2.1", "caf\xe9.example", "a\x00"} {
		err := l.ReadDisposableDomains(strings.NewReader("# ours\r\ngood.example\r\n" + bad))
		if err == nil || !strings.HasPrefix(err.Error(), "line 3: ") || l.IsDisposable("good.example") {
			t.Errorf("%q: got %v", bad, err)
		}
	}
	for _, bad := range []string{"45.0.2", "45.0.2.0/33", "45.0.2.1-45.0.2.9", "45.0.2.1;45.0.2.9", "a.example"} {
		err := l.ReadIPThreats("ours", Listed, strings.NewReader("\n45.51.100.7\n"+bad))
		if err == nil || !strings.HasPrefix(err.Error(), "line 3: ") || l.IsThreat(netip.MustParseAddr("45.51.100.7")) {
			t.Errorf("%q: got %v", bad, err)
		}
	}
}

func FuzzListsMatchWhatTheyAccept(f *testing.F) {
	for _, seed := range []string{"# a\r\nbücher.example", "\xff\xfea\x00.\x00b\x00c\x00", "203.0.113.0/24\n2001:db8::1 # b", "; a\n45.0.16.0/20 ; b"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		l := new(Lists)
		for _, err := range []error{l.ReadDisposableDomains(strings.NewReader(file)), l.ReadIPThreats("ours", Listed, strings.NewReader(file))} {
			if err != nil && !strings.HasPrefix(err.Error(), "line ") {
				t.Errorf("no line number: %v", err)
			}
		}
		domains, _ := readEntries(strings.NewReader(file), parseDomain)
		for _, domain := range domains {
			if !l.IsDisposable("mail." + strings.ToUpper(domain)) {
				t.Errorf("%q was accepted and does not match", domain)
			}
		}
		prefixes, _ := readEntries(strings.NewReader(file), parseThreat)
		for _, prefix := range prefixes {
			if !l.threats[0].addresses.Contains(prefix.Addr()) {
				t.Errorf("%v was accepted and does not match", prefix)
			}
		}
	})
}
