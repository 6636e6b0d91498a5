package consumer_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/consumer"
	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/metrics"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// site is a broker and a Redis in the process, and the options of the next consumer to run on them.
type site struct {
	*testing.T
	consumer.Options
}

func newSite(t *testing.T) *site {
	t.Parallel()
	cluster := must(kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "reservations", "payments", "reviews", "decisions", "dead")))
	connection := kafka.Connection{Brokers: cluster.ListenAddrs()}
	client := must(connection.Dial(t.Context()))
	t.Cleanup(func() { client.Close(); cluster.Close() })
	s := &site{t, consumer.Options{
		Connection: connection, Client: client, Group: "group", BatchSize: 100, Format: codec.FormatJSON,
		Topics:  kafka.Topics{Reservations: "reservations", Payments: "payments", Reviews: "reviews", Decisions: "decisions", DeadLetters: "dead"},
		Metrics: metrics.New(func() bool { return true }), Logger: slog.New(slog.DiscardHandler),
	}}
	s.emptyRedis()
	return s
}

func (s *site) emptyRedis() {
	redis := embedded.StartRedis()
	s.Cleanup(redis.Close)
	s.Screener = screening.New(config.Default(), screening.Options{
		Redis: redis.Client, Prefix: "test", Log: "log", HashKey: []byte("key"), Retention: screening.DefaultRetention, Now: time.Now, Logger: s.Logger,
	})
}

var anHourAgo = time.Now().Add(-time.Hour).Truncate(time.Second)

// decline returns the nth failed charge of one reservation.
func decline(n int, headers ...kgo.RecordHeader) *kgo.Record {
	return &kgo.Record{Headers: headers, Value: fmt.Appendf(nil, `{"reservation_id": "R", "event_source": "other", "event_id": "p%d",
		"event_type": "charge", "event_status": "failure", "timestamp": %q}`, n, anHourAgo.Add(time.Duration(n)*time.Minute).Format(time.RFC3339))}
}

func (s *site) produce(records ...*kgo.Record) {
	for _, r := range records {
		r.Topic = "payments"
	}
	if err := kafka.Append(s.Context(), s.Client, records...); err != nil {
		s.Fatal(err)
	}
}

// start runs a consumer until stop is called.
func (s *site) start() (c *consumer.Consumer, stop func()) {
	c = consumer.New(s.Options)
	ctx, cancel := context.WithCancel(s.Context())
	ended := make(chan error, 1)
	go func() { ended <- c.Run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			s.Errorf("the consumer ended with %v", err)
		}
	})
	s.Cleanup(stop)
	return c, stop
}

func (s *site) await(what string, done func() bool) {
	s.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Fatalf("still waiting for %s", what)
		}
	}
}

// committed returns the group's offset on the payments, or 0.
func (s *site) committed() int64 {
	offsets, _ := kadm.NewClient(s.Client).FetchOffsets(s.Context(), s.Group) // The group may not exist yet.
	offset, _ := offsets.Lookup("payments", 0)
	return max(offset.At, 0)
}

// consumeTo runs a consumer until its group has committed an offset.
func (s *site) consumeTo(offset int64) {
	s.Helper()
	_, stop := s.start()
	defer stop()
	s.await(fmt.Sprint("offset ", offset), func() bool { return s.committed() == offset })
}

// read returns the committed records of a topic, and their values.
func read[T any](s *site, topic string) (records []*kgo.Record, values []T) {
	for r, err := range kafka.Each(s.Context(), s.Client, must(kafka.Ranges(s.Context(), s.Client, kafka.Stable, topic))...) {
		var value T
		if err == nil {
			err = json.Unmarshal(r.Value, &value)
		}
		if err != nil {
			s.Fatal(err)
		}
		records, values = append(records, r), append(values, value)
	}
	return records, values
}

// expectDecided checks that the declines 1 to n have one decision each, which counts the declines so far.
func (s *site) expectDecided(n int) {
	s.Helper()
	_, decisions := read[event.Decision](s, "decisions")
	if len(decisions) != n {
		s.Fatalf("got %d decisions, want %d: %+v", len(decisions), n, decisions)
	}
	for i, d := range decisions {
		if failures := d.Features["payment_failure_count"]; d.EventID != fmt.Sprint("p", i+1) || d.Revision != int64(i+1) || failures != float64(i+1) {
			s.Errorf("decision %d is for %s, with revision %d and %v failures", i+1, d.EventID, d.Revision, failures)
		}
	}
}
