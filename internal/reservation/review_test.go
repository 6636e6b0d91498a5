package reservation_test

import (
	"context"
	"errors"
	"log/slog"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
	"latchkey/internal/reservation"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/velocity"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// No consumer runs here, so what the service writes stays queued.
func TestAVerdictCountsBeforeItIsDecided(t *testing.T) {
	ctx, redis, broker := t.Context(), embedded.StartRedis(), must(kfake.NewCluster(kfake.SeedTopics(1, "reviews")))
	client := must(kgo.NewClient(kgo.SeedBrokers(broker.ListenAddrs()...)))
	t.Cleanup(func() { client.Close(); broker.Close(); redis.Close() })
	screener := screening.New(config.Default(), screening.Options{
		Redis: redis.Client, Prefix: "p", Log: "log", HashKey: []byte("key"), Retention: screening.DefaultRetention,
		Files: true, Now: time.Now, Logger: slog.New(slog.DiscardHandler),
	})
	state := must(screener.Rebuild(ctx, "", func(context.Context, *velocity.State) error { return nil }))
	reservations := &reservation.Service{
		State: screener.Current, Client: client, Topics: kafka.Topics{Reviews: "reviews"}, Locks: lock.Locks{Redis: redis.Client}, Now: time.Now,
	}
	ref := event.Ref{Account: "default", Reservation: "R"}
	for i, id := range []string{"first", "second"} {
		refund := &event.Payment{AccountID: "default", ReservationID: "R", EventSource: "other", EventID: id, EventType: "refund", EventStatus: "info"}
		must(screener.Screen(ctx, state, []velocity.Arrival{{Event: refund, Origin: velocity.Origin{Offset: int64(i)}, Received: time.Now()}}))
	}

	seen, approval := reservation.Seen{Revision: 1}, event.ReviewEvent{EventID: "grace", Verdict: event.Approve}
	if receipt := must(reservations.ReviewSeen(ctx, ref, approval, seen)); receipt.Repeat || receipt.Event.(*event.ReviewEvent).Revision != 1 {
		t.Errorf("got %+v, want a new verdict on the revision that was seen", receipt.Event)
	}
	if !must(reservations.ReviewSeen(ctx, ref, approval, seen)).Repeat {
		t.Error("the same verdict was written twice")
	}
	must(reservations.ReviewSeen(ctx, ref, event.ReviewEvent{EventID: "note", Note: "A note overwrites nothing."}, seen))

	decline := event.ReviewEvent{EventID: "alan", Verdict: event.Decline}
	_, err := reservations.ReviewSeen(ctx, ref, decline, seen)
	missed, ok := errors.AsType[*reservation.Overtaken](err)
	if !ok || len(missed.Verdicts) != 1 || missed.Verdicts[0].EventID != "grace" || missed.Graver || len(missed.File.Queued()) != 2 {
		t.Fatalf("got %v, %+v", err, missed)
	}
	must(reservations.ReviewSeen(ctx, ref, decline, reservation.SeenOf(missed.File)))
}
