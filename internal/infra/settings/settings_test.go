package settings_test

import (
	"bytes"
	"context"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
	"latchkey/internal/infra/settings"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// servers returns the options that a test's instances share.
func servers(t *testing.T) settings.Options {
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "settings"))
	check(t, err)
	connection, redis := kafka.Connection{Brokers: cluster.ListenAddrs()}, embedded.StartRedis()
	client, err := connection.Dial(t.Context())
	check(t, err)
	t.Cleanup(func() { client.Close(); cluster.Close(); redis.Close() })
	return settings.Options{Connection: connection, Client: client, Topic: "settings", Locks: lock.Locks{Redis: redis.Client}, Logger: slog.New(slog.DiscardHandler)}
}

// instance returns a store with a table of words, each of which is its own alias.
func instance(opts settings.Options) (*settings.Store, *settings.Table[string]) {
	store := settings.New(opts)
	return store, settings.NewTable(store, "word", func(word string) string { return word })
}

func TestNewInstanceReadsEachAccountsLatestRows(t *testing.T) {
	ctx, opts := t.Context(), servers(t)
	_, writer := instance(opts)
	// Without escaping, the first two would have one key.
	check(t, writer.Put(ctx, "a/b", "c", "other"))
	check(t, writer.Put(ctx, "a", "b/c", "old"))
	check(t, writer.Put(ctx, "a", "gone", "deleted"))
	check(t, writer.Write(ctx, "a", []string{"gone", "b/c"}, map[string]string{"b/c": "new", "a": "top"}))

	store, reader := instance(opts)
	check(t, store.Refresh(ctx))
	for name, table := range map[string]*settings.Table[string]{"writer": writer, "reader": reader} {
		if own, other := table.Of("a"), table.Of("a/b"); !slices.Equal(own, []string{"top", "new"}) || !slices.Equal(other, []string{"other"}) {
			t.Errorf("the %s has %v and %v", name, own, other)
		}
		for alias, want := range map[string]bool{"new": true, "old": false, "deleted": false} {
			if _, found := table.ByAlias(alias); found != want {
				t.Errorf("the %s finds the alias %s: %v", name, alias, found)
			}
		}
	}
}

func TestWatcherSeesEveryInstancesChangesOnceAndInOrder(t *testing.T) {
	ctx, opts := t.Context(), servers(t)
	store, here := instance(opts)
	_, there := instance(opts)
	var seen []string
	here.Watch(func(_ string, old, now string) { seen = append(seen, old+">"+now) })

	check(t, here.Put(ctx, "a", "id", "1"))
	check(t, there.Put(ctx, "a", "id", "2"))
	check(t, here.Put(ctx, "a", "id", "3"))
	check(t, there.Delete(ctx, "a", "id"))
	check(t, there.Put(ctx, "a", "last", "end"))

	// Follow reads the topic from its start, so it meets the first three again.
	following, stop := context.WithTimeout(ctx, time.Minute)
	var follower sync.WaitGroup
	follower.Go(func() { _ = store.Follow(following) })
	for _, ok := here.ByAlias("end"); !ok && following.Err() == nil; _, ok = here.ByAlias("end") {
		time.Sleep(time.Millisecond)
	}
	stop()
	follower.Wait()
	if want := []string{">1", "1>2", "2>3", "3>", ">end"}; !slices.Equal(seen, want) {
		t.Errorf("saw %v, want %v", seen, want)
	}
}

func TestChangesOnSeveralInstancesAtOnceLoseNoUpdate(t *testing.T) {
	opts := servers(t)
	var instances sync.WaitGroup
	for range 6 {
		store, words := instance(opts)
		instances.Go(func() {
			err := store.Change(t.Context(), "a", func(ctx context.Context) error {
				tally, _ := words.Get("a", "tally")
				return words.Put(ctx, "a", "tally", tally+"|")
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
	instances.Wait()
	store, words := instance(opts)
	check(t, store.Refresh(t.Context()))
	if got, _ := words.Get("a", "tally"); got != "||||||" {
		t.Errorf("six changes left %q", got)
	}
}

func TestUnreadableRecordLeavesTheLastValueAndIsLoggedWithoutItsOwn(t *testing.T) {
	opts := servers(t)
	var log bytes.Buffer
	opts.Logger = slog.New(slog.NewTextHandler(&log, nil))
	for _, r := range [][2]string{
		{"word/a/1", `{"version": 1, "value": "released", "added_later": true}`},
		{"word/a/1", `{"version": 2, "value": "private"}`},
		{"word/a/1", `{"version": 1, "value": ["private"]}`},
		{"unknown-kind/a/1", `{"version": 1, "value": "private"}`},
		{"word/a/2", `{"version": 1, "value": "after"}`},
	} {
		check(t, kafka.Append(t.Context(), opts.Client, &kgo.Record{Topic: "settings", Key: []byte(r[0]), Value: []byte(r[1])}))
	}
	store, words := instance(opts)
	check(t, store.Refresh(t.Context()))
	if got := words.Of("a"); !slices.Equal(got, []string{"released", "after"}) {
		t.Errorf("got %v", got)
	}
	if text := log.String(); strings.Count(text, "left unused") != 2 || strings.Contains(text, "private") {
		t.Errorf("logged:\n%s", text)
	}
}
