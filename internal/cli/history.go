package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/report"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/offline/replay"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/references"
)

// historyFlags say where the events to replay are: in files, or on the topics.
type historyFlags struct {
	Files      []string          `arg:"" optional:"" name:"file" help:"${files}"`
	References string            `placeholder:"FILE" help:"Labelled vectors for the nearest-neighbour model. Without them, a small simulated set serves."`
	Reading    fileFlags         `group:"Reading files" embed:""`
	Brokers    []string          `group:"Reading the topics" placeholder:"HOST:PORT" help:"Kafka seed brokers, in place of files. Nothing is written to them."`
	Kafka      kafkaFlags        `group:"Reading the topics" embed:""`
	Topics     historyTopicFlags `group:"Reading the topics" embed:""`
}

type historyTopicFlags struct {
	Events        eventTopicFlags `embed:""`
	ReviewsTopic  string          `default:"latchkey-reviews" help:"Where Latchkey keeps verdicts and notes."`
	SettingsTopic string          `default:"latchkey-settings" help:"Where Latchkey keeps listings and booking weights."`
}

// read returns the history, which must be closed.
func (f *historyFlags) read(ctx context.Context, con *console, cfg *config.Config) (*input, error) {
	// Files named here and now count for more than an environment set up for a server.
	inherited := strings.Join(f.Brokers, ",") == os.Getenv("LATCHKEY_BROKERS")
	switch brokers := slices.ContainsFunc(f.Brokers, func(b string) bool { return b != "" }); {
	case len(f.Files) == 0 && !brokers:
		return nil, errors.New("name the files to read, or give --brokers to read the topics")
	case len(f.Files) > 0 && brokers && !inherited:
		return nil, errors.New("name files or give --brokers, not both")
	}
	cards, err := references.Load(ctx, f.References, references.UserCache(f.References), newLogger(con.err, slog.LevelWarn))
	if err != nil {
		return nil, err
	}
	var in *input
	if len(f.Files) > 0 {
		in, err = f.Reading.read(ctx, con, cfg, f.Files)
	} else {
		in, err = f.readTopics(ctx, con)
	}
	if err != nil {
		cards.Close()
		return nil, err
	}
	in.shared.Cards, in.relax = cards, collectSooner()
	return in, nil
}

func (f *historyFlags) readTopics(ctx context.Context, con *console) (*input, error) {
	t := f.Topics
	topics := kafka.Topics{Reservations: t.Events.ReservationsTopic, Payments: t.Events.PaymentsTopic, Reviews: t.ReviewsTopic, Settings: t.SettingsTopic}
	if err := kafka.CheckNames(append(topics.Inputs(), topics.Settings)); err != nil {
		return nil, err
	}
	connection, err := f.Kafka.connection(f.Brokers)
	if err != nil {
		return nil, err
	}
	registry, err := codec.NewRegistry(f.Kafka.SchemaRegistry)
	if err != nil {
		return nil, err
	}
	client, err := connection.Dial(ctx)
	if err != nil {
		return nil, err
	}
	defer client.Close()

	in := newInput(con)
	log := &replay.Log{Client: client, Topics: topics, Decoder: codec.NewDecoder(registry), Logger: in.shared.Logger}
	if err := in.readLog(ctx, log); err != nil {
		return nil, err
	}
	in.shared, err = log.Settings(ctx, in.shared)
	return in, err
}

// readLog only counts the unusable records, as each has had its dead letter.
func (in *input) readLog(ctx context.Context, log *replay.Log) error {
	var unusable int
	var first string
	for r, err := range log.Records(ctx) {
		if err != nil {
			return err
		}
		if r.Unusable == nil {
			in.add(r.Event, r.Timestamp, place{source{r.Topic, r.Partition, true}, r.Offset})
		} else if unusable++; unusable == 1 {
			first = fmt.Sprintf("%s, partition %d, offset %d: %v", r.Topic, r.Partition, r.Offset, r.Unusable)
		}
		in.progress.Update("reading", in.history.Len(), 0)
	}
	if unusable > 0 {
		fmt.Fprintf(in.progress, "warning: left out %s; the first is %s\n", report.Count(unusable, "unusable record"), report.Printable(first))
	}
	if in.history.Len() == 0 && unusable > 0 {
		return errors.New("no event could be read")
	} else if in.history.Len() == 0 {
		fmt.Fprintln(in.progress, "warning: the topics hold no events")
	}
	return nil
}

// options returns what the history is run with, under a config.
func (in *input) options(cfg *config.Config) replay.Options {
	opts := in.shared
	opts.Config = cfg
	return opts
}

// close frees what [historyFlags.read] has loaded.
func (in *input) close() {
	in.shared.Cards.Close()
	in.relax()
}

// collectSooner keeps a long history's heap from doubling between collections,
// which are cheap, as its state has few pointers. Memory that is never touched
// keeps them as rare as before for a short one.
func collectSooner() (undo func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	untouched, was := make([]byte, 64<<20), debug.SetGCPercent(30)
	return func() {
		debug.SetGCPercent(was)
		runtime.KeepAlive(untouched)
	}
}
