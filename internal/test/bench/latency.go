package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"golang.org/x/sync/errgroup"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/offline/simulate"
	"latchkey/velocity"
)

const (
	pace = time.Millisecond // between events
	// The first events, which meet cold connections, are not timed.
	warmUp, timed = 2000, 10_000
	// identityHeader pairs an output with its event.
	identityHeader = "latchkey-event"
)

func (b *bench) latency(ctx context.Context) ([]line, error) {
	events := simulate.Generate(simulate.Options{Seed: 7, Reservations: warmUp + timed}).Events[:warmUp+timed]
	var p99, p50 [2][]float64
	for range b.turns {
		for i, start := range []func(*site, context.Context) error{(*site).serveReady, (*site).passThrough} {
			delays, err := b.delays(ctx, events, start)
			if err != nil {
				return nil, err
			}
			p99[i], p50[i] = append(p99[i], percentile(delays, 99)), append(p50[i], median(delays))
		}
	}
	return []line{{
		measure: "p99 at 1,000 a second, against a pass-through", value: median(ratios(p99[0], p99[1])), atMost: 3,
		basis: fmt.Sprintf("%.0f against %.0f ms; medians %.0f and %.0f ms", p99[0], p99[1], median(p50[0]), median(p50[1])),
	}}, nil
}

func (s *site) serveReady(ctx context.Context) error {
	if err := s.serve(ctx); err != nil {
		return err
	}
	return s.awaitReady(ctx)
}

// passThrough copies the inputs to the decisions in transactions, with the
// client settings that Latchkey has and no other work, until ctx ends.
func (s *site) passThrough(ctx context.Context) error {
	assigned := make(chan struct{}, 1)
	session, err := kgo.NewGroupTransactSession(s.connection.Options(
		kgo.ConsumerGroup(s.name), kgo.ConsumeTopics(s.topics.Inputs()...), kgo.TransactionalID(s.name), kgo.FetchMaxWait(100*time.Millisecond),
		kgo.ProducerLinger(0), kgo.OnPartitionsAssigned(func(context.Context, *kgo.Client, map[string][]int32) { assigned <- struct{}{} }),
	)...)
	if err != nil {
		return err
	}
	go func() {
		defer session.Close()
		// After a failure the reader waits in vain, and reports that.
		for err == nil && ctx.Err() == nil {
			var copies []*kgo.Record
			for _, r := range session.PollFetches(ctx).Records() {
				copies = append(copies, &kgo.Record{Topic: s.topics.Decisions, Key: r.Key, Value: r.Value, Headers: r.Headers})
			}
			err = errors.Join(session.Begin(), session.ProduceSync(ctx, copies...).FirstErr())
			_, endErr := session.End(ctx, kgo.TryCommit)
			err = errors.Join(err, endErr)
		}
	}()
	select {
	case <-assigned:
	case <-ctx.Done():
	}
	return ctx.Err()
}

// delays returns the milliseconds from when each event was due until its output
// could be read, so a producer that is held up hides nothing.
func (b *bench) delays(ctx context.Context, events []event.Event, start func(*site, context.Context) error) (delays []float64, err error) {
	s, err := b.newSite(ctx)
	if err != nil {
		return nil, err
	}
	defer s.remove(ctx)
	running, stop := context.WithTimeout(ctx, 2*time.Minute)
	defer stop()
	records, places, err := s.records(running, events)
	if err = errors.Join(err, start(s, running)); err != nil {
		return nil, err
	}
	defer s.stop()
	client, err := s.connection.Dial(running, kgo.ConsumeTopics(s.topics.Decisions), kgo.ProducerLinger(0))
	if err != nil {
		return nil, err
	}
	defer client.Close()

	first := time.Now().Add(time.Second)
	due := func(i int) time.Time { return first.Add(time.Duration(i) * pace) }
	var producer errgroup.Group
	producer.Go(func() error {
		sent := kgo.AbortingFirstErrPromise(client)
		for i, r := range records {
			time.Sleep(time.Until(due(i)))
			client.Produce(running, r, sent.Promise())
		}
		return sent.Err()
	})
	for len(delays) < timed && running.Err() == nil {
		for _, r := range client.PollFetches(running).Records() {
			if i, ok := places[string(kafka.Header(r, identityHeader))]; ok && i >= warmUp {
				delays = append(delays, time.Since(due(i)).Seconds()*1000)
			}
		}
	}
	return delays, errors.Join(producer.Wait(), running.Err())
}

// records returns the events in Avro, and each one's place by its identity.
func (s *site) records(ctx context.Context, events []event.Event) (records []*kgo.Record, places map[string]int, err error) {
	var encoders [2]*codec.Encoder
	for kind, schema := range []string{codec.Reservation: event.ReservationSchema(), codec.Payment: event.PaymentSchema()} {
		if encoders[kind], err = codec.NewEncoder(ctx, codec.FormatAvro, schema, nil, ""); err != nil {
			return nil, nil, err
		}
	}
	places = map[string]int{}
	for i, e := range events {
		kind, identity := codec.KindOf(e), string(velocity.IdentityOf(e))
		value, err := encoders[kind].Event(e)
		if err != nil {
			return nil, nil, err
		}
		places[identity] = i
		records = append(records, &kgo.Record{
			Topic: s.topics.Inputs()[kind], Key: kafka.Key(e.Subject()), Value: value,
			Headers: []kgo.RecordHeader{{Key: identityHeader, Value: []byte(identity)}},
		})
	}
	return records, places, nil
}
