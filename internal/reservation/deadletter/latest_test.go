package deadletter

import (
	"encoding/json"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"latchkey/event"
)

func TestLookoutReadsTheEndAndDoesNotWaitForAStuckBroker(t *testing.T) {
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "letters"))
	if err != nil {
		t.Fatal(err)
	}
	defer cluster.Close()
	client, err := kgo.NewClient(kgo.SeedBrokers(cluster.ListenAddrs()...))
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	var seconds atomic.Int64
	lookout := &Lookout{Client: client, Topic: "letters", Now: func() time.Time { return time.Unix(seconds.Load(), 0) }}
	written := 0
	write := func(n int) {
		var records []*kgo.Record
		for range n {
			written++
			value, _ := json.Marshal(event.DeadLetter{Reason: fmt.Sprint("reason ", written)})
			records = append(records, &kgo.Record{Topic: "letters", Value: value})
		}
		if err := client.ProduceSync(t.Context(), records...).FirstErr(); err != nil {
			t.Fatal(err)
		}
	}
	await := func() *Latest {
		for seconds.Add(60); ; time.Sleep(5 * time.Millisecond) {
			if latest, err := lookout.Latest(); err != nil {
				t.Fatal(err)
			} else if latest != nil && latest.Notices[0].Reason == fmt.Sprint("reason ", written) {
				return latest
			}
		}
	}
	write(30)
	if got := await(); got.Count != 30 || got.More || len(got.Notices) != lookShown || got.Notices[4].Reason != "reason 26" {
		t.Errorf("of 30 letters: %+v", got)
	}
	write(2 * lookOffsets)
	last := await()
	if !last.More || last.Count < lookOffsets || last.Count >= written {
		t.Errorf("of %d letters: %+v", written, last)
	}

	stuck := make(chan struct{})
	defer close(stuck)
	cluster.Control(func(kmsg.Request) (kmsg.Response, error, bool) {
		cluster.SleepControl(func() { <-stuck })
		return nil, nil, false
	})
	seconds.Add(60)
	if got, err := lookout.Latest(); got != last || err != nil {
		t.Errorf("while the broker is stuck: %+v, %v", got, err)
	}
}
