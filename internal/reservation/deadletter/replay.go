package deadletter

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/topic"
)

// Options configure a [Replayer].
type Options struct {
	Connection kafka.Connection
	Topics     kafka.Topics
	Registry   *codec.Registry // may be nil
	// Sources and Reading are for the letters of a source's own topic.
	Sources mapping.Catalog
	Reading mapping.Options
	// Dismiss gives letters a receipt, and sends none.
	Dismiss bool
	// DryRun writes nothing.
	DryRun bool
	Now    func() time.Time
}

// Tally counts letters by what became of them.
type Tally struct {
	Done    int // replayed, or dismissed
	Earlier int // dealt with by an earlier run
	Refused int
}

const (
	chunkSize    = 200
	flushTimeout = 30 * time.Second
)

// Replayer deals with letters, one at a time.
type Replayer struct {
	Tally

	opts     Options
	client   *kgo.Client
	abandon  context.CancelFunc
	decoder  *codec.Decoder
	inputs   *topic.Inputs
	sources  map[string]*topic.Source
	configs  map[string]kafka.Config // of the inputs
	receipts map[string]receipt
	// These wait to be written, in this order.
	events, newReceipts []*kgo.Record
}

// Open connects, and reads which letters have been dealt with. The replayer
// stops working when ctx ends.
func Open(ctx context.Context, opts Options) (*Replayer, error) {
	ctx, abandon := context.WithCancel(ctx)
	client, err := opts.Connection.Dial(ctx, kgo.WithContext(ctx), kgo.ProducerBatchMaxBytes(1_000_000))
	if err != nil {
		abandon()
		return nil, err
	}
	r := &Replayer{opts: opts, client: client, abandon: abandon, decoder: codec.NewDecoder(opts.Registry)}
	r.inputs, r.sources = topic.NewInputs(r.decoder, opts.Reading.Warn), map[string]*topic.Source{}
	if r.configs, err = kafka.Configs(ctx, client, opts.Topics.Inputs()...); err == nil {
		r.receipts, err = readReceipts(ctx, client, opts.Topics.Settings)
	}
	if err != nil {
		r.Close()
		return nil, fmt.Errorf("%w (give the topic flags that serve has)", err)
	}
	return r, nil
}

// Letters returns those on the dead-letter topic.
func (r *Replayer) Letters(ctx context.Context) iter.Seq2[*Letter, error] {
	return FromTopic(ctx, r.client, r.opts.Topics.DeadLetters)
}

// Take queues a letter, which is on its topic once Flush returns. One that is
// refused does not affect the others.
func (r *Replayer) Take(ctx context.Context, l *Letter) (refused, err error) {
	switch refused = r.queue(ctx, l); {
	case errors.Is(refused, codec.ErrRegistryDown):
		return nil, refused
	case refused != nil:
		r.Refused++
		return refused, nil
	case len(r.newReceipts) >= chunkSize:
		return nil, r.Flush()
	}
	return nil, nil
}

func (r *Replayer) queue(ctx context.Context, l *Letter) error {
	if l.Err != nil {
		return l.Err
	}
	earlier, known := r.receipts[l.ID]
	switch mended := l.Mended != nil && !r.opts.Dismiss; {
	case known && mended && earlier.Sent != "" && earlier.Sent != digest(l.Mended):
		return errors.New("it has been replayed with another value; send a correction as a new event")
	case known && (!mended || earlier.Sent != ""): // A dismissed letter may still be mended.
		r.Earlier++
		return nil
	}
	var done receipt
	if !r.opts.Dismiss {
		records, err := r.records(ctx, l)
		if err != nil {
			return err
		}
		r.events, done.Sent = append(r.events, records...), digest(l.value())
	}
	r.receipts[l.ID], r.newReceipts = done, append(r.newReceipts, done.record(r.opts.Topics.Settings, l.ID))
	r.Done++
	return nil
}

// Flush writes the events before their receipts. A crash between the two leads
// to a repeat, which gets no decision; the other order could lose an event.
func (r *Replayer) Flush() error {
	steps := [][]*kgo.Record{r.events, r.newReceipts}
	if r.events, r.newReceipts = nil, nil; r.opts.DryRun {
		return nil
	}
	for _, records := range steps {
		// Records in flight ignore their context, and would wait for a broker for ever.
		watchdog := time.AfterFunc(flushTimeout, r.abandon)
		err := kafka.Produce(r.client, records...)
		if !watchdog.Stop() {
			err = errors.New("no answer within " + flushTimeout.String())
		}
		if err != nil {
			return fmt.Errorf("sending to Kafka: %w; it is safe to run the command again", err)
		}
	}
	return nil
}

// Close drops whatever has not been flushed.
func (r *Replayer) Close() {
	r.abandon()
	r.client.Close()
}
