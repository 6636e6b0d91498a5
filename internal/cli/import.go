package cli

import (
	"context"
	"fmt"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/report"
	"latchkey/internal/infra/feed"
	"latchkey/internal/screening/config"
)

type importCommand struct {
	Files       []string        `arg:"" name:"file" help:"${files}"`
	Brokers     []string        `required:"" placeholder:"HOST:PORT" help:"Kafka seed brokers. The embedded one is at 127.0.0.1:9092."`
	Config      string          `placeholder:"FILE" help:"YAML settings, for their sources and their currency."`
	EventFormat codec.Format    `default:"json" enum:"json,avro" help:"Wire format of the events: json or avro."`
	Reading     fileFlags       `group:"Reading files" embed:""`
	Kafka       kafkaFlags      `group:"Kafka" embed:""`
	Topics      inputTopicFlags `group:"Topics" embed:""`
}

func (*importCommand) Help() string {
	return `Events are sent in the order of their times. Importing a file again counts nothing twice, though a reservation row in Latchkey's own shape with neither event_id nor updated_at is decided again. The exit status is 0 if every row was sent, 1 if some were refused and the rest sent, and 2 if nothing could be done.

Example:

    latchkey import --brokers 127.0.0.1:9092 reservations.csv payments.csv`
}

func (c *importCommand) Run(ctx context.Context, con *console) error {
	began := time.Now()
	opts := feed.Options{Format: c.EventFormat, Now: time.Now}
	cfg, err := config.Load(c.Config)
	if err != nil {
		return err
	}
	if opts.Topics, err = c.Topics.topics(); err != nil {
		return err
	}
	if opts.Connection, err = c.Kafka.connection(c.Brokers); err != nil {
		return err
	}
	if opts.Registry, err = codec.NewRegistry(c.Kafka.SchemaRegistry); err != nil {
		return err
	}
	producer, err := feed.Open(ctx, opts)
	if err != nil {
		return err
	}
	defer producer.Close()
	for _, topic := range producer.Created {
		fmt.Fprintf(con.err, "Created the topic %s.\n", topic)
	}
	byFile := map[string]*eventfile.ImportIDs{}
	var identifiers []*eventfile.ImportIDs // by an event's place in the history; nil leaves its id alone
	in, err := c.Reading.readNoting(ctx, con, cfg, c.Files, func(row eventfile.Row, file string) {
		if byFile[file] == nil {
			byFile[file] = new(eventfile.ImportIDs)
		}
		if identifiers = append(identifiers, nil); byFile[file].Add(row) {
			identifiers[len(identifiers)-1] = byFile[file]
		}
	})
	if err != nil {
		return err
	}

	var sent [2]int // by kind
	for arrival := range in.history.AsGiven() {
		if ids := identifiers[arrival.Origin.Offset]; ids != nil {
			ids.Identify(arrival.Event.(*event.Reservation))
		}
		switch refused, err := producer.Send(arrival.Event); {
		case err != nil:
			return err
		case refused != nil:
			in.refuse(in.placeOf(&arrival), refused)
		default:
			sent[codec.KindOf(arrival.Event)]++
		}
		in.progress.Update("sending", sent[codec.Reservation]+sent[codec.Payment], in.history.Len())
	}
	if err := producer.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(in.progress, "Sent %s to %s and %s to %s in %v.\n",
		report.Count(sent[codec.Reservation], "event"), opts.Topics.Reservations,
		report.Count(sent[codec.Payment], "event"), opts.Topics.Payments, since(began))
	return in.finish()
}
