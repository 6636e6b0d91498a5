package kafka_test

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"golang.org/x/sync/errgroup"

	"latchkey/internal/infra/kafka"
)

const day = 24 * time.Hour

var topics = kafka.Topics{
	Reservations: "in-1", Payments: "in-2", Decisions: "out", DeadLetters: "dead", Settings: "settings", Reviews: "reviews", Deliveries: "deliveries",
	Partitions: 3, Retention: 1096 * day,
}

func dial(t *testing.T) *kgo.Client {
	t.Helper()
	cluster := kfake.MustCluster(kfake.NumBrokers(3))
	t.Cleanup(cluster.Close)
	client, err := kafka.Connection{Brokers: cluster.ListenAddrs()}.Dial(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return client
}

func TestTopicsThatExistAreLeftAloneAndWarnedOf(t *testing.T) {
	client := dial(t)
	for topic, setting := range map[string][2]string{"in-1": {"retention.ms", "604800000"}, "out": {"cleanup.policy", "compact"}} {
		if _, err := kadm.NewClient(client).CreateTopic(t.Context(), 1, 1, map[string]*string{setting[0]: &setting[1]}, topic); err != nil {
			t.Fatal(err)
		}
	}
	if created, err := topics.Create(t.Context(), client, topics.All()...); err != nil || !slices.Equal(created, []string{"in-2", "reviews", "dead", "settings", "deliveries"}) {
		t.Fatal(created, err)
	}
	got, err := topics.Shortfalls(t.Context(), client, 400*day)
	slices.Sort(got)
	want := []string{"in-1 keeps records for 7 days and state lasts 400; set retention.ms=94694400000", "out is compacted; set cleanup.policy=delete"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestInstancesThatStartTogetherAgreeOnOneIdentity(t *testing.T) {
	client := dial(t)
	logs := make([]kafka.Log, 8)
	var group errgroup.Group
	for i := range logs {
		group.Go(func() (err error) {
			if _, err = topics.Create(t.Context(), client, topics.All()...); err == nil {
				logs[i], err = kafka.OpenLog(t.Context(), client, topics.Settings)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	for _, log := range logs {
		if len(log.HashKey) == 0 || !reflect.DeepEqual(log, logs[0]) {
			t.Fatalf("one has the log %s and another %s", logs[0].ID, log.ID)
		}
	}
}
