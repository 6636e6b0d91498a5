package e2e

import (
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"

	"latchkey/event"
	"latchkey/internal/test/testenv"
	"latchkey/internal/test/testenv/recount"
)

// load is tangled events, sent in waves, each with one record of garbage.
type load struct {
	*stack
	rng    *rand.Rand
	events []event.Event
	waves  [][]event.Event
	sent   int
}

func (s *stack) newLoad(seed uint64, waves int) *load {
	l := &load{stack: s, rng: rand.New(rand.NewPCG(seed, 9))}
	l.events = recount.Scramble(l.rng, recount.Tangle(l.rng, 60*waves))
	l.waves = slices.Collect(slices.Chunk(l.events, len(l.events)/waves+1))
	return l
}

// send returns once the consumer is at work on the wave.
func (l *load) send() {
	l.t.Helper()
	wave := l.waves[l.sent]
	l.sent++
	l.produce(l.reservation([]byte("garbage")))
	l.scatter(l.rng, nil, wave)
	l.awaitLag(int64(len(wave)))
	time.Sleep(time.Duration(l.rng.IntN(30_000)) * time.Microsecond)
}

func (l *load) check() {
	l.t.Helper()
	recount.Check(l.t, slices.Concat(l.waves[:l.sent]...), l.decisions())
	offsets := map[int64]bool{}
	letters := l.deadLetters()
	for _, letter := range letters {
		offsets[letter.Offset] = true
	}
	if len(letters) != l.sent || len(offsets) != l.sent {
		l.t.Errorf("%d dead letters for %d offsets, want %d", len(letters), len(offsets), l.sent)
	}
}

func TestKillAndRestartLoseNothingAndRepeatNothing(t *testing.T) {
	onBothStacks(t, func(_ *testing.T, s *stack) {
		// A real group waits for a killed member to time out.
		kills := map[bool]int{true: 12, false: 2}[s.embedded]
		l := s.newLoad(1, kills)
		for range kills {
			in := s.serve("--batch-size", "8")
			l.send()
			in.kill()
		}
		s.serve()
		l.check()
	})
}

func TestStopAndRestartGoOnWhereTheyLeftOff(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		l := s.newLoad(2, 3)
		var keys []string
		for range l.waves {
			in := s.serve("--batch-size", "8")
			l.send()
			in.stop()
			keys = append(keys, in.key())
		}
		s.serve()
		l.check()
		if len(slices.Compact(keys)) != 1 || keys[0] == "" {
			t.Error("the API key did not outlast a restart")
		}
	})
}

// Offsets expire when a group is idle for a week. They are also what is missing
// when the embedded broker is killed at the very end of a commit.
func TestLostOffsetsRepeatNothing(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		l := s.newLoad(3, 2)
		in := s.serve()
		l.send()
		before := len(s.decisions())
		in.stop()
		if s.embedded {
			in = s.serve("--group", "other-"+s.name)
			s.name = "other-" + s.name
		} else {
			client := s.dial()
			defer client.Close()
			_, err := kadm.NewClient(client).DeleteGroup(t.Context(), s.name)
			s.must(err)
			in = s.serve()
		}
		if after := len(s.decisions()); after != before {
			t.Errorf("%d decisions became %d", before, after)
		}
		l.send()
		l.check()
		in.stop()
	})
}

func TestInstancesJoinAndLeaveUnderLoad(t *testing.T) {
	t.Parallel()
	s := realStack(t)
	s.set("BATCH_SIZE", "4")
	l := s.newLoad(4, 4)
	first := s.serve()
	l.send()
	second := s.serve("--role", "consumer")
	l.send()
	s.launch()
	first.stop()
	l.send()
	second.stop()
	l.send()
	l.check()
}

func TestEmptiedRedisIsRebuiltFromTheLog(t *testing.T) {
	t.Parallel()
	s := realStack(t)
	s.set("BATCH_SIZE", "8")
	l := s.newLoad(5, 3)
	s.serve("--role", "consumer")
	s.serve("--role", "consumer")
	api := s.serve("--role", "api")
	for range l.waves {
		l.send()
		s.emptyRedis()
	}
	l.check()
	api.awaitStatus("/ready", http.StatusOK)
	api.awaitStatus("/velocity?email=guest1@gmail.com", http.StatusOK)
}

func TestSecondInstanceWithoutRedisIsRefused(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	first := s.serve()
	second := s.launch("--brokers", s.broker)
	second.awaitExit(2)
	if log := second.log(); !strings.Contains(log, "the same --redis") {
		t.Errorf("the refusal does not name the flag:\n%s", log)
	}
	s.produce(s.reservation(booking("A", "ada@example.com", march(1))))
	first.awaitStatus("/reservations/A/decisions", http.StatusOK)
}

func TestRedisOfAnotherLogIsRefused(t *testing.T) {
	t.Parallel()
	first := realStack(t)
	first.serve()
	s := embeddedStack(t)
	in := s.launch("--redis", testenv.Redis(t), "--redis-prefix", first.name)
	in.awaitExit(2)
	if log := in.log(); !strings.Contains(log, "other topics") {
		t.Errorf("the refusal does not give the cause:\n%s", log)
	}
}

func TestServeWaitsForKafkaAndRedisAndSaysWhy(t *testing.T) {
	t.Parallel()
	for flag, reason := range map[string]string{"--brokers=": "no answer from Kafka", "--redis=redis://:hunter2@": "Redis"} {
		s := embeddedStack(t)
		in := s.launch(flag + freeAddress(t))
		in.awaitStatus("/health", http.StatusOK)
		for !strings.Contains(in.awaitStatus("/ready", http.StatusServiceUnavailable), reason) {
			time.Sleep(20 * time.Millisecond)
		}
		in.awaitStatus("/reservations/A/decisions", http.StatusServiceUnavailable)
		in.stop()
		if strings.Contains(in.log(), "hunter2") {
			t.Error("the log holds the password")
		}
	}
}
