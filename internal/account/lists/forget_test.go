package lists_test

import (
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/account/lists"
)

func TestForgottenPersonIsStillBlockedAndNoLongerAllowed(t *testing.T) {
	s := newSite(t)
	booking := &event.Reservation{Guest: event.Guest{Email: "eve@old.example", FullName: "Eve O'Brien", Phone: "020 7946 0958"}}
	payment := &event.Payment{CardFingerprint: "fp", CardIIN: "424242", CardLast4: "4242", CardExpiryMonth: "09", CardExpiryYear: "2030", IPAddress: "203.0.113.7"}
	noted := func(kind lists.Kind, value, expiry string) lists.Addition {
		return lists.Addition{Identifier: lists.Identifier{Kind: kind, Value: value}, Note: "a note", ExpiresAt: expiry}
	}
	// The name and the card are listed in other forms than the events have first.
	for _, a := range []lists.Addition{
		noted(lists.Email, "eve@example.com", ""), noted(lists.Name, "O Brien Eve", ""), noted(lists.Card, "424242-4242-09-2030", ""),
		noted(lists.Email, "eve@old.example", "2026-03-02"), noted(lists.IP, "203.0.113.0/24", ""), noted(lists.Email, "steve@example.com", ""),
	} {
		s.add(lists.Block, a)
	}
	s.add(lists.Allow, noted(lists.Phone, "+442079460958", ""))
	s.now = s.now.Add(48 * time.Hour)

	mentions := s.Mentions(account, "Eve+1@example.com")
	mentions.Add(booking)
	mentions.Add(payment)
	if found := mentions.Entries(); len(found) != 5 {
		t.Errorf("found %+v", found)
	}
	s.must(mentions.Forget(t.Context()))

	// An entry that had only expired would be back.
	s.now = s.now.Add(-48 * time.Hour)
	s.Keeper, _ = s.instance()
	entries, total, err := s.Page(account, lists.Block, lists.Query{Size: 10})
	s.must(err)
	for _, e := range entries {
		if others := e.Kind == lists.IP || e.Hint == "s…@example.com"; e.Erased == others || (e.Hint != "") != others || (e.Note != "") != others {
			t.Errorf("got %+v", e)
		}
	}
	blocks, allows := s.count(booking)
	if paid, _ := s.count(payment); total != 5 || blocks != 1 || allows != 0 || paid != 2 {
		t.Errorf("of %d entries, %d and %d block, and %d allow", total, blocks, paid, allows)
	}
}
