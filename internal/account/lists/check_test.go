package lists_test

import (
	"fmt"
	"strings"
	"testing"

	"latchkey/event"
	"latchkey/internal/account/lists"
)

func TestWhatIsNoIdentifierOrTooWideIsRefused(t *testing.T) {
	s := newSite(t)
	refused := func(list lists.List, a lists.Addition, want string) {
		t.Helper()
		if _, err := s.Add(t.Context(), account, list, "key", a); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s %.80v: got %v, want %s", list, a, err, want)
		}
	}
	for kind, values := range map[lists.Kind][]string{
		lists.Email:  {"n/a", "*@example.com", "@example.com", "ada@", "ada@example", "a b@example.com", "a@example.com, b@example.com", "a+x@b.com;c@d.com", "Ada <a@example.com>"},
		lists.Domain: {"*", ".", "example", "a@example.com", "https://example.com/", "a..com", "203.0.113.7", strings.Repeat("a.", 130) + "com"},
		lists.Phone:  {"12345", "0000000000", "none", "a@example.com", "+44 20 7946 0958 0958 0958"},
		lists.Card:   {"4242", "-4242--", "424242", "4242 4242 4242 4242", "378282246310005", "**** 4242", "424242-4242-13-2030", "424242-4242-09/30"},
		lists.IP:     {"0.0.0.0", "::", "0.0.0.0/0", "::/0", "128.0.0.0/7", "2000::/15", "::ffff:0:0/96", "203.0.113.0/33", "203.0.113", "example.com"},
		lists.Device: {"a\nb", "\xff", strings.Repeat("x", 513)},
		lists.Name:   {"-", "J.", "12345", "ada@example.com"},
	} {
		for _, text := range values {
			refused(lists.Block, addition(kind, text), "value: must be")
		}
		refused(lists.Block, addition(kind, " "), "value: is required")
	}
	for _, suffix := range []string{"com", "co.uk", "*.github.io"} {
		refused(lists.Allow, addition(lists.Domain, suffix), "value: is too wide")
	}
	device := lists.Identifier{Kind: lists.Device, Value: "d"}
	refused(lists.Block, addition("passport", "x"), "kind: must be")
	refused(lists.Block, lists.Addition{Identifier: device, Note: strings.Repeat("é", 501)}, "note: must have at most 500")
	for _, expiry := range []string{"soon", "2026-03-01", "0001-01-01T00:00:00Z", "9999-12-31T23:00:00-05:00"} {
		refused(lists.Block, lists.Addition{Identifier: device, ExpiresAt: expiry}, "expires_at: must be")
	}
	if len(s.topic()) > 0 {
		t.Error("something was written")
	}
}

// An entry keeps only a hash, so a change of spelling or hashing would orphan it.
func TestIDsStayAsReleased(t *testing.T) {
	s, got := newSite(t), ""
	for i, text := range []string{"A.da+x@GoogleMail.com", "*.Bücher.example", "020 7946 0958", "42424210-4242-9-30", "2001:DB8::1/48", "Fp", "O'Neil, Zoë"} {
		id, err := s.ID(account, lists.Block, lists.Identifier{Kind: lists.Kinds()[i], Value: text})
		s.must(err)
		got += id[:14] + " "
	}
	// From Python's hmac, over ada@gmail.com, xn--bcher-kva.example, +442079460958,
	// 424242-4242-09-2030, 2001:db8::/48, Fp and "oneil zoe".
	if want := "block_b3becfac block_4309af06 block_e21f7dd3 block_3312f061 block_3d861d5e block_44572d57 block_da2851ba "; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzWhatIsAddedIsFound(f *testing.F) {
	for i, text := range []string{"ada+x@bücher.example", "*.example.com", "+44 20 7946 0958", "-4242-9-30", "::ffff:203.0.113.7/120", "fp", "O'Neil, Zoë"} {
		f.Add(uint8(i), text)
	}
	s := newSite(f)
	for _, a := range []lists.Addition{addition(lists.Name, "Some One"), addition(lists.Domain, "example.org"), addition(lists.IP, "2001:db9::1")} {
		s.add(lists.Allow, a)
	}
	f.Fuzz(func(t *testing.T, n uint8, text string) {
		s.Matcher(account, region)(&event.Payment{BillingEmail: text, IPAddress: text, BillingName: text})
		a, owner := addition(lists.Kinds()[int(n)%len(lists.Kinds())], text), fmt.Sprint("fuzz", n)
		if _, err := s.ID(owner, lists.Block, a.Identifier); err != nil {
			return
		}
		entry, err := s.Add(t.Context(), owner, lists.Block, "key", a)
		if found, _ := s.Lookup(owner, a.Identifier); err != nil || !found.Blocked || found.Entries[0].ID != entry.ID {
			t.Errorf("%+v: %v, and found %+v", a, err, found)
		}
		if _, err := s.Delete(t.Context(), owner, lists.Block, entry.ID); err != nil {
			t.Error(err)
		}
	})
}
