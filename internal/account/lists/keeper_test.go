package lists_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/account/lists"
	"latchkey/internal/infra/kafka"
)

func (s *site) topic() (records []*kgo.Record) {
	ranges, err := kafka.Ranges(s.Context(), s.opts.Client, kafka.Written, s.opts.Topic)
	s.must(err)
	for r, err := range kafka.Each(s.Context(), s.opts.Client, ranges...) {
		s.must(err)
		records = append(records, r)
	}
	return records
}

func guest(email string) *event.Reservation {
	return &event.Reservation{Guest: event.Guest{Email: email}}
}

func TestAllowCancelsOnlyABlockOfTheSameValueThatIsNoNarrower(t *testing.T) {
	s := newSite(t)
	s.add(lists.Block, addition(lists.Domain, "ru"))
	s.add(lists.Allow, addition(lists.Email, "ada@mail.ru"))
	s.add(lists.Allow, addition(lists.Domain, "example.com"))
	s.add(lists.Block, addition(lists.Email, "eve@example.com"))
	s.add(lists.Block, addition(lists.Card, "stolen"))
	twin := s.add(lists.Allow, addition(lists.Email, "both@example.org"))
	if e := s.add(lists.Block, addition(lists.Email, "both@example.org")); e.CanceledBy != twin.ID {
		t.Errorf("nothing says that %+v has no effect", e)
	}
	for want, events := range map[string][]event.Event{
		"0 0": {guest("ada@mail.peru"), guest("ru"), &event.ReviewEvent{Note: "eve@example.com"}},
		"1 0": {guest("eve@mail.ru")},
		"0 1": {guest("ada@mail.ru"), guest("ada@example.com"), guest("both@example.org")},
		"1 1": {guest("eve@example.com"), &event.Payment{BillingEmail: "ada@mail.ru", CardFingerprint: "stolen"}},
	} {
		for _, e := range events {
			if got := fmt.Sprint(s.count(e)); got != want {
				t.Errorf("%+v has the blocks and allows %s, want %s", e, got, want)
			}
		}
	}
	found, err := s.Lookup(account, lists.Identifier{Kind: lists.Email, Value: "Ada@Mail.ru"})
	if s.must(err); found.Blocked || !found.Allowed || len(found.Entries) != 2 || found.Entries[1].Hint != "ru" {
		t.Errorf("found %+v", found)
	}
}

func TestNameMatchesWhateverItsPunctuationButOnlyWhole(t *testing.T) {
	s := newSite(t)
	for listed, others := range map[string]map[string]int{
		"Seán O'Brien":   {"SEAN O BRIEN": 1, "o´brien, sean": 1, "Sean O-Brien": 1, "Sean Brien": 0, "Sean": 0, "Sean O'Brien Jr": 0},
		"Luca D Angelo":  {"Luca D’Angelo": 1},
		"Maryjane Smith": {"Mary-Jane Smith": 1, "Ｍaryjane Smi\u200bth": 1},
		"İpek Yıldız":    {"IPEK YILDIZ": 1},
		"Νίκος Παππάς":   {"ΠΑΠΠΑΣ ΝΙΚΟΣ": 1},
		"Amy Lee":        {"May Lee": 0},
		"किरण राय":       {"राय किरण": 1, "करण राय": 0},
	} {
		e := s.add(lists.Block, addition(lists.Name, listed))
		for name, want := range others {
			if got, _ := s.count(&event.Payment{NameOnCard: name}); got != want {
				t.Errorf("%s matches %s %d times", name, listed, got)
			}
		}
		s.remove(e)
	}
	if s.Matcher(account, region) != nil {
		t.Error("an account without entries has a matcher")
	}
}

func TestAddingAgainMakesOneEntryUntilItExpires(t *testing.T) {
	s := newSite(t)
	first := s.add(lists.Block, addition(lists.Email, "a.da@gmail.com"))
	s.now = s.now.Add(time.Hour)
	again := addition("EMAIL", "ada+x@googlemail.com")
	if s.add(lists.Block, again); len(s.topic()) != 1 {
		t.Error("a repeat was written")
	}
	again.Note, again.ExpiresAt = "for today", "2026-03-02"
	second, err := s.Add(t.Context(), account, lists.Block, "another key", again)
	if s.must(err); second.ID != first.ID || second.Note != "for today" || second.Author != "key" || second.CreatedAt != first.CreatedAt {
		t.Errorf("%+v became %+v", first, second)
	}
	theirs, err := s.Add(t.Context(), "other", lists.Block, "key", again)
	if s.must(err); theirs.ID == first.ID {
		t.Error("two accounts share an id")
	}

	s.now = *second.ExpiresAt
	_, total, _ := s.Page(account, lists.Block, lists.Query{})
	if _, err := s.Get(account, lists.Block, first.ID); err == nil || total != 0 {
		t.Errorf("it outlasts its expiry: %d, %v", total, err)
	}
	s.add(lists.Allow, addition(lists.Device, "any"))
	if cleared := s.topic()[3]; cleared.Value != nil || !strings.HasSuffix(string(cleared.Key), first.ID) {
		t.Errorf("the next write began with %s %s", cleared.Key, cleared.Value)
	}
}

func TestBatchIsAddedWholeOrNotAtAllAndPagedNewestFirst(t *testing.T) {
	s := newSite(t)
	good := addition(lists.Device, "d")
	for want, batch := range map[string][]lists.Addition{
		"entries.1.value: must be an IP":              {good, addition(lists.IP, "nowhere")},
		"entries: must have from 1 to 1000, got 0":    nil,
		"entries: must have from 1 to 1000, got 1001": slices.Repeat([]lists.Addition{good}, 1001),
	} {
		if _, err := s.AddAll(t.Context(), account, lists.Block, "key", batch); !strings.HasPrefix(fmt.Sprint(err), want) || len(s.topic()) > 0 {
			t.Errorf("got %v, want %s and nothing written", err, want)
		}
	}
	s.fill(1000)
	s.now = s.now.Add(time.Second)
	last, seen := s.add(lists.Block, good), map[string]bool{}
	for from := 0; from < 1200; from += 300 {
		page, total, err := s.Page(account, lists.Block, lists.Query{From: from, Size: 300})
		if s.must(err); total != 1001 || (page[0].ID == last.ID) != (from == 0) {
			t.Errorf("from %d of %d starts with %+v", from, total, page[0])
		}
		for _, e := range page {
			seen[e.ID] = true
		}
	}
	if _, phones, _ := s.Page(account, lists.Block, lists.Query{Identifier: lists.Identifier{Kind: lists.Phone}}); len(seen) != 1001 || phones != 143 {
		t.Errorf("%d entries, and %d phones", len(seen), phones)
	}
}

func TestAccountStopsAtItsLimit(t *testing.T) {
	s := newSite(t)
	// Straight onto the topic, which is many times as fast as adding.
	records := make([]*kgo.Record, 99_999)
	for i := range records {
		records[i] = &kgo.Record{
			Topic: s.opts.Topic, Key: fmt.Appendf(nil, "list-entry/%s/block_%d", account, i),
			Value: fmt.Appendf(nil, `{"version":1,"value":{"list":"block","kind":"card","hash":"%d"}}`, i),
		}
	}
	s.must(kafka.Produce(s.opts.Client, records...))
	brief := addition(lists.Device, "last")
	brief.ExpiresAt = "2026-03-02"
	s.add(lists.Allow, brief)
	s.add(lists.Allow, brief)
	if _, err := s.Add(t.Context(), account, lists.Block, "key", addition(lists.Device, "more")); !strings.Contains(fmt.Sprint(err), "limit of 100000") {
		t.Errorf("got %v", err)
	}
	s.now = s.now.AddDate(0, 0, 1)
	s.add(lists.Block, addition(lists.Device, "more"))
}

func TestWhatAnEventSaysCanBeBlockedAndStillIsWithoutItsHintAndNote(t *testing.T) {
	s := newSite(t)
	booking := &event.Reservation{
		Guest:  event.Guest{FirstName: "Evelyn", LastName: "Marsh", Email: "evelyn@example.com", Phone: "020 7946 0958"},
		Device: event.Device{IPAddress: "203.0.113.7", Fingerprint: "f00dfacecafe"},
	}
	payment := &event.Payment{NameOnCard: "MARSH EVELYN", BillingEmail: "n/a", CardLast4: "4242", CardExpiryMonth: "09", CardExpiryYear: "2030"}
	var hints []string
	for _, id := range lists.Identifiers(region, booking, payment) {
		hints = append(hints, s.add(lists.Block, lists.Addition{Identifier: id, Note: "Evelyn again"}).Hint)
	}
	if got := strings.Join(hints, ", "); got != "e…@example.com, +44…58, 203.0.…, f00d…, E… M…, …4242" {
		t.Errorf("the hints are %s", got)
	}
	for _, r := range s.topic() {
		var stored struct {
			Version int            `json:"version"`
			Value   map[string]any `json:"value"`
		}
		s.must(json.Unmarshal(r.Value, &stored))
		if delete(stored.Value, "hint"); stored.Value["note"] == nil {
			t.Errorf("the note is not in %s", r.Value)
		}
		delete(stored.Value, "note")
		bare, _ := json.Marshal(stored)
		s.must(kafka.Produce(s.opts.Client, &kgo.Record{Topic: r.Topic, Key: r.Key, Value: bare}))
	}
	s.Keeper, _ = s.instance()
	if got := fmt.Sprint(s.count(booking)) + " " + fmt.Sprint(s.count(payment)); got != "5 0 2 0" {
		t.Errorf("the blocks and allows are %s", got)
	}
}
