package kafka

import (
	"context"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// Leave aborts whatever a session has open, so that readers need not wait for it
// to time out, gives up its partitions and closes it. abandon ends its client's context.
func Leave(session *kgo.GroupTransactSession, abandon func()) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	context.AfterFunc(ctx, abandon)
	// Both fail when the broker is away, and then its time-outs do the same.
	_, _ = session.End(ctx, kgo.TryAbort)
	_ = session.Client().LeaveGroupContext(ctx)
	session.Close()
}
