package kafka

import (
	"context"
	"fmt"

	"github.com/twmb/franz-go/pkg/kgo"
)

// Append returns once the brokers have the records, which are of one topic, or
// ctx has ended. After an error, any of them may yet reach it.
func Append(ctx context.Context, client *kgo.Client, records ...*kgo.Record) (err error) {
	if len(records) == 0 {
		return nil
	}
	// ProduceSync alone would outlast ctx once a record is in flight.
	topic, written := records[0].Topic, make(chan error, 1)
	go func() { written <- client.ProduceSync(ctx, records...).FirstErr() }()
	select {
	case err = <-written:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil {
		return fmt.Errorf("writing to %s: %w", topic, err)
	}
	return nil
}
