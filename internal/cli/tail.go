package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/report"
	"latchkey/internal/infra/feed"
)

type tailCommand struct {
	Brokers     []string         `required:"" placeholder:"HOST:PORT" help:"Kafka seed brokers. The embedded one is at 127.0.0.1:9092."`
	FromStart   bool             `help:"Begin with the oldest record, not the next one."`
	DeadLetters bool             `help:"Print dead letters in place of decisions."`
	IdleExit    time.Duration    `placeholder:"5s" help:"Stop once nothing has arrived for this long."`
	Kafka       kafkaFlags       `group:"Kafka" embed:""`
	Topics      outputTopicFlags `group:"Topics" embed:""`
}

func (*tailCommand) Help() string {
	return `Only committed records are printed, whatever their wire format. A reservation's highest revision is its current one.

Example:

    latchkey tail --brokers 127.0.0.1:9092 --from-start --idle-exit 5s`
}

func (c *tailCommand) Run(ctx context.Context, con *console) error {
	connection, err := c.Kafka.connection(c.Brokers)
	if err != nil {
		return err
	}
	registry, err := codec.NewRegistry(c.Kafka.SchemaRegistry)
	if err != nil {
		return err
	}
	topic := c.Topics.DecisionsTopic
	if c.DeadLetters {
		topic = c.Topics.DeadLettersTopic
	}
	reader, err := feed.Follow(ctx, connection, topic, c.FromStart)
	if err != nil {
		return err
	}
	defer reader.Close()

	decoder, out := codec.NewDecoder(registry), report.NewWriter(con.out, report.JSON, report.Screen{})
	for {
		records, err := reader.Next(ctx, c.IdleExit)
		if len(records) == 0 {
			return err
		}
		for _, r := range records {
			value, err := c.decode(ctx, decoder, r)
			if errors.Is(err, codec.ErrRegistryDown) {
				return errors.Join(err, out.Flush())
			} else if err != nil {
				fmt.Fprintf(con.err, "%s, partition %d, offset %d: %s\n", r.Topic, r.Partition, r.Offset, report.Printable(err.Error()))
			} else if err := out.Line(value); err != nil {
				return err
			}
		}
		if err := out.Flush(); err != nil {
			return err
		}
	}
}

func (c *tailCommand) decode(ctx context.Context, decoder *codec.Decoder, r *kgo.Record) (any, error) {
	if !c.DeadLetters {
		return decoder.Decision(ctx, r.Topic, r.Value)
	} else if !json.Valid(r.Value) {
		return nil, errors.New("not a dead letter")
	}
	return json.RawMessage(r.Value), nil
}
