package webhook

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"log/slog"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
)

const testSecret = "whsec_bGF0Y2hrZXktdGVzdC1zaWduaW5nLWtleQ==" // latchkey-test-signing-key

// world is a broker with a source topic whose records are the messages to send.
type world struct {
	*testing.T
	opts   Options
	tuning tuning
	log    *Log
	output *output
}

func newWorld(t *testing.T) *world {
	t.Helper()
	t.Parallel()
	broker := startBroker(t, "127.0.0.1:0", t.TempDir())
	t.Cleanup(func() { broker.Close() })
	return worldOn(t, broker.Connection)
}

func startBroker(t *testing.T, address, dir string) *embedded.Broker {
	t.Helper()
	broker, err := embedded.StartBroker(embedded.BrokerOptions{Listen: address, Dir: dir, Logger: slog.New(slog.DiscardHandler)})
	must(t, err)
	return broker
}

func worldOn(t *testing.T, connection kafka.Connection) *world {
	t.Helper()
	client, err := connection.Dial(t.Context(), kgo.RecordPartitioner(kgo.ManualPartitioner()))
	must(t, err)
	t.Cleanup(client.Close)
	name := rand.Text()
	w := &world{T: t, log: NewLog(), output: &output{}}
	w.opts = Options{
		Connection: connection, Client: client, Topic: name + "-deliveries", Sources: []string{name + "-source"}, Group: name,
		Plan: planAsWritten, Secret: func(string) string { return testSecret }, Wanted: func(Message) bool { return true },
		AllowPrivate: true, Now: time.Now, Logger: slog.New(slog.NewTextHandler(w.output, &slog.HandlerOptions{Level: slog.LevelDebug})),
	}
	w.tuning = defaultTuning(w.opts)
	w.tuning.firstRetry, w.tuning.recheck, w.tuning.heartbeat, w.tuning.discovery = 5*time.Millisecond, 20*time.Millisecond, 100*time.Millisecond, 100*time.Millisecond
	w.tuning.attemptTimeout, w.tuning.stopGrace = time.Hour, 50*time.Millisecond

	_, err = kadm.NewClient(client).CreateTopic(t.Context(), 1, -1, map[string]*string{"cleanup.policy": new("compact,delete")}, w.opts.Topic)
	must(t, err)
	_, err = kafka.Topics{Partitions: 2, Retention: 10 * Retention}.Create(t.Context(), client, w.opts.Sources[0])
	must(t, err)
	opts := w.opts
	w.run(func(ctx context.Context) { w.log.Follow(ctx, opts) })
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(w.output)
		}
	})
	return w
}

func planAsWritten(_ context.Context, records []*kgo.Record) ([]Message, error) {
	var messages []Message
	for _, record := range records {
		var m Message
		if json.Unmarshal(record.Value, &m) == nil {
			messages = append(messages, m)
		}
	}
	return messages, nil
}

func (w *world) run(task func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(w.Context())
	var running sync.WaitGroup
	running.Go(func() { task(ctx) })
	stop = func() {
		cancel()
		running.Wait()
	}
	w.Cleanup(stop)
	return stop
}

// start runs an instance with the options and the tuning as they are now.
func (w *world) start() (stop func()) {
	opts, tuning := w.opts, w.tuning
	return w.run(func(ctx context.Context) { dispatch(ctx, opts, tuning) })
}

// message is about the one subject, so that a later one to the same URL
// arrives only after any first attempt at an earlier one.
func message(id, url string) Message {
	return Message{ID: id, Account: "inn", URL: url, Key: "hook", Type: "screening.changed", Subject: "r1", Body: []byte(`{"note": "<é> ` + id + `"}`)}
}

func (w *world) source(m Message) *kgo.Record {
	value, err := json.Marshal(m)
	must(w.T, err)
	return &kgo.Record{Topic: w.opts.Sources[0], Value: value}
}

func (w *world) publish(messages ...Message) {
	w.Helper()
	var records []*kgo.Record
	for _, m := range messages {
		records = append(records, w.source(m))
	}
	w.produce(records...)
}

// produce writes to the deliveries topic the records that name no other.
func (w *world) produce(records ...*kgo.Record) {
	w.Helper()
	for _, record := range records {
		if record.Topic == "" {
			record.Topic = w.opts.Topic
		}
	}
	must(w.T, w.opts.Client.ProduceSync(w.Context(), records...).FirstErr())
}

// await returns a delivery's row once it is in the state.
func (w *world) await(id string, state State) Delivery {
	w.Helper()
	return w.awaitRow(id+" to be "+string(state), func(d Delivery) bool { return d.ID == id && d.State == state })
}

func (w *world) awaitRow(what string, match func(Delivery) bool) (row Delivery) {
	w.Helper()
	eventually(w.T, what, func() bool {
		rows, _ := w.log.Deliveries("inn")
		i := slices.IndexFunc(rows, match)
		if i >= 0 {
			row = rows[i]
		}
		return i >= 0
	})
	return row
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// output is the process log.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}
