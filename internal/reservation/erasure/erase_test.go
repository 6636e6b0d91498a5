package erasure_test

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"

	"latchkey/event"
	"latchkey/internal/account/lists"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
	"latchkey/internal/lookup"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/erasure"
	"latchkey/internal/reservation/idcheck/vault"
	"latchkey/internal/reservation/intake"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/velocity"
)

const account, address = event.DefaultAccount, "ada@example.com"

var errAway = errors.New("away")

// site has one booking, and a consumer and a state that fail when a test says so.
type site struct {
	*testing.T
	*erasure.Office
	reservations *reservation.Service
	// settles and reads are how many more of each succeed.
	settles, reads int
}

func newSite(t *testing.T) *site {
	s, logger := &site{T: t, settles: 100, reads: 100}, slog.New(slog.DiscardHandler)
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "settings", "reviews"))
	s.must(err)
	t.Cleanup(cluster.Close)
	redis := embedded.StartRedis()
	t.Cleanup(redis.Close)
	client, err := kafka.Connection{Brokers: cluster.ListenAddrs()}.Dial(t.Context())
	s.must(err)
	t.Cleanup(client.Close)

	screener := screening.New(config.Default(), screening.Options{
		Redis: redis.Client, Prefix: "test", Log: "log", HashKey: []byte("key"), Retention: screening.DefaultRetention, Files: true, Now: time.Now, Logger: logger,
	})
	state, err := screener.Rebuild(t.Context(), "", func(context.Context, *velocity.State) error { return nil })
	s.must(err)
	booking := &event.Reservation{
		ConfirmationCode: "A", EventID: "1", Status: event.StatusConfirmed, Source: "direct", ListingID: "loft",
		CheckInDate: "2026-04-01", CheckOutDate: "2026-04-04", Guest: event.Guest{Email: address},
	}
	s.must(booking.Normalize())
	_, err = screener.Screen(t.Context(), state, []velocity.Arrival{{Event: booking, Received: time.Now()}})
	s.must(err)

	spend := func(left *int, failure error) error {
		if *left--; *left < 0 {
			return failure
		}
		return nil
	}
	s.reservations = &reservation.Service{
		Client: client, Topics: kafka.Topics{Reviews: "reviews"}, Now: time.Now,
		State: func(context.Context) (*velocity.State, error) { return state, spend(&s.reads, errAway) },
	}
	store := settings.New(settings.Options{Client: client, Topic: "settings", Locks: lock.Locks{Redis: redis.Client}, Logger: logger})
	s.Office = erasure.New(store, erasure.Options{
		Reservations: s.reservations, Intake: intake.New(store, s.reservations, time.Now, logger), Logger: logger,
		Images:  new(vault.Vault),
		Reports: lookup.NewStore(store, secret.Key("key"), time.Now),
		Lists:   lists.NewKeeper(store, secret.Key("key"), func() string { return "GB" }, time.Now),
		Settle:  func(context.Context) error { return spend(&s.settles, context.DeadlineExceeded) },
	})
	return s
}

func (s *site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *site) erase() (erasure.Result, error) {
	return s.Erase(s.Context(), erasure.Request{Account: account, Email: address, Author: "key"})
}

// written counts the erasures on Kafka.
func (s *site) written() int64 {
	ranges, err := kafka.Ranges(s.Context(), s.reservations.Client, kafka.Written, "reviews")
	s.must(err)
	return ranges[0].End
}

func TestNothingIsErasedUnlessAllCanBeFound(t *testing.T) {
	s := newSite(t)
	s.settles = 0
	if _, err := s.erase(); err == nil || !strings.Contains(err.Error(), "has not caught up") {
		t.Errorf("behind the log: %v", err)
	}
	s.settles, s.reads = 100, 1
	if _, err := s.erase(); !errors.Is(err, errAway) {
		t.Errorf("with a state that was lost as it was read: %v", err)
	}
	if s.written() != 0 || len(s.Records(account)) != 0 {
		t.Errorf("%d events and the records %v were written", s.written(), s.Records(account))
	}
}

func TestErasureThatTheConsumerHasNotReachedIsNotDone(t *testing.T) {
	s := newSite(t)
	s.settles = 1
	result, err := s.erase()
	if records := s.Records(account); err != nil || result.Done || result.Reservations != 1 || s.written() != 1 || !records[0].Complete {
		t.Errorf("got %+v, %v, and the records %+v", result, err, records)
	}
}

func TestErasureThatIsCutShortIsOnRecordAndCanBeRepeated(t *testing.T) {
	s := newSite(t)
	s.reservations.Topics.Reviews = ""
	if _, err := s.erase(); err == nil {
		t.Fatal("it was written to no topic")
	}
	s.reservations.Topics.Reviews = "reviews"
	result, err := s.erase()
	s.must(err)
	if records := s.Records(account); len(records) != 2 || records[0].ID != result.ID || !records[0].Complete || records[1].Complete || s.written() != 1 {
		t.Errorf("the records are %+v", records)
	}
}

func TestExportThatCannotFinishBreaksItsConnection(t *testing.T) {
	s := newSite(t)
	s.reads = 1
	export, err := s.Export(t.Context(), account, address, erasure.CSV)
	s.must(err)
	server := httptest.NewServer(export)
	defer server.Close()
	reply, err := http.Get(server.URL)
	if err == nil {
		defer reply.Body.Close()
		_, err = io.ReadAll(reply.Body)
	}
	if err == nil {
		t.Error("a part was sent as the whole")
	}
}
