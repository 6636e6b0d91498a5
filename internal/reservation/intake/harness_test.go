package intake_test

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"

	"latchkey/event"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
	"latchkey/internal/infra/settings"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/intake"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/test/testenv/recount"
	"latchkey/velocity"
)

const (
	stripeSecret = "whsec_test"
	// Each account has one booking, with this id and this code.
	bookingID, bookingCode = "stay-1", "HM4821"
)

var bookedAt = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

// site takes webhooks onto a topic, and screens that topic when a test says so.
type site struct {
	*testing.T
	*intake.Intake
	reservations *reservation.Service
	screener     *screening.Screener
	state        *velocity.State
	waited       atomic.Int64 // how far the clock has been moved
	log          bytes.Buffer // to be read only while nothing sweeps

	consumed  int64
	arrivals  []velocity.Arrival
	published []velocity.Published
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s *site) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func newSite(t *testing.T, yaml string) *site {
	s := &site{T: t}
	logger, cfg := slog.New(slog.NewTextHandler(&s.log, nil)), config.Default()
	if path := filepath.Join(t.TempDir(), "config.yaml"); yaml != "" {
		s.check(os.WriteFile(path, []byte(yaml), 0o600))
		cfg = must(config.Load(path))
	}
	cluster, redis := must(kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "settings", "payments"))), embedded.StartRedis()
	client := must(kafka.Connection{Brokers: cluster.ListenAddrs()}.Dial(t.Context()))
	t.Cleanup(func() { client.Close(); cluster.Close(); redis.Close() })

	s.screener = screening.New(cfg, screening.Options{
		Redis: redis.Client, Prefix: "test", Log: "log", HashKey: []byte("key"), Retention: screening.DefaultRetention,
		Files: true, Now: s.now, Logger: logger,
	})
	s.state = must(s.screener.Rebuild(t.Context(), "", func(context.Context, *velocity.State) error { return nil }))
	locks := lock.Locks{Redis: redis.Client}
	s.reservations = &reservation.Service{State: s.screener.Current, Client: client, Topics: kafka.Topics{Payments: "payments"}, Locks: locks, Now: s.now}
	s.Intake = intake.New(settings.New(settings.Options{Client: client, Topic: "settings", Locks: locks, Logger: logger}), s.reservations, s.now, logger)
	return s
}

func (s *site) now() time.Time { return bookedAt.Add(time.Duration(s.waited.Load())) }

// open makes an account that has the booking.
func (s *site) open(account string) {
	s.check(s.Connect(s.Context(), account, event.SourceStripe, stripeSecret))
	booking := &event.Reservation{
		AccountID: account, ID: bookingID, ConfirmationCode: bookingCode, EventID: "booked", Status: event.StatusConfirmed, Source: "direct",
		ListingID: "loft", NumberOfGuests: 2, TotalPrice: 450, CreatedAt: bookedAt, CheckInDate: "2026-04-01", CheckOutDate: "2026-04-04",
		Guest: event.Guest{FullName: "Ada King", Email: "ada@example.com"},
	}
	s.check(booking.Normalize())
	s.screen(velocity.Arrival{Event: booking, Received: bookedAt})
}

func (s *site) screen(arrivals ...velocity.Arrival) {
	s.arrivals = append(s.arrivals, arrivals...)
	s.published = append(s.published, must(s.screener.Screen(s.Context(), s.state, arrivals)).Decisions...)
}

// sign returns the signature header that Stripe would send with a body.
func (s *site) sign(body []byte) string {
	mac, at := hmac.New(sha256.New, []byte(stripeSecret)), s.now().Unix()
	fmt.Fprintf(mac, "%d.%s", at, body)
	return fmt.Sprintf("t=%d,v1=%x", at, mac.Sum(nil))
}

func (s *site) send(account string, body []byte) intake.Tally {
	s.Helper()
	notices, err := s.Verify(account, event.SourceStripe, body, s.sign(body))
	s.check(err)
	tally, err := s.Receive(s.Context(), account, notices)
	s.check(err)
	return tally
}

// consume screens what is new on Kafka.
func (s *site) consume() {
	unread := must(kafka.Ranges(s.Context(), s.reservations.Client, kafka.Written, "payments"))[0]
	unread.Start, s.consumed = s.consumed, unread.End
	var batch []velocity.Arrival
	for record, err := range kafka.Each(s.Context(), s.reservations.Client, unread) {
		s.check(err)
		p := new(event.Payment)
		s.check(json.Unmarshal(record.Value, p))
		s.check(p.Normalize())
		batch = append(batch, velocity.Arrival{Event: p, Origin: velocity.Origin{Offset: record.Offset}, Received: record.Timestamp})
	}
	if batch != nil {
		s.screen(batch...)
	}
}

// sweep runs until some accounts hold no notice.
func (s *site) sweep(accounts ...string) {
	ctx, stop := context.WithTimeout(s.Context(), time.Minute)
	var sweeping sync.WaitGroup
	sweeping.Go(func() { s.Sweep(ctx) })
	defer sweeping.Wait()
	defer stop()
	for _, account := range accounts {
		for len(s.Held(account)) > 0 {
			if s.consume(); ctx.Err() != nil {
				s.Fatalf("%s still holds %+v", account, s.Held(account))
			}
			time.Sleep(20 * time.Millisecond)
		}
	}
	s.consume()
}

func (s *site) record(account string) *velocity.Record {
	return must(s.reservations.Find(s.Context(), reservation.Name{Ref: event.Ref{Account: account, Reservation: bookingID}}))
}

// checkRecount holds every decision so far to a recount of the events.
func (s *site) checkRecount() {
	var events []event.Event
	var decisions []*event.Decision
	for _, a := range s.arrivals {
		events = append(events, a.Event)
	}
	for _, p := range s.published {
		decisions = append(decisions, p.Decision)
	}
	recount.Check(s, events, decisions)
}

// rebuild makes the state anew from the events and decisions.
func (s *site) rebuild() {
	s.state = must(s.screener.Rebuild(s.Context(), s.state.Generation(), func(ctx context.Context, state *velocity.State) error {
		s.check(state.RestoreDecisions(ctx, s.published))
		_, err := state.RestoreEvents(ctx, s.arrivals)
		return err
	}))
}
