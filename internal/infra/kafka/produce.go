package kafka

import (
	"github.com/twmb/franz-go/pkg/kgo"
)

// Produce returns once the brokers have the records, or the client's own
// context has ended. After an error, any of them may have reached its topic.
//
// ProduceSync alone can wait for ever: a record that has been sent ignores its
// context, and when the client's ends, only Close is sure to fail it.
func Produce(client *kgo.Client, records ...*kgo.Record) error {
	life, written := client.Context(), make(chan error, 1)
	go func() { written <- client.ProduceSync(life, records...).FirstErr() }()
	select {
	case err := <-written:
		return err
	case <-life.Done():
		return life.Err()
	}
}
