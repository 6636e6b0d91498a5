package e2e

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/test/testenv/recount"
)

// traffic is a producer that keeps on through every fault: tangled events in
// mixed encodings on random partitions, with a bad record now and then.
type traffic struct {
	*stack
	client   *kgo.Client
	registry *codec.Registry
	stop     func() // returns once the broker has all that was sent

	mu         sync.Mutex
	rng        *rand.Rand
	events     []event.Event
	sent       int
	bad        []*kgo.Record
	encoders   [2][3]*codec.Encoder
	partitions int32
}

func (s *stack) startTraffic(seed uint64, reservations int, registry *codec.Registry) *traffic {
	tr := &traffic{stack: s, client: s.dial(), registry: registry, rng: rand.New(rand.NewPCG(seed, 1)), partitions: partitions}
	tr.events = recount.WithGuestSteps(tr.rng, recount.Tangle(tr.rng, reservations))
	// A counter stops at a thousand events, which the recount does not.
	for _, p := range recount.Payments(tr.rng, "counted", min(reservations, 1500)) {
		tr.events = append(tr.events, p)
	}
	tr.events = recount.Scramble(tr.rng, tr.events)
	tr.newSchemas(func() {})

	ctx, cancel := context.WithCancel(s.t.Context())
	var trickle sync.WaitGroup
	trickle.Go(func() {
		for ; ctx.Err() == nil; time.Sleep(100 * time.Millisecond) {
			tr.send(3)
		}
	})
	tr.stop = func() { cancel(); trickle.Wait(); tr.flush() }
	s.t.Cleanup(func() { trickle.Wait(); tr.client.Close() })
	return tr
}

// newSchemas has the registry give out ids that no instance has met, and calls
// registered before any record bears one.
func (tr *traffic) newSchemas(registered func()) {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	defer registered()
	for kind, schema := range []string{event.ReservationSchema(), event.PaymentSchema()} {
		encoder := func(format codec.Format, schema string, registry *codec.Registry) *codec.Encoder {
			e, err := codec.NewEncoder(tr.t.Context(), format, schema, registry, tr.topics.Inputs()[kind])
			tr.must(err)
			return e
		}
		edition := strings.Replace(schema, "{", fmt.Sprintf(`{"edition": %d,`, tr.sent), 1)
		tr.encoders[kind] = [3]*codec.Encoder{
			encoder(codec.FormatJSON, schema, nil), encoder(codec.FormatAvro, schema, nil), encoder(codec.FormatAvro, edition, tr.registry),
		}
	}
}

// send does not wait for the broker, which may be away.
func (tr *traffic) send(n int) {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	for ; n > 0; n-- {
		e := tr.events[tr.sent%len(tr.events)] // A run that outlasts them goes on with repeats.
		tr.sent++
		kind := codec.KindOf(e)
		value := tr.encode(e)
		tr.put(kind, value)
		if tr.rng.IntN(40) == 0 {
			spoiled := [][]byte{[]byte("garbage"), value[:len(value)/2], []byte("\x00\x00\x00\x30\x39abc"), []byte("{}")}
			tr.bad = append(tr.bad, tr.put(kind, spoiled[tr.rng.IntN(len(spoiled))]))
		}
	}
}

func (tr *traffic) encode(e event.Event) []byte {
	encode := codec.EventJSON
	if kind := codec.KindOf(e); kind != codec.Own {
		encode = tr.encoders[kind][tr.rng.IntN(3)].Event
	}
	value, err := encode(e)
	if err != nil {
		tr.t.Error(err)
	}
	return value
}

func (tr *traffic) put(kind codec.Kind, value []byte) *kgo.Record {
	record := &kgo.Record{Topic: tr.topics.Inputs()[kind], Value: value}
	if kind != codec.Own {
		record.Partition = tr.rng.Int32N(tr.partitions)
	}
	ctx := tr.t.Context()
	tr.client.Produce(ctx, record, func(_ *kgo.Record, err error) {
		if err != nil && ctx.Err() == nil {
			tr.t.Error("producing: ", err)
		}
	})
	return record
}

func (tr *traffic) flush() {
	tr.t.Helper()
	ctx, cancel := context.WithTimeout(tr.t.Context(), patience)
	defer cancel()
	tr.must(tr.client.Flush(ctx))
}

// widen spreads the records over partitions that have just been added.
func (tr *traffic) widen(partitions int32) {
	tr.t.Helper()
	// A producer refuses a partition that it has not heard of, so bad records try it first.
	for _, topic := range tr.topics.Events() {
		tr.await(func() error {
			tr.client.ForceMetadataRefresh()
			record := &kgo.Record{Topic: topic, Partition: partitions - 1, Value: []byte("garbage")}
			if err := tr.client.ProduceSync(tr.t.Context(), record).FirstErr(); err != nil {
				return err
			}
			tr.mu.Lock()
			defer tr.mu.Unlock()
			tr.bad = append(tr.bad, record)
			return nil
		})
	}
	tr.mu.Lock()
	defer tr.mu.Unlock()
	tr.partitions = partitions
}
