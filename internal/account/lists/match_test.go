package lists_test

import (
	"fmt"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/account/lists"
)

// value is what a text truly stands for. The scan compares truths, and so
// shares no spelling with the matcher.
type value struct {
	kind        lists.Kind
	truth, text string
}

// dice draw from so few values that entries and events often meet.
type dice struct{ *rand.Rand }

func (d dice) pick(texts ...string) string { return texts[d.IntN(len(texts))] }

func (d dice) draw(kind lists.Kind) value {
	n := d.IntN(12)
	switch kind {
	case lists.Email:
		domain := d.draw(lists.Domain)
		return value{kind, fmt.Sprint("u", n%3, "@", domain.truth), fmt.Sprint(d.pick("u", " U"), n%3, d.pick("", "+trip"), "@", domain.text)}
	case lists.Domain:
		truth := d.pick("", "a.", "b.a.", "xa.") + d.pick("example.com", "example.org", "anexample.com", "bücher.example")
		return value{kind, truth, d.pick(truth, strings.ToUpper(truth), truth+".", strings.ReplaceAll(truth, "bücher", "xn--bcher-kva"))}
	case lists.Phone:
		return value{kind, fmt.Sprint(n), fmt.Sprintf(d.pick("+4420794609%02d", "020 7946 09%02d", "0044 (20) 7946-09%02d"), n)}
	case lists.IP:
		if d.IntN(2) == 0 {
			truth := fmt.Sprintf("203.0.%d.%d", 112+n%3, n/3*50)
			return value{kind, truth, fmt.Sprintf(d.pick("%s", "::ffff:%s", "%s:443"), truth)}
		}
		return value{kind, fmt.Sprintf("2001:db8:%x::%d", n%3+9, n/3+1), fmt.Sprintf(d.pick("2001:db8:%x::%d", "2001:0DB8:%X:0:0:0:0:%d"), n%3+9, n/3+1)}
	case lists.Name:
		firsts := [][]string{{"Zoë", "ZOE"}, {"Søren", "soren"}, {"Mary-Jane", "mary jane"}, {"Łukasz", "LUKASZ"}}
		lasts := [][]string{{"O'Neil", "ONEIL", "O’Neil"}, {"Weiß", "WEISS"}, {"Núñez", "Nunez", "Nu\u0301n\u0303ez"}}
		first, last := d.pick(firsts[n%4]...), d.pick(lasts[n/4]...)
		return value{kind, fmt.Sprint(n), d.pick(first+" "+last, last+", "+first, last+"/"+first+".")}
	}
	return value{kind, fmt.Sprint("fp", n), fmt.Sprint(d.pick("fp", " fp"), n)}
}

func (d dice) details() value {
	n := d.IntN(12)
	return value{lists.Card, fmt.Sprint("details", n), fmt.Sprintf("%s-%04d-09-2030", d.pick("424242", "42424210"), n)}
}

func (d dice) listed() value {
	v := d.draw(lists.Kinds()[d.IntN(len(lists.Kinds()))])
	switch {
	case v.kind == lists.Card && d.IntN(2) == 0:
		return d.details()
	case v.kind == lists.IP && d.IntN(2) == 0:
		bits := d.pick("8", "23", "24", "25", "31")
		if strings.Contains(v.truth, ":") {
			bits = d.pick("16", "47", "48", "126", "127")
		}
		_, network, _ := net.ParseCIDR(v.truth + "/" + bits)
		return value{v.kind, network.String(), v.truth + "/" + bits}
	}
	return v
}

// event returns the values of each of its fields too. A card has up to two.
func (d dice) event() (event.Event, [][]value) {
	var fields [][]value
	text := func(kind lists.Kind) string {
		if d.IntN(3) == 0 {
			return ""
		}
		fields = append(fields, []value{d.draw(kind)})
		return fields[len(fields)-1][0].text
	}
	if d.IntN(2) == 0 {
		r := &event.Reservation{
			Guest:  event.Guest{Email: text(lists.Email), Phone: text(lists.Phone), FullName: text(lists.Name)},
			Device: event.Device{IPAddress: text(lists.IP), Fingerprint: text(lists.Device)},
		}
		r.Guest.FirstName, r.Guest.LastName, _ = strings.Cut(text(lists.Name), " ")
		r.Identification.FirstName, r.Identification.LastName, _ = strings.Cut(text(lists.Name), " ")
		r.Identification.MiddleName = d.pick("", "Unlisted")
		return r, fields
	}
	p := &event.Payment{
		BillingEmail: text(lists.Email), BillingPhone: text(lists.Phone), IPAddress: text(lists.IP),
		BillingName: text(lists.Name), NameOnCard: text(lists.Name),
	}
	var card []value
	if v := d.draw(lists.Card); d.IntN(3) > 0 {
		card, p.CardFingerprint = append(card, v), v.text
	}
	if v := d.details(); d.IntN(3) > 0 {
		parts := strings.Split(v.text, "-")
		card, p.CardIIN, p.CardLast4, p.CardExpiryMonth, p.CardExpiryYear = append(card, v), parts[0], parts[1], parts[2], parts[3]
	}
	return p, append(fields, card)
}

// width is 0 if an entry is a value itself, more the wider it is, and -1 if it does not hold it.
func width(entry, v value) int {
	_, domain, _ := strings.Cut(v.truth, "@")
	_, network, err := net.ParseCIDR(entry.truth)
	switch {
	case entry.kind == v.kind && entry.truth == v.truth:
		return 0
	case entry.kind == lists.Domain && v.kind == lists.Email && strings.HasSuffix("."+domain, "."+entry.truth):
		return 1000 - len(entry.truth)
	case err == nil && v.kind == lists.IP && network.Contains(net.ParseIP(v.truth)):
		bits, _ := network.Mask.Size()
		return 1000 - bits
	}
	return -1
}

type listedValue struct {
	value
	lists.Entry
}

// scan compares every entry with every field.
func scan(entries map[string]listedValue, fields [][]value, now time.Time) (ids []string, canceled int) {
	for _, field := range fields {
		widths, narrowestAllow := map[string]int{}, 1<<30
		for id, e := range entries {
			for _, v := range field {
				if w := width(e.value, v); w >= 0 && (e.ExpiresAt == nil || e.ExpiresAt.After(now)) {
					if widths[id] = w; e.List == lists.Allow {
						narrowestAllow = min(narrowestAllow, w)
					}
				}
			}
		}
		for id, w := range widths {
			if entries[id].List == lists.Allow || w < narrowestAllow {
				ids = append(ids, id)
			} else {
				canceled++
			}
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), canceled
}

func TestMatcherAgreesWithAScanOfEveryEntry(t *testing.T) {
	s, d := newSite(t), dice{rand.New(rand.NewPCG(6, 1))}
	other, otherStore := s.instance()
	entries, hits, canceled := map[string]listedValue{}, 0, 0
	for round := range 30 {
		for range 6 {
			v := d.listed()
			a := addition(v.kind, v.text)
			a.ExpiresAt = d.pick("", s.now.Add(time.Duration(1+d.IntN(8))*time.Hour).Format(time.RFC3339))
			e := s.add(lists.List(d.pick("block", "block", "allow")), a)
			entries[e.ID] = listedValue{v, e}
		}
		if page, _, _ := s.Page(account, lists.List(d.pick("block", "allow")), lists.Query{From: d.IntN(5), Size: 1}); len(page) > 0 {
			s.remove(page[0])
			delete(entries, page[0].ID)
		}
		s.now = s.now.Add(time.Hour)
		s.must(otherStore.Refresh(t.Context()))
		restarted, _ := s.instance()
		for range 100 {
			e, fields := d.event()
			want, n := scan(entries, fields, s.now)
			hits, canceled = hits+len(want), canceled+n
			for i, keeper := range []*lists.Keeper{s.Keeper, other, restarted} {
				var got []string
				for _, hit := range keeper.Matcher(account, region)(e) {
					if got = append(got, hit.Entry); hit.Allow != (entries[hit.Entry].List == lists.Allow) {
						t.Fatalf("%+v is for %+v", hit, entries[hit.Entry])
					}
				}
				if slices.Sort(got); !slices.Equal(got, want) {
					t.Fatalf("round %d, instance %d: %+v\nmatches %v\nwant %v\nof %+v", round, i, e, got, want, entries)
				}
			}
		}
	}
	if t.Logf("%d hits, and %d blocks canceled", hits, canceled); hits < 3000 || canceled < 300 {
		t.Error("the events met too few entries to prove much")
	}
}

// The time of an event should not rise with the entries.
func BenchmarkMatch(b *testing.B) {
	for _, size := range []int{10, 100_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			s, d := newSite(b), dice{rand.New(rand.NewPCG(6, 2))}
			s.fill(size)
			events := make([]event.Event, 1000)
			for i := range events {
				events[i], _ = d.event()
			}
			for i := 0; b.Loop(); i++ {
				s.Matcher(account, region)(events[i%len(events)])
			}
		})
	}
}

// fill blocks so many values, of each kind in turn.
func (s *site) fill(n int) {
	var all []lists.Addition
	for i := range n {
		kind := lists.Kinds()[i%len(lists.Kinds())]
		text := map[lists.Kind]string{
			lists.Email: "u%d@example.net", lists.Domain: "d%d.example.net", lists.Phone: "+44770%07d", lists.Card: "card%d",
			lists.Device: "device%d", lists.Name: "Guest %d",
		}[kind]
		text = fmt.Sprintf(text, i)
		if kind == lists.IP {
			text = fmt.Sprintf("2001:db9:%x:%x::/64", i>>8, i&255)
		}
		all = append(all, addition(kind, text))
	}
	for batch := range slices.Chunk(all, 1000) {
		_, err := s.AddAll(s.Context(), account, lists.Block, "key", batch)
		s.must(err)
	}
}
