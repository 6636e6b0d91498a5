package screening_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/memstore"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/test/testenv"
	"latchkey/scoring/cardknn"
	"latchkey/velocity"
)

var now = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)

var (
	defaultConfig = sync.OnceValue(config.Default)
	builtinCards  = sync.OnceValue(cardknn.Builtin)
)

// harness lets a test say: put these events in, and expect those decisions out.
type harness struct {
	*screening.Screener
	t      testing.TB
	redis  *hookable
	prefix string
	state  *velocity.State
	offset int64
	later  time.Duration // than now, by its clock

	listings map[string]screening.Listing
}

func embeddedRedis(t testing.TB) *redis.Client {
	t.Helper()
	server := embedded.StartRedis()
	t.Cleanup(server.Close)
	return server.Client.(*redis.Client)
}

func realRedis(t testing.TB) *redis.Client {
	t.Helper()
	opts, err := redis.ParseURL(testenv.Redis(t))
	if err != nil {
		t.Fatal(err)
	}
	client := redis.NewClient(opts)
	t.Cleanup(func() { client.Close() })
	return client
}

func memoryStore(t testing.TB) *redis.Client {
	client := memstore.New()
	t.Cleanup(func() { client.Close() })
	return client
}

func onEveryStore(t *testing.T, test func(t *testing.T, connect func(testing.TB) *redis.Client)) {
	t.Run("embedded", func(t *testing.T) { test(t, embeddedRedis) })
	t.Run("memory", func(t *testing.T) { test(t, memoryStore) })
	t.Run("real", func(t *testing.T) { test(t, realRedis) })
}

func newHarness(t testing.TB, client *redis.Client, yaml string) *harness {
	t.Helper()
	h := &harness{t: t, redis: &hookable{Client: client, store: client}, prefix: rand.Text()}
	h.Screener = h.screener("log", yaml)
	h.rebuild(func(context.Context, *velocity.State) error { return nil })
	return h
}

func start(t testing.TB) *harness { return newHarness(t, embeddedRedis(t), "") }

func (h *harness) screener(log, yaml string) *screening.Screener {
	h.t.Helper()
	cfg := defaultConfig()
	if yaml != "" {
		path := filepath.Join(h.t.TempDir(), "config.yaml")
		h.must(os.WriteFile(path, []byte(yaml), 0o600))
		var err error
		cfg, err = config.Load(path)
		h.must(err)
	}
	return screening.New(cfg, screening.Options{
		Redis: h.redis, Prefix: h.prefix, Log: log, HashKey: []byte("key"), Retention: screening.DefaultRetention,
		Cards: builtinCards(), Files: true, Listing: h.listing, Now: func() time.Time { return now.Add(h.later) }, Logger: slog.New(slog.DiscardHandler),
	})
}

func (h *harness) must(err error) {
	h.t.Helper()
	if err != nil {
		h.t.Fatal(err)
	}
}

func (h *harness) rebuild(fill func(context.Context, *velocity.State) error) {
	h.t.Helper()
	var stale string
	if h.state != nil {
		stale = h.state.Generation()
	}
	var err error
	h.state, err = h.Rebuild(h.t.Context(), stale, fill)
	h.must(err)
}

// arrive gives events the next offsets of one partition.
func (h *harness) arrive(events ...event.Event) []velocity.Arrival {
	h.t.Helper()
	arrivals := make([]velocity.Arrival, len(events))
	for i, e := range events {
		h.must(e.Normalize())
		arrivals[i] = velocity.Arrival{
			Event: e, Origin: velocity.Origin{Offset: h.offset}, Received: now.Add(time.Duration(h.offset) * time.Second),
		}
		h.offset++
	}
	return arrivals
}

func (h *harness) screen(arrivals []velocity.Arrival) *screening.Screened {
	h.t.Helper()
	screened, err := h.Screen(h.t.Context(), h.state, arrivals)
	h.must(err)
	return screened
}

// send screens events as one batch.
func (h *harness) send(events ...event.Event) []*event.Decision {
	h.t.Helper()
	return decisionsOf(h.screen(h.arrive(events...)).Decisions)
}

func decisionsOf(published []velocity.Published) (decisions []*event.Decision) {
	for _, p := range published {
		decisions = append(decisions, p.Decision)
	}
	return decisions
}

// expect checks a batch's decisions, each written as "reservation cause value",
// with the value of one feature.
func (h *harness) expect(decisions []*event.Decision, feature string, want ...string) {
	h.t.Helper()
	var got []string
	for _, d := range decisions {
		got = append(got, fmt.Sprint(d.ReservationID, " ", d.Cause, " ", d.Features[feature]))
	}
	if fmt.Sprintf("%q", got) != fmt.Sprintf("%q", want) {
		h.t.Errorf("%s:\n got %q\nwant %q", feature, got, want)
	}
}

// day returns noon of a day, counted from 1 March 2026.
func day(n int) time.Time { return time.Date(2026, 3, 1+n, 12, 0, 0, 0, time.UTC) }

// booking is made on the given day, for three nights that end ten days later.
func booking(id, email string, on int, changes ...func(*event.Reservation)) *event.Reservation {
	r := &event.Reservation{
		ConfirmationCode: id, EventID: "booked", Status: event.StatusConfirmed, Source: "direct", ListingID: "loft",
		NumberOfGuests: 2, TotalPrice: 450, CreatedAt: day(on), Guest: event.Guest{Email: email},
		CheckInDate: event.Date(day(on + 7).Format(time.DateOnly)), CheckOutDate: event.Date(day(on + 10).Format(time.DateOnly)),
	}
	for _, change := range changes {
		change(r)
	}
	return r
}

func payment(reservation, eventID, kind, status, card string, on int) *event.Payment {
	return &event.Payment{
		ReservationID: reservation, EventSource: event.SourceStripe, EventID: eventID,
		EventType: kind, EventStatus: status, CardFingerprint: card, Timestamp: day(on),
	}
}

// intercept runs every pipelined command alone, through around, which may
// refuse it. Commands sent outside a pipeline pass untouched.
type intercept func(ctx context.Context, cmd redis.Cmder, send func() error) error

func (intercept) DialHook(next redis.DialHook) redis.DialHook          { return next }
func (intercept) ProcessHook(next redis.ProcessHook) redis.ProcessHook { return next }

func (around intercept) ProcessPipelineHook(next redis.ProcessPipelineHook) redis.ProcessPipelineHook {
	return func(ctx context.Context, cmds []redis.Cmder) (first error) {
		for _, cmd := range cmds {
			err := around(ctx, cmd, func() error { return next(ctx, []redis.Cmder{cmd}) })
			if err != nil && cmd.Err() == nil {
				return err
			} else if first == nil {
				first = err
			}
		}
		return first
	}
}

func (h *harness) listing(_, id string) screening.Listing { return h.listings[id] }
