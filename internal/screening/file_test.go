package screening_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/internal/test/testenv/recount"
	"latchkey/velocity"
)

// file returns that of the reservation A.
func (h *harness) file() *velocity.Record {
	h.t.Helper()
	records, err := h.state.Read(h.t.Context(), event.Ref{Account: "default", Reservation: "A"})
	h.must(err)
	return records[0]
}

// fill gives every field of a struct a value of its own.
func fill(v reflect.Value, n *int) {
	for _, field := range v.Fields() {
		switch *n++; target := field.Addr().Interface().(type) {
		case *time.Time:
			*target = day(0)
		case *event.Missing:
			*target = event.Missing{"source"}
		case *event.Attributes:
			*target = event.Attributes{"text": event.Attr("é"), "number": event.Attr(2.0), "yes": event.Attr(true)}
		default:
			switch field.Kind() {
			case reflect.Struct:
				fill(field, n)
			case reflect.String:
				field.SetString(fmt.Sprint("text ", *n))
			case reflect.Bool:
				field.SetBool(true)
			case reflect.Float64:
				field.SetFloat(float64(*n) + 0.1)
			default:
				field.SetInt(int64(*n))
			}
		}
	}
}

func TestFileGivesBackEveryFieldOfEveryEvent(t *testing.T) {
	h := start(t)
	r, p, s := new(event.Reservation), new(event.Payment), new(event.ReviewEvent)
	for _, e := range []event.Event{r, p, s} {
		fill(reflect.ValueOf(e).Elem(), new(int))
	}
	r.AccountID, p.AccountID, s.AccountID, r.ID, p.ReservationID, s.ReservationID = "default", "default", "default", "A", "A", "A"
	r.Status, r.CheckInDate, r.CheckOutDate, s.Verdict = event.StatusInquiry, "2026-04-01T15:00:00+02:00", "2026-04-04", event.Decline
	s.Erase, r.FraudLabel, p.FraudLabel = false, false, false // Training reads a label from the topics.
	h.screen([]velocity.Arrival{{Event: r}, {Event: p, Origin: velocity.Origin{Offset: 1}}, {Event: s, Origin: velocity.Origin{Offset: 2}}})
	record := h.file()
	if got, want := []any{record.Reservation, record.Payments[0], record.Supervisions[0]}, []any{r, p, s}; !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v %+v %+v\nwant %+v %+v %+v", got[0], got[1], got[2], r, p, s)
	}
}

func TestQueuedEventShowsInItsFileAndCountsForNothing(t *testing.T) {
	h := start(t)
	arrivals := h.arrive(booking("A", ada, 0))
	h.must(h.state.Queue(t.Context(), h.file(), &arrivals[0]))
	if record := h.file(); record.Reservation.Guest.Email != ada || record.Current() != nil || len(record.Queued()) != 1 {
		t.Errorf("while it waits: %+v", record)
	}
	h.expect(h.send(booking("B", ada, 1)), email30d, "B reservation 0")
	h.expect(decisionsOf(h.screen(arrivals).Decisions), email30d, "A reservation 0", "B rescreen 1")
	if record := h.file(); record.Current() == nil || len(record.Queued()) != 0 {
		t.Errorf("once it is decided: %+v", record)
	}
}

func TestConfirmationCodeFindsWhoHasItNow(t *testing.T) {
	h := start(t)
	coded := func(id, code string, on int, changes ...func(*event.Reservation)) *event.Reservation {
		r := booking(code, ada, on, changes...)
		r.ID = id
		return r
	}
	h.send(coded("1", "OLD", 0), coded("1", "NEW", 0, updated), coded("2", "TWICE", 2), coded("3", "TWICE", 1), booking("PLAIN", ada, 0), coded("X", "Y", 0))
	for code, want := range map[string]string{"OLD": "", "NEW": "1", "TWICE": "2", "PLAIN": "PLAIN", "X": "", "1": ""} {
		record, err := h.state.ByCode(t.Context(), "default", code)
		if h.must(err); (record == nil) != (want == "") || record != nil && record.Ref.Reservation != want {
			t.Errorf("%s finds %+v, want %q", code, record, want)
		}
	}
}

// checkSearches compares random searches with a sift of the events and the decisions.
func (h *harness) checkSearches(rng *rand.Rand, events []event.Event, decisions []*event.Decision) {
	h.t.Helper()
	latest, booked := map[event.Ref]*event.Reservation{}, map[event.Ref]time.Time{}
	for _, e := range events {
		if r, ok := e.(*event.Reservation); ok && !r.OnlyCancels() && r.AccountID == "default" {
			if last := latest[r.Subject()]; last == nil || cmp.Or(r.Time().Compare(last.Time()), cmp.Compare(r.EventID, last.EventID)) > 0 {
				latest[r.Subject()] = r
			}
			if at, ok := booked[r.Subject()]; !ok || r.CreatedAt.Before(at) {
				booked[r.Subject()] = r.CreatedAt
			}
		}
	}
	for _, e := range events {
		if r, ok := e.(*event.Reservation); ok && r.OnlyCancels() && latest[r.Subject()] != nil && r.UpdatedAt.After(latest[r.Subject()].UpdatedAt) {
			canceled := *latest[r.Subject()]
			canceled.Status, latest[r.Subject()] = event.StatusCanceled, &canceled
		}
	}
	current := recount.Latest(decisions)
	for ref, sample := range latest {
		d := current[ref]
		q := []velocity.Search{
			{},
			{Open: true},
			{Cleared: true},
			{Outcome: d.Outcome},
			{Supervised: event.Decline},
			{Status: sample.Status},
			{Listings: []string{sample.ListingID}, Open: true},
			{BookedFrom: booked[ref]},
			{BookedTo: booked[ref], Status: sample.Status},
			{CheckInFrom: sample.CheckInDate.Day(), CheckInTo: sample.CheckInDate.Day()},
		}[rng.IntN(10)]
		var want, got []string
		for ref, r := range latest {
			d, checkIn := current[ref], r.CheckInDate.Day()
			if open := d.Outcome != event.Approve || d.Reopened; (open || !q.Open) && (!open || !q.Cleared) &&
				cmp.Or(q.Outcome, d.Outcome) == d.Outcome && cmp.Or(q.Supervised, d.Supervised) == d.Supervised &&
				cmp.Or(q.Status, r.Status) == r.Status && (q.Listings == nil || q.Listings[0] == r.ListingID) &&
				!booked[ref].Before(q.BookedFrom) && !booked[ref].After(cmp.Or(q.BookedTo, booked[ref])) &&
				!checkIn.Before(q.CheckInFrom) && !checkIn.After(cmp.Or(q.CheckInTo, checkIn)) {
				want = append(want, ref.Reservation)
			}
		}
		total, last := 0, day(100_000)
		for q.Size = 1 + rng.IntN(5); q.From <= total; q.From += q.Size {
			records, n, err := h.state.Search(h.t.Context(), "default", q)
			h.must(err)
			for _, record := range records {
				if got = append(got, record.Ref.Reservation); booked[record.Ref].After(last) {
					h.t.Fatalf("%+v: %v are not the last booked first", q, got)
				}
				last = booked[record.Ref]
			}
			total = n
		}
		slices.Sort(want)
		if slices.Sort(got); !slices.Equal(got, want) || total != len(want) {
			h.t.Fatalf("%+v: got %v of %d, want %v", q, got, total, want)
		}
	}
}

// withVerdicts declines some reservations after approving them, and returns those.
func withVerdicts(rng *rand.Rand, events []event.Event) (all []event.Event, declined []event.Ref) {
	all = slices.Clone(events)
	for _, e := range events {
		if ref := e.Subject(); rng.IntN(6) == 0 && !slices.Contains(declined, ref) {
			first, second := verdict(ref.Reservation, event.Approve, 1, 1), verdict(ref.Reservation, event.Decline, 1, 2)
			first.AccountID, second.AccountID = ref.Account, ref.Account
			all, declined = append(all, first, second), append(declined, ref)
		}
	}
	rng.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all, declined
}

func TestSearchesEqualASiftOfTheEvents(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		for seed := range uint64(15) {
			rng := rand.New(rand.NewPCG(seed, 4))
			events, _ := withVerdicts(rng, recount.Tangle(rng, 30))
			h := newHarness(t, connect(t), "")
			var decisions []*event.Decision
			for batch := range slices.Chunk(events, 1<<rng.IntN(6)) {
				arrivals := h.arrive(batch...)
				for i := range arrivals {
					arrivals[i].Received = now
				}
				decisions = append(decisions, decisionsOf(h.screen(arrivals).Decisions)...)
			}
			h.checkSearches(rng, events, decisions)
		}
	})
}

func TestVerdictsAndListsOutlastRacesCrashesAndRebuilds(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 5))
			events, declined := withVerdicts(rng, recount.Tangle(rng, 3+rng.IntN(6)))
			g := newGroup(t, rng, events)
			for g.busy() {
				g.act()
			}
			decisions := decisionsOf(g.published)
			for _, ref := range declined {
				if d := recount.Latest(decisions)[ref]; d.Outcome != event.Decline || d.Supervised != event.Decline {
					t.Errorf("%v ends as %s", ref, d.Outcome)
				}
			}
			g.checkSearches(rng, events, decisions)
		})
	}
}
