package e2e

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/sr/srfake"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/test/testenv/recount"
)

func (s *stack) withRegistry() (*srfake.Registry, *codec.Registry) {
	fake := srfake.New()
	s.t.Cleanup(fake.Close)
	s.set("SCHEMA_REGISTRY", fake.URL())
	registry, err := codec.NewRegistry(fake.URL())
	s.must(err)
	return fake, registry
}

func TestShuffledRepeatedAndSplitEventsGiveTheRecount(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		_, registry := s.withRegistry()
		s.serve("--batch-size", "64")
		rng := rand.New(rand.NewPCG(1, 1))
		events := recount.Scramble(rng, recount.Tangle(rng, 400))
		for wave := range slices.Chunk(events, 300) {
			s.scatter(rng, registry, wave)
		}
		recount.Check(t, events, s.decisions())
	})
}

func TestBacklogIsMergedByEventTime(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		s.serve().stop() // which leaves the topics
		if s.embedded {
			// The embedded broker must run, while its own consumer looks elsewhere.
			s.serve("--group", "idle", "--reservations-topic", "idle", "--decisions-topic", "idle-decisions")
			s.set("BROKERS", s.broker)
		}
		var records []*kgo.Record
		noise := rand.NewChaCha8([32]byte{})
		for i := range 6000 {
			r := s.reservation(booking(fmt.Sprint("R", i), "ada@example.com", march(i)))
			// The keys make each partition take several fetches.
			r.Partition, r.Key = int32(i*i%7%partitions), make([]byte, 1500)
			_, _ = noise.Read(r.Key)
			records = append(records, r)
		}
		s.produce(records...)
		s.serve()
		if decisions := s.decisions(); len(decisions) > len(records)*101/100 {
			t.Errorf("%d events that were in order within their partitions caused %d decisions", len(records), len(decisions))
		}
	})
}

func TestEachUnusableRecordGetsOneDeadLetterAndTheNextIsDecided(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		_, registry := s.withRegistry()
		in := s.serve()
		encoder, err := codec.NewEncoder(t.Context(), codec.FormatAvro, event.ReservationSchema(), registry, s.topics.Reservations)
		s.must(err)
		var sound event.Reservation
		s.must(json.Unmarshal(booking("avro", "ada@example.com", march(1)), &sound))
		avro, err := encoder.Event(&sound)
		s.must(err)

		bad := []struct{ value, reason string }{
			{"\x89PNG garbage", "unknown encoding"},
			{string(avro[:len(avro)/2]), "truncated Avro"},
			{"\x00\x00\x00\x30\x39abc", "unknown schema: the registry has no id 12345"},
			{"\xc3\x0112345678abc", "unknown schema"},
			{string(booking("big", strings.Repeat("a", 300<<10), march(1))), "over the limit of 256 KiB"},
			{strings.Replace(string(booking("cheap", "ada@example.com", march(1))), "450", "-6.38", 1), "total_price: must not be negative, got -6.38"},
			{"", "empty"},
		}
		var records []*kgo.Record
		for i, b := range bad {
			records = append(records, s.reservation([]byte(b.value)), s.reservation(booking(b.reason, "ada@example.com", march(i+1))))
		}
		s.produce(records...)

		letters := s.deadLetters()
		if decisions := s.decisions(); len(letters) != len(bad) || len(decisions) != len(bad) {
			t.Fatalf("%d dead letters and %d decisions, want %d of each", len(letters), len(decisions), len(bad))
		}
		for i, letter := range letters {
			value := bad[i].value
			if !strings.Contains(letter.Reason, bad[i].reason) || letter.Topic != s.topics.Reservations || letter.Offset != int64(2*i) ||
				string(letter.Value) != value[:min(len(value), 256<<10)] || letter.Truncated != (len(value) > 256<<10) {
				t.Errorf("dead letter %d: %q at offset %d, want %q", i, letter.Reason, letter.Offset, bad[i].reason)
			}
		}
		tailed, _ := s.run(0, "tail", "--brokers", s.broker, "--from-start", "--dead-letters", "--idle-exit", "3s")
		if !reflect.DeepEqual(parseLines[event.DeadLetter](s, tailed), letters) {
			t.Error("tail shows other dead letters than the topic holds")
		}
		if log := in.log(); strings.Contains(log, "ada@") || strings.Contains(log, in.key()) {
			t.Errorf("the log holds an address or the key:\n%s", log)
		}
	})
}

func TestConsumerWaitsForARegistryThatIsDown(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		fake, registry := s.withRegistry()
		in := s.serve()
		encoder, err := codec.NewEncoder(t.Context(), codec.FormatAvro, event.ReservationSchema(), registry, s.topics.Reservations)
		s.must(err)
		var r event.Reservation
		s.must(json.Unmarshal(booking("A", "ada@example.com", march(1)), &r))
		avro, err := encoder.Event(&r)
		s.must(err)

		fake.Intercept(func(w http.ResponseWriter, _ *http.Request) bool {
			w.WriteHeader(http.StatusBadGateway)
			return true
		})
		s.produce(s.reservation(avro), s.reservation(booking("B", "ada@example.com", march(2))))
		if reason := in.awaitStatus("/ready", http.StatusServiceUnavailable); !strings.Contains(reason, "schema registry") {
			t.Errorf("/ready says %s", reason)
		}
		if n := len(s.committed(s.topics.Decisions)) + len(s.committed(s.topics.DeadLetters)); n > 0 {
			t.Errorf("%d records were published while the registry was down", n)
		}

		fake.ClearInterceptors()
		if decisions, letters := s.decisions(), s.deadLetters(); len(decisions) != 2 || len(letters) != 0 {
			t.Errorf("%d decisions and %d dead letters, want 2 and 0", len(decisions), len(letters))
		}
		in.awaitStatus("/ready", http.StatusOK)
	})
}

func TestImportTailScoreAndTheAPIAgree(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		in := s.serve("--decision-format", map[bool]string{true: "json", false: "avro"}[s.embedded])
		events, _ := s.run(0, "simulate", "--seed", "5", "--reservations", "400")
		file := filepath.Join(t.TempDir(), "events.jsonl")
		s.must(os.WriteFile(file, []byte(events), 0o600))
		s.run(0, "import", "--brokers", s.broker, file)
		s.run(0, "import", "--brokers", s.broker, "--event-format", "avro", file)
		s.awaitLag(0)

		tailed, _ := s.run(0, "tail", "--brokers", s.broker, "--from-start", "--idle-exit", "3s")
		decisions := parseLines[event.Decision](s, tailed)
		own := slices.DeleteFunc(slices.Clone(decisions), func(d *event.Decision) bool { return d.Cause == event.CauseRescreen })
		if want := strings.Count(events, "\n"); len(own) != want {
			t.Errorf("%d events, imported twice, have %d decisions", want, len(own))
		}

		scored, _ := s.run(0, "score", file)
		streamed := recount.Latest(decisions)
		for ref, want := range recount.Latest(parseLines[event.Decision](s, scored)) {
			got := streamed[ref]
			if !reflect.DeepEqual(got.Features, want.Features) || got.FraudProbability != want.FraudProbability {
				t.Fatalf("%v: the stream gave %+v\nand score %+v", ref, got, want)
			}
			var history []*event.Decision
			s.must(json.Unmarshal([]byte(in.awaitStatus("/v1/reservations/"+ref.Reservation+"/decisions", http.StatusOK)), &history))
			if last := history[len(history)-1]; !reflect.DeepEqual(last, got) {
				t.Fatalf("the API gave %+v\nand the topic %+v", last, got)
			}
		}
	})
}

func TestDailyExportsWithoutTimesEndAtTheLastOne(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		s.serve()
		for _, price := range []string{"100", "9000", "100"} {
			file := filepath.Join(t.TempDir(), "export.json")
			row := strings.Replace(string(booking("A", "ada@example.com", march(1))), "450", price, 1)
			s.must(os.WriteFile(file, []byte(row+row), 0o600))
			s.run(0, "import", "--brokers", s.broker, file)
		}
		if decisions := s.decisions(); len(decisions) != 3 || decisions[2].Features["price_total"] != 100 {
			t.Errorf("got %d decisions, the last %+v", len(decisions), decisions[len(decisions)-1])
		}
	})
}

func TestDemoDecidesItsFeedAndLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	s, temp := &stack{t: t}, t.TempDir()
	// A demo must not touch what the environment sets up for serve.
	s.set("REDIS", "redis://"+freeAddress(t))
	s.env = append(s.env, "TMPDIR="+temp)
	table, summary := s.run(0, "demo", "--exit", "--listen", freeAddress(t), "--kafka-listen", freeAddress(t))
	if !strings.Contains(table, "declined payments") || !strings.Contains(summary, "The latest outcome of 300 reservations") {
		t.Errorf("the demo printed:\n%s\n%s", table, summary)
	}
	if left, _ := os.ReadDir(temp); len(left) > 0 {
		t.Errorf("the demo left %v", left)
	}
}
