package lists_test

import (
	"log/slog"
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
)

const account, region = "host", "GB"

// site is a settings topic, and a clock that a test moves.
type site struct {
	testing.TB
	*lists.Keeper
	opts settings.Options
	now  time.Time
}

func newSite(t testing.TB) *site {
	s := &site{TB: t, now: time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)}
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "settings"))
	s.must(err)
	t.Cleanup(cluster.Close)
	redis := embedded.StartRedis()
	t.Cleanup(redis.Close)
	s.opts = settings.Options{
		Connection: kafka.Connection{Brokers: cluster.ListenAddrs()}, Topic: "settings",
		Locks: lock.Locks{Redis: redis.Client}, Logger: slog.New(slog.DiscardHandler),
	}
	s.opts.Client, err = s.opts.Connection.Dial(t.Context())
	s.must(err)
	t.Cleanup(s.opts.Client.Close)
	s.Keeper, _ = s.instance()
	return s
}

// instance starts another on the same topic.
func (s *site) instance() (*lists.Keeper, *settings.Store) {
	store := settings.New(s.opts)
	keeper := lists.NewKeeper(store, secret.Key("the log's key"), func() string { return region }, func() time.Time { return s.now })
	s.must(store.Refresh(s.Context()))
	return keeper, store
}

func (s *site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func addition(kind lists.Kind, value string) lists.Addition {
	return lists.Addition{Identifier: lists.Identifier{Kind: kind, Value: value}}
}

func (s *site) add(list lists.List, a lists.Addition) lists.Entry {
	s.Helper()
	entry, err := s.Add(s.Context(), account, list, "key", a)
	s.must(err)
	return entry
}

func (s *site) remove(e lists.Entry) {
	s.Helper()
	_, err := s.Delete(s.Context(), account, e.List, e.ID)
	s.must(err)
}

// count returns an event's hits on each list.
func (s *site) count(e event.Event) (blocks, allows int) {
	for _, hit := range s.Matcher(account, region)(e) {
		if hit.Allow {
			allows++
		} else {
			blocks++
		}
	}
	return blocks, allows
}
