package consumer_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
)

func TestUnreadableRecordBecomesADeadLetterAndHoldsUpNothing(t *testing.T) {
	s := newSite(t)
	s.BatchSize = 2
	s.produce(decline(1), &kgo.Record{Key: []byte("k"), Value: []byte("{not json")}, decline(2), decline(1), decline(3))
	s.consumeTo(5)

	s.expectDecided(3)
	_, letters := read[event.DeadLetter](s, "dead")
	if len(letters) != 1 {
		t.Fatalf("got %+v", letters)
	}
	if l := letters[0]; l.Topic != "payments" || l.Offset != 1 || string(l.Key) != "k" || string(l.Value) != "{not json" || l.Reason == "" {
		t.Errorf("got %+v", l)
	}
}

func TestOnlyTheCallbackHeaderGoesOnAndOnlyToItsEventsDecision(t *testing.T) {
	s := newSite(t)
	callback, other := kgo.RecordHeader{Key: kafka.CallbackHeader, Value: []byte("sealed")}, kgo.RecordHeader{Key: "trace", Value: []byte("7")}
	s.produce(decline(1), &kgo.Record{Value: []byte("{not json")}, decline(2, other, callback), decline(3))
	s.consumeTo(4)

	s.expectDecided(3)
	records, _ := read[event.Decision](s, "decisions")
	for i, want := range []string{"", "sealed", ""} {
		if r := records[i]; string(kafka.Header(r, kafka.CallbackHeader)) != want || kafka.Header(r, "trace") != nil || string(r.Key) != "default/R" {
			t.Errorf("decision %d has the key %s and the headers %q", i+1, r.Key, r.Headers)
		}
	}
}

// All three records are fetched at once, so a commit of what was polled would skip two.
func TestCommitStopsAtARecordThatWaitsForTheRegistry(t *testing.T) {
	s := newSite(t)
	var back atomic.Bool
	registry := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if back.Load() {
			http.Error(w, `{"error_code": 40403, "message": "Schema not found"}`, http.StatusNotFound)
		} else {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	t.Cleanup(registry.Close)
	s.Registry = must(codec.NewRegistry(registry.URL))
	s.produce(decline(1), &kgo.Record{Value: []byte{0, 0, 0, 0, 7, 2}}, decline(2))

	c, _ := s.start()
	s.await("the first commit", func() bool { return s.committed() > 0 && errors.Is(c.Trouble(), codec.ErrRegistryDown) })
	if _, letters := read[event.DeadLetter](s, "dead"); s.committed() != 1 || len(letters) != 0 {
		t.Fatalf("committed %d, with the dead letters %+v", s.committed(), letters)
	}
	s.expectDecided(1)

	back.Store(true)
	s.await("the rest", func() bool { return s.committed() == 3 && c.Trouble() == nil })
	s.expectDecided(2)
}

func TestLostStateIsRebuiltWithoutDecidingAnythingTwice(t *testing.T) {
	s := newSite(t)
	s.produce(decline(1), decline(2))
	s.consumeTo(2)

	s.emptyRedis()
	s.produce(decline(1), decline(3))
	s.consumeTo(4)
	s.expectDecided(3)
}

func TestRestartKeepsTheStateUnlessTheBrokerIsDistrusted(t *testing.T) {
	s := newSite(t)
	var generations []string
	for i, distrust := range []bool{false, false, true} {
		s.Distrust = distrust
		s.produce(decline(i + 1))
		s.consumeTo(int64(i + 1))
		generations = append(generations, must(s.Screener.Current(t.Context())).Generation())
	}
	if generations[1] != generations[0] || generations[2] == generations[1] {
		t.Errorf("the states were %v", generations)
	}
	s.expectDecided(3)
}

// A new group stands for a broker that committed a transaction's records but not its offsets.
func TestOutputWhoseOffsetsWereLostIsNotPublishedAgain(t *testing.T) {
	s := newSite(t)
	s.produce(decline(1), &kgo.Record{Value: []byte("{not json")})
	s.consumeTo(2)

	s.Group, s.Distrust = "without-offsets", true
	s.produce(decline(2))
	s.consumeTo(3)
	s.expectDecided(2)
	if _, letters := read[event.DeadLetter](s, "dead"); len(letters) != 1 {
		t.Errorf("got %+v", letters)
	}
}
