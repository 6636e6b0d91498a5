// Package inprocess joins the reservation service, the guest portal and the
// webhooks' planner over a broker and a Redis inside a test's own process.
// Nothing runs in the background: a read first screens what has been written.
package inprocess

import (
	"context"
	"log/slog"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/account"
	"latchkey/internal/account/listing"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/notify"
	"latchkey/internal/reservation/portal"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/velocity"
)

// Account owns everything on a [Site].
const Account = account.Operator

// Site is one installation, without a mail server. Its methods end the test on an error.
type Site struct {
	*notify.Planner
	Reservations *reservation.Service
	// Clock starts at noon on 1 March 2026, and moves only when a test sets it.
	Clock time.Time

	t         *testing.T
	mu        sync.Mutex
	next      [3]int64      // by input topic
	unplanned []*kgo.Record // decisions
}

// New returns a site that lasts until the test ends.
func New(t *testing.T) *Site {
	s := &Site{t: t, Clock: time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)}
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "settings", "reservations", "payments", "reviews"))
	s.Check(err)
	client, err := kafka.Connection{Brokers: cluster.ListenAddrs()}.Dial(t.Context())
	s.Check(err)
	redis := embedded.StartRedis()
	t.Cleanup(func() { client.Close(); cluster.Close(); redis.Close() })

	now := func() time.Time { return s.Clock }
	key, logger, locks := secret.Key("key"), slog.New(slog.DiscardHandler), lock.Locks{Redis: redis.Client}
	store := settings.New(settings.Options{Client: client, Topic: "settings", Locks: locks, Logger: logger})
	screens := portal.NewSettings(store, now)
	s.Reservations = &reservation.Service{
		State: s.catchUp, Client: client, Locks: locks, Now: now,
		Topics: kafka.Topics{Reservations: "reservations", Payments: "payments", Reviews: "reviews"},
	}
	s.Planner = &notify.Planner{
		Hooks: notify.NewHooks(store, key, now), Accounts: account.NewDirectory(store, key, now), Listings: listing.NewCatalog(store, now),
		Decoder: codec.NewDecoder(nil), DecisionsTopic: "decisions", Now: now,
		Screener: screening.New(config.Default(), screening.Options{
			Redis: redis.Client, Prefix: "test", Log: "log", HashKey: key, Retention: screening.DefaultRetention,
			Files: true, Portal: screens.Waits, Now: now, Logger: logger,
		}),
	}
	s.Portal = portal.New(portal.Options{
		Settings: screens, Reservations: s.Reservations, Accounts: s.Accounts, Listings: s.Listings, Deliveries: webhook.NewLog(),
		HasMessageHook: s.Hooks.HasMessageHook, Links: key.For("links"), PublicURL: "https://stays.example", Now: now, Logger: logger,
	})
	s.Presenter = &reservation.Presenter{Config: config.Default, Listings: s.Listings, Tokens: key.For("tokens"), Portal: s.Portal.View, Now: now}
	s.Check(s.Accounts.Found(t.Context()))
	_, err = s.Screener.Rebuild(t.Context(), "", func(context.Context, *velocity.State) error { return nil })
	s.Check(err)
	return s
}

// Check ends the test on an error.
func (s *Site) Check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// catchUp does the consumer's work on the input topics' new records.
func (s *Site) catchUp(ctx context.Context) (*velocity.State, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	state, err := s.Screener.Current(ctx)
	if err != nil {
		return nil, err
	}
	for stream, topic := range s.Reservations.Topics.Inputs() {
		unread, err := kafka.Ranges(ctx, s.Reservations.Client, kafka.Written, topic)
		if err != nil {
			return nil, err
		}
		unread[0].Start, s.next[stream] = s.next[stream], unread[0].End
		for r, err := range kafka.Each(ctx, s.Reservations.Client, unread...) {
			if err == nil {
				err = s.screen(ctx, state, codec.Kind(stream), r)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return state, nil
}

func (s *Site) screen(ctx context.Context, state *velocity.State, kind codec.Kind, r *kgo.Record) error {
	e, err := s.Decoder.Event(ctx, kind, r.Topic, r.Value)
	if err != nil {
		return err
	}
	origin := velocity.Origin{Partition: velocity.Partition{Stream: uint8(kind)}, Offset: r.Offset}
	screened, err := s.Screener.Screen(ctx, state, []velocity.Arrival{{Event: e, Origin: origin, Received: r.Timestamp}})
	if err != nil {
		return err
	}
	for _, p := range screened.Decisions {
		value, err := codec.JSON(p.Decision)
		if err != nil {
			return err
		}
		decision := &kgo.Record{Topic: s.DecisionsTopic, Key: kafka.Key(p.Decision.Subject()), Value: value}
		if p.Identity != "" {
			decision.Headers = r.Headers
		}
		s.unplanned = append(s.unplanned, decision)
	}
	return nil
}

// Decisions returns the records of the decisions that were made since it was last called.
func (s *Site) Decisions() []*kgo.Record {
	s.t.Helper()
	_, err := s.catchUp(s.t.Context())
	s.Check(err)
	records := s.unplanned
	s.unplanned = nil
	return records
}

// Messages plans the new decisions, and those of the portal's steps that follow from them.
func (s *Site) Messages() (all []webhook.Message) {
	s.t.Helper()
	for records := s.Decisions(); len(records) > 0; records = s.Decisions() {
		messages, err := s.Plan(s.t.Context(), records)
		s.Check(err)
		all = append(all, messages...)
	}
	return all
}

// Book confirms an ordinary stay of three nights that starts in 30 days.
func (s *Site) Book(id, source, email string, headers ...kgo.RecordHeader) {
	s.t.Helper()
	day := func(n int) event.Date { return event.Date(s.Clock.AddDate(0, 0, n).Format(time.DateOnly)) }
	_, err := s.Reservations.Create(s.t.Context(), &event.Reservation{
		AccountID: Account, ID: id, ConfirmationCode: "code-" + id, Status: event.StatusConfirmed, Source: source, ListingID: "loft",
		NumberOfGuests: 2, TotalPrice: 450, CreatedAt: s.Clock, CheckInDate: day(30), CheckOutDate: day(33),
		Guest: event.Guest{FullName: "Ada King", Email: email},
	}, headers...)
	s.Check(err)
}

// Record returns a reservation's record, with all its events decided.
func (s *Site) Record(id string) *velocity.Record {
	s.t.Helper()
	record, err := s.Reservations.Find(s.t.Context(), reservation.Name{Ref: event.Ref{Account: Account, Reservation: id}})
	s.Check(err)
	return record
}

// Review gives a person's verdict, a note, or both.
func (s *Site) Review(id string, verdict event.Outcome, note string) {
	s.t.Helper()
	_, err := s.Reservations.Review(s.t.Context(), s.Record(id), event.ReviewEvent{Verdict: verdict, Note: note})
	s.Check(err)
}

// Ask sets the portal's screens for a source's repeat guests, or for its other guests.
func (s *Site) Ask(source string, repeat bool, screens ...portal.Screen) {
	s.t.Helper()
	s.Check(s.Portal.Settings.SetSource(s.t.Context(), Account, repeat, portal.Source{Source: source, Screens: portal.StatesOf(screens)}))
}
