package consumer

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/topic"
)

func TestPatienceWithAPartitionDoesNotRunOutDuringASlowBatch(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBacklog(kafka.Topics{Reservations: "in"}, topic.NewInputs(codec.NewDecoder(nil), nil))
		b.add(kgo.Fetches{{Topics: []kgo.FetchTopic{{Topic: "in", Partitions: []kgo.FetchPartition{
			{Partition: 1, LastStableOffset: 1, Records: []*kgo.Record{{}}},
			{Partition: 0, LastStableOffset: 9, Records: []*kgo.Record{{}}},
		}}}}})
		if taken, _ := b.take(t.Context(), 1, nil); len(taken.ends) != 1 || len(b.queues[1].records) > 0 {
			t.Fatalf("took %+v", taken)
		}
		time.Sleep(2 * patience)
		if b.throttle(nil); b.wait() != patience {
			t.Errorf("after the batch it waits %v", b.wait())
		}
		if time.Sleep(patience); b.wait() > 0 {
			t.Errorf("after its patience it still waits %v", b.wait())
		}
	})
}
