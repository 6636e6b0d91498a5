package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/report"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/offline/backtest"
)

type shadowCommand struct {
	Brokers        []string     `required:"" placeholder:"HOST:PORT" help:"Kafka seed brokers. The embedded one is at 127.0.0.1:9092."`
	Days           periodFlags  `embed:""`
	Format         reportFormat `placeholder:"table|json" help:"How to print the report. Default: a table on a terminal, else JSON."`
	Kafka          kafkaFlags   `group:"Kafka" embed:""`
	DecisionsTopic string       `group:"Topics" default:"fraud-decisions" help:"Where decisions are published."`
}

func (*shadowCommand) Help() string {
	return `It reads the committed decisions as far as the topic's present end, and writes nothing. A reservation belongs to the day of its first event.

Example:

    latchkey shadow --brokers 127.0.0.1:9092 --from 2026-03-01`
}

func (c *shadowCommand) Run(ctx context.Context, con *console) error {
	period, err := c.Days.period()
	if err != nil {
		return err
	}
	connection, err := c.Kafka.connection(c.Brokers)
	if err != nil {
		return err
	}
	registry, err := codec.NewRegistry(c.Kafka.SchemaRegistry)
	if err != nil {
		return err
	}
	client, err := connection.Dial(ctx)
	if err != nil {
		return err
	}
	defer client.Close()
	watch, unreadable, err := c.watch(ctx, con, client, codec.NewDecoder(registry))
	if err != nil {
		return err
	}
	result := watch.Report(period)
	if err := c.Format.print(con, result, result.Warnings); err != nil || unreadable == 0 {
		return err
	}
	fmt.Fprintf(con.err, "\n%s could not be read as a decision.\n", report.Count(unreadable, "record"))
	return errPartly
}

func (c *shadowCommand) watch(ctx context.Context, con *console, client *kgo.Client, decoder *codec.Decoder) (w *backtest.Watch, unreadable int, err error) {
	const named = 10 // A wrong topic would otherwise fill the screen.
	ranges, err := kafka.Ranges(ctx, client, kafka.Stable, c.DecisionsTopic)
	if errors.Is(err, kerr.UnknownTopicOrPartition) {
		return nil, 0, fmt.Errorf("there is no topic %s, which latchkey serve creates", c.DecisionsTopic)
	} else if err != nil {
		return nil, 0, err
	}
	progress := report.NewProgress(con.err, screen(con.err).Width > 0, time.Now)
	defer progress.Clear()
	w, read := new(backtest.Watch), 0
	for r, err := range kafka.Each(ctx, client, ranges...) {
		if err != nil {
			return nil, 0, err
		}
		switch d, err := decoder.Decision(ctx, r.Topic, r.Value); {
		case errors.Is(err, codec.ErrRegistryDown):
			return nil, 0, err
		case err == nil:
			w.Add(d)
			read++
		default:
			if unreadable++; unreadable <= named {
				fmt.Fprintf(progress, "%s, partition %d, offset %d: %s\n", r.Topic, r.Partition, r.Offset, report.Printable(err.Error()))
			}
		}
		progress.Update("reading", read, 0)
	}
	if read == 0 && unreadable > 0 {
		return nil, 0, fmt.Errorf("no record of %s is a decision", c.DecisionsTopic)
	}
	return w, unreadable, nil
}
