package kafka

import (
	"context"
	"fmt"

	"github.com/twmb/franz-go/pkg/kgo"
)

// AppendAll is [Append] for many records of one topic, sent together. After an
// error, any of them may yet reach it.
func AppendAll(ctx context.Context, client *kgo.Client, records []*kgo.Record) (err error) {
	if len(records) == 0 {
		return nil
	}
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
