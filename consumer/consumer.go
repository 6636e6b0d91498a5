// Package consumer reads events from Kafka in batches, has them screened, and
// publishes each batch's decisions, dead letters and offsets in one transaction.
//
// Nothing is ever skipped. When Kafka or Redis fails, the consumer leaves its
// group, waits, and starts again from the committed offsets; when Redis has
// lost its state, the consumer first rebuilds that state from Kafka.
package consumer

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/redisconn"
	"latchkey/internal/infra/topic"
	"latchkey/internal/screening"
	"latchkey/internal/screening/metrics"
	"latchkey/velocity"
)

// Options configure a [Consumer].
type Options struct {
	Connection kafka.Connection
	// Client is used for everything outside the group.
	Client *kgo.Client
	Topics kafka.Topics
	Group  string
	// BatchSize is the most records in one transaction. A batch takes what is
	// waiting and no more, so it is small when traffic is light.
	BatchSize int
	Format    codec.Format
	Registry  *codec.Registry // may be nil
	Screener  *screening.Screener
	// Pin is on the screener's Redis client. It may be nil.
	Pin *redisconn.Pin
	// Distrust makes the consumer rebuild the state before it starts, for a
	// broker that may have committed only part of a transaction.
	Distrust bool
	Metrics  *metrics.Metrics
	Logger   *slog.Logger
}

// Consumer is one member of the consumer group.
type Consumer struct {
	opts    Options
	decoder *codec.Decoder
	inputs  *topic.Inputs
	encoder *codec.Encoder

	// buried holds the dead letters that a rebuild found published although
	// their records' offsets were not committed.
	buried map[velocity.Origin]bool
	lost   string // the last generation that was seen to lose something
	joined bool   // it has been in the group at some time

	mu      sync.Mutex
	trouble error
	warned  bool // of a fault whose end is yet to be logged
}

var (
	errJoining    = errors.New("joining the consumer group")
	errRebuilding = errors.New("rebuilding the state from Kafka")
)

// New returns a consumer. It does not connect.
func New(opts Options) *Consumer {
	decoder := codec.NewDecoder(opts.Registry)
	warn := func(warning string) { opts.Logger.Warn("the input topics are not read in full", "reason", warning) }
	return &Consumer{opts: opts, decoder: decoder, inputs: topic.NewInputs(decoder, warn), trouble: errJoining}
}

// Run consumes until ctx ends, and then commits the batch in hand. It returns
// an error only for a fault that waiting cannot mend.
func (c *Consumer) Run(ctx context.Context) error {
	for delay := minDelay; ; delay = min(2*delay, maxDelay) {
		began := time.Now()
		err := c.runOnce(ctx)
		if ctx.Err() != nil {
			return nil //nolint:nilerr // whatever was cut short is done again at the next start
		}
		if _, ok := errors.AsType[fatal](err); ok || errors.Is(err, velocity.ErrForeignState) {
			return err
		}
		c.report(err)
		if time.Since(began) > 10*maxDelay {
			delay = minDelay
		}
		sleep(ctx, delay)
	}
}

const minDelay, maxDelay = 100 * time.Millisecond, 2 * time.Second

// fatal is an error that ends [Consumer.Run].
type fatal struct{ error }

func (c *Consumer) runOnce(ctx context.Context) (err error) {
	if c.encoder == nil {
		c.encoder, err = codec.NewEncoder(ctx, c.opts.Format, event.DecisionSchema(), c.opts.Registry, c.opts.Topics.Decisions)
		if errors.Is(err, codec.ErrRegistryDown) {
			return err
		} else if err != nil {
			return fatal{err}
		}
	}
	// What is verified next holds only for this run of Redis.
	release, err := c.opts.Pin.Hold(ctx)
	if err != nil {
		return err
	}
	defer release()
	state, err := c.openState(ctx)
	if err != nil {
		return err
	}
	s, err := c.join(state)
	if err != nil {
		return fatal{err}
	}
	defer kafka.Leave(s.group, s.abandon)
	defer release() // Leaving can take seconds, and the API need not wait for it.
	if err = s.run(ctx); errors.Is(err, velocity.ErrStateLost) {
		c.lost = state.Generation()
	}
	return err
}

// Trouble says what keeps the consumer from deciding, or returns nil.
func (c *Consumer) Trouble() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.trouble
}

// report sets the trouble, and logs only when it begins and ends, since each
// retry words the same fault a little differently.
func (c *Consumer) report(trouble error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch routine := errors.Is(trouble, errJoining) || errors.Is(trouble, errRebuilding) || errors.Is(trouble, errFilling); {
	case trouble != nil && !routine && !c.warned:
		c.opts.Logger.Warn("waiting", "reason", trouble)
		c.warned = true
	case trouble == nil && c.warned:
		c.opts.Logger.Info("deciding again")
		c.warned = false
	}
	c.trouble = trouble
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
