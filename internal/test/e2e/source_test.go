package e2e

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/test/testenv/recount"
)

// database is a table of bookings, and the topic on which Debezium reports its changes.
type database struct {
	*stack
	topic, config string
	rng           *rand.Rand
	// events are what the changes mean, worked out here, and statuses how each booking ends.
	events   []event.Event
	statuses map[string]string
}

func (s *stack) newDatabase(statuses string) *database {
	db := &database{
		stack: s, topic: s.name + ".public.bookings", config: filepath.Join(s.t.TempDir(), "latchkey.yaml"),
		rng: rand.New(rand.NewPCG(1, 13)), statuses: map[string]string{},
	}
	db.configure(statuses)
	if !s.embedded {
		client := s.dial()
		defer client.Close()
		_, err := kafka.Topics{Partitions: partitions, Retention: time.Hour}.Create(s.t.Context(), client, db.topic)
		s.must(err)
	}
	return db
}

func (db *database) configure(statuses string) {
	db.must(os.WriteFile(db.config, fmt.Appendf(nil, `sources:
  - name: pms
    events: reservation
    topic: %s
    fields:
      confirmation_code: ref
      source: {value: direct}
      status: {from: state, values: {%s}}
      listing_id: unit
      total_price: {expr: cents / 100}
      check_in_date: arrives
      nights: {value: 2}
      guest.email: mail
`, db.topic, statuses), 0o600))
}

// change returns the record of a change to a row, which is nil for a delete. Rows have no times of their own.
func (db *database) change(op, ref, row string) *kgo.Record {
	at := march(1).Add(time.Duration(len(db.events)) * time.Minute)
	before := "null"
	if op == "d" {
		before, row = fmt.Sprintf(`{"ref":%q,"state":"","unit":"","cents":0,"arrives":0,"mail":null}`, ref), "null"
	}
	return &kgo.Record{
		Topic: db.topic, Partition: int32(crc32.ChecksumIEEE([]byte(ref)) % partitions), Key: []byte(ref),
		Value: fmt.Appendf(nil, `{"before":%s,"after":%s,"source":{"connector":"postgresql","ts_ms":%d,"lsn":%d},"op":%q}`, before, row, at.UnixMilli(), len(db.events), op),
	}
}

// write makes n changes, and one record that is no change.
func (db *database) write(n int) {
	records := []*kgo.Record{{Topic: db.topic, Value: []byte("garbage"), Headers: []kgo.RecordHeader{{Key: "trace", Value: []byte("t")}}}}
	created := map[string]time.Time{}
	for range n {
		ref, at := fmt.Sprint("B", len(db.events)/n, "-", db.rng.IntN(n/2)), march(1).Add(time.Duration(len(db.events))*time.Minute)
		e := &event.Reservation{
			ConfirmationCode: ref, EventID: fmt.Sprint(len(db.events)), Status: event.StatusConfirmed, Source: "direct", ListingID: fmt.Sprint("L", db.rng.IntN(3)),
			TotalPrice: float64(db.rng.IntN(3)) + 0.5, CheckInDate: "2026-03-08", CheckOutDate: "2026-03-10", UpdatedAt: at, Missing: event.Missing{"number_of_guests"},
			Guest: event.Guest{Email: fmt.Sprintf("guest%d@example.com", db.rng.IntN(n/4))},
		}
		op := "u"
		if created[ref].IsZero() {
			op, created[ref] = "c", at
		} else if db.rng.IntN(4) == 0 {
			op, e.Status, e.CheckInDate, e.Missing = "d", event.StatusCanceled, "", event.Missing{"check_in_date"}
		}
		r := db.change(op, ref, fmt.Sprintf(`{"ref":%q,"state":"ok","unit":%q,"cents":%v,"arrives":20520,"mail":%q}`, ref, e.ListingID, e.TotalPrice*100, e.Guest.Email))
		if records = append(records, r); op == "d" {
			records = append(records, &kgo.Record{Topic: r.Topic, Partition: r.Partition, Key: r.Key})
		}
		e.CreatedAt = created[ref]
		db.must(e.Normalize())
		db.events, db.statuses[ref] = append(db.events, e), e.Status
	}
	db.produce(records...)
}

// awaitCopies returns how many events are on the reservations topic, once there are at least n.
func (db *database) awaitCopies(n int) (copies int) {
	db.t.Helper()
	db.await(func() error {
		if copies = len(db.committed(db.topics.Reservations)); copies < n {
			return fmt.Errorf("%d of %d events are copied", copies, n)
		}
		return nil
	})
	return copies
}

// awaitDecisions returns them all, once there are n that are no re-screen.
func (db *database) awaitDecisions(n int) (decisions []*event.Decision) {
	db.t.Helper()
	db.await(func() error {
		own := 0
		decisions = db.published()
		for _, d := range decisions {
			if d.Cause != event.CauseRescreen {
				own++
			}
		}
		if own < n {
			return fmt.Errorf("%d of %d events are decided", own, n)
		}
		return nil
	})
	return decisions
}

func TestForeignTopicIsDecidedOnceThroughKillsAndIsNotNeededAgain(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		db, waves := s.newDatabase("ok: CONFIRMED"), 2
		for range waves {
			in := s.serve("--config", db.config, "--batch-size", "8")
			copied := len(db.events)
			db.write(1200)
			db.awaitCopies(copied + 1)
			in.kill()
		}
		in := s.serve("--config", db.config)
		copies, decisions := db.awaitCopies(len(db.events)), db.awaitDecisions(len(db.events))
		if copies != len(db.events) && !s.embedded { // The embedded broker's commit is not atomic, and may leave repeats.
			t.Errorf("%d changes were copied as %d events", len(db.events), copies)
		}
		db.check(in, decisions)
		letters := map[string]bool{}
		for _, value := range s.committed(s.topics.DeadLetters) {
			letter := parseLines[event.DeadLetter](s, string(value))[0]
			if letters[letter.ID] && !s.embedded || letter.Source != "pms" || letter.Topic != db.topic || len(letter.Headers) != 1 {
				t.Errorf("got the letter %+v", letter)
			}
			letters[letter.ID] = true
		}
		if len(letters) != waves {
			t.Errorf("got %d dead letters, want %d", len(letters), waves)
		}

		in.stop()
		if !s.embedded {
			client := s.dial()
			defer client.Close()
			_, err := kadm.NewClient(client).DeleteTopic(t.Context(), db.topic)
			s.must(err)
			s.set("REDIS_PREFIX", s.name+"-empty")
		}
		in = s.serve()
		if after := db.published(); len(after) != len(decisions) || !strings.Contains(in.log(), fmt.Sprint("events=", len(db.events))) {
			t.Errorf("%d decisions became %d in a rebuild", len(decisions), len(after))
		}
		db.check(in, decisions)
	})
}

// check holds each booking's latest decision to a recount, and some bookings' statuses to their last changes.
func (db *database) check(in *instance, decisions []*event.Decision) {
	db.t.Helper()
	own, latest := 0, recount.Latest(decisions)
	for _, d := range decisions {
		if d.Cause != event.CauseRescreen {
			own++
		}
	}
	if own != len(db.events) {
		db.t.Errorf("%d changes got %d decisions", len(db.events), own)
	}
	for ref, want := range recount.Recount(db.events) {
		if got := latest[ref].Features; fmt.Sprint(got) != fmt.Sprint(want.Features) {
			db.t.Fatalf("%v:\n got %v\nwant %v", ref, got, want.Features)
		}
	}
	for _, e := range db.events[:100] {
		ref := e.Subject().Reservation
		in.operator().do("GET /reservations/"+ref, "", "status="+db.statuses[ref], "check_in_date=2026-03-08")
	}
}

func TestSourcesLetterIsReplayedOnceItsMappingIsMended(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	db := s.newDatabase("ok: CONFIRMED")
	in := s.serve("--config", db.config)
	const row = `{"ref":%q,"state":"held","unit":"loft","cents":100,"arrives":20520}`
	s.produce(db.change("c", "A", fmt.Sprintf(row, "A")))
	s.await(func() error {
		if _, metrics := in.call(http.MethodGet, "/metrics", in.key(), ""); !strings.Contains(metrics, `source_records_total{result="refused",source="pms"} 1`) {
			return fmt.Errorf("nothing is refused in\n%s", metrics)
		}
		return nil
	})
	if _, messages := s.run(2, "replay", "--brokers", s.broker); !strings.Contains(messages, "give the --config") {
		t.Error(messages)
	}
	db.configure("ok: CONFIRMED, held: INQUIRY")
	s.run(0, "replay", "--brokers", s.broker, "--config", db.config)
	s.await(func() error {
		if strings.Count(in.log(), "reading a source's topic") < 2 {
			return errors.New("the source has not been started again")
		}
		return nil
	})
	s.produce(db.change("c", "B", fmt.Sprintf(row, "B")))
	for _, ref := range []string{"A", "B"} {
		in.operator().eventually("/reservations/"+ref, "status=INQUIRY")
	}
}
