package kafka_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"latchkey/internal/infra/kafka"
)

func TestAbandonedClientStopsWaitingForRecordsThatWereSent(t *testing.T) {
	cluster := kfake.MustCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "out"))
	defer cluster.Close()
	life, abandon := context.WithCancel(t.Context())
	defer abandon()
	// The client is abandoned while it pauses before sending the record again.
	cluster.ControlKey(kmsg.Produce.Int16(), func(kmsg.Request) (kmsg.Response, error, bool) {
		cluster.KeepControl()
		time.AfterFunc(200*time.Millisecond, abandon)
		return nil, errors.New("the connection breaks"), true
	})
	client, err := kafka.Connection{Brokers: cluster.ListenAddrs()}.Dial(life, kgo.WithContext(life))
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()

	returned := make(chan error, 1)
	go func() { returned <- kafka.Produce(client, &kgo.Record{Topic: "out"}) }()
	select {
	case err := <-returned:
		if err == nil {
			t.Error("a record that no broker took was reported as written")
		}
	case <-time.After(time.Minute):
		t.Error("it is still waiting")
	}
}
