package consumer

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/topic"
	"latchkey/velocity"
)

func emptyBacklog() *backlog {
	return newBacklog(kafka.Topics{Payments: "payments"}, topic.NewInputs(codec.NewDecoder(nil), func(string) {}))
}

// fetched returns a partition's payments from an offset on, each at some minutes
// past noon. The broker holds unfetched records more.
func fetched(partition int32, offset, unfetched int64, minutes ...int) kgo.Fetches {
	p := kgo.FetchPartition{Partition: partition, LastStableOffset: offset + int64(len(minutes)) + unfetched}
	for i, minute := range minutes {
		value := fmt.Appendf(nil, `{"reservation_id": "R", "event_source": "other", "event_id": "%d-%d", "event_type": "charge",
			"event_status": "success", "timestamp": "2026-03-01T12:%02d:00Z"}`, partition, minute, minute)
		p.Records = append(p.Records, &kgo.Record{Topic: "payments", Partition: partition, Offset: offset + int64(i), Value: value, Timestamp: time.Now()})
	}
	return kgo.Fetches{{Topics: []kgo.FetchTopic{{Topic: "payments", Partitions: []kgo.FetchPartition{p}}}}}
}

func paymentPartition(number int32) velocity.Partition {
	return velocity.Partition{Stream: uint8(codec.Payment), Number: number}
}

// takeMinutes returns the minutes of the next batch's events.
func takeMinutes(t *testing.T, b *backlog, limit int, published velocity.Offsets) (minutes []int, taken *batch) {
	t.Helper()
	taken, err := b.take(t.Context(), limit, published)
	if err != nil || len(taken.unusable) > 0 {
		t.Fatalf("got %v and %+v", err, taken.unusable)
	}
	for _, a := range taken.arrivals {
		minutes = append(minutes, a.Event.(*event.Payment).Timestamp.Minute())
	}
	return minutes, taken
}

func TestBacklogMergesPartitionsByEventTimeWhateverTheBatchSize(t *testing.T) {
	for seed := range uint64(20) {
		rng, b := rand.New(rand.NewPCG(seed, 1)), emptyBacklog()
		var want, got []int
		var partitions [4][]int
		for minute := range 60 {
			p := rng.IntN(len(partitions))
			want, partitions[p] = append(want, minute), append(partitions[p], minute)
		}
		for p, minutes := range partitions {
			b.add(fetched(int32(p), 0, 0, minutes...))
		}
		for limit := 1 + rng.IntN(25); len(got) < len(want); {
			minutes, _ := takeMinutes(t, b, limit, nil)
			if len(minutes) != min(limit, len(want)-len(got)) {
				t.Fatalf("seed %d: after %d events, a batch of at most %d has %d", seed, len(got), limit, len(minutes))
			}
			got = append(got, minutes...)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v", seed, got)
		}
	}
}

func TestMergeWaitsForAPartitionWhoseBrokerHoldsMore(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := emptyBacklog()
		b.add(fetched(0, 0, 1, 1, 2))
		b.add(fetched(1, 0, 0, 10))
		for _, want := range [][]int{{1, 2}, nil} {
			if got, _ := takeMinutes(t, b, 100, nil); !slices.Equal(got, want) {
				t.Fatalf("before the next fetch: got %v, want %v", got, want)
			}
		}
		b.add(fetched(0, 2, 0, 3))
		if got, _ := takeMinutes(t, b, 100, nil); !slices.Equal(got, []int{3, 10}) {
			t.Errorf("after it: got %v", got)
		}
	})
}

func TestRecordsAlreadyPublishedMoveTheOffsetButAreNotScreened(t *testing.T) {
	b := emptyBacklog()
	b.add(fetched(0, 5, 0, 1, 2, 3))
	b.add(fetched(1, 0, 0, 4, 5))
	got, taken := takeMinutes(t, b, 100, velocity.Offsets{paymentPartition(0): 7, paymentPartition(1): 2})
	if offsets := taken.offsets(); !slices.Equal(got, []int{3}) || offsets[paymentPartition(0)] != 8 || offsets[paymentPartition(1)] != 2 {
		t.Errorf("took %v, up to %v", got, offsets)
	}
}

func TestPartitionIsPausedOnlyWhileOverAMebibyteWaits(t *testing.T) {
	// A client that is given nothing to consume or produce never dials.
	client, err := kgo.NewClient(kgo.SeedBrokers("127.0.0.1:0"))
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	b, large := emptyBacklog(), fetched(0, 0, 0, 1, 2, 3, 4, 5, 6)
	large.EachRecord(func(r *kgo.Record) { r.Value = append(r.Value, strings.Repeat(" ", 200<<10)...) })
	b.add(large)
	b.add(fetched(1, 0, 0, 30))
	for _, want := range [][]int32{{0}, nil} { // 1,200 KiB wait, and then 1,000.
		b.throttle(client)
		if got := client.PauseFetchPartitions(nil)["payments"]; !slices.Equal(got, want) {
			t.Fatalf("paused %v, want %v", got, want)
		}
		takeMinutes(t, b, 1, nil)
	}
}
