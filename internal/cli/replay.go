package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/report"
	"latchkey/internal/reservation/deadletter"
	"latchkey/internal/screening/config"
)

type replayCommand struct {
	Files    []string       `arg:"" optional:"" name:"file" help:"Letters as tail --dead-letters prints them; - is standard input. Default: the dead-letter topic."`
	Brokers  []string       `required:"" placeholder:"HOST:PORT" help:"Kafka seed brokers. The embedded one is at 127.0.0.1:9092."`
	Config   string         `placeholder:"FILE" help:"YAML settings, for the letters of their sources' topics."`
	DryRun   bool           `help:"Say what would be done, and write nothing."`
	Dismiss  bool           `env:"-" help:"Send nothing, and mark the letters as dealt with."`
	Encoding string         `placeholder:"NAME" help:"Text encoding, such as windows-1250. UTF-8, UTF-16 and Windows-1252 are detected."`
	Kafka    kafkaFlags     `group:"Kafka" embed:""`
	Topics   topicNameFlags `group:"Topics" embed:""`
}

func (*replayCommand) Help() string {
	return `A letter is sent if its value can now be read, or if it has an event in the field "mended". No letter is replayed twice. The exit status is 0 if none was refused, 1 if some were and the rest are done, and 2 if nothing could be done.

Examples:

    latchkey replay --brokers 127.0.0.1:9092 --dry-run
    latchkey replay --brokers 127.0.0.1:9092 mended.jsonl`
}

func (c *replayCommand) Run(ctx context.Context, con *console) (err error) {
	cfg, err := config.Load(c.Config)
	if err != nil {
		return err
	}
	in := &input{progress: report.NewProgress(con.err, screen(con.err).Width > 0, time.Now)}
	opts := deadletter.Options{Dismiss: c.Dismiss, DryRun: c.DryRun, Sources: cfg.Sources, Now: time.Now}
	opts.Reading.BaseCurrency, opts.Reading.Warn = cfg.Rates.Base, func(warning string) { in.say("warning", warning) }
	if opts.Topics, err = c.Topics.topics(); err != nil {
		return err
	}
	if opts.Connection, err = c.Kafka.connection(c.Brokers); err != nil {
		return err
	}
	if opts.Registry, err = codec.NewRegistry(c.Kafka.SchemaRegistry); err != nil {
		return err
	}
	replayer, err := deadletter.Open(ctx, opts)
	if err != nil {
		return err
	}
	defer replayer.Close()

	if len(c.Files) == 0 {
		err = replayAll(ctx, replayer, in, "", replayer.Letters(ctx))
	}
	for i := 0; i < len(c.Files) && err == nil; i++ {
		err = replayAll(ctx, replayer, in, c.Files[i], c.read(ctx, in, c.Files[i], con.in))
	}
	if err != nil {
		return err
	} else if err := replayer.Flush(); err != nil {
		return err
	}
	return c.finish(in, replayer.Tally)
}

func (c *replayCommand) read(ctx context.Context, in *input, file string, stdin io.Reader) iter.Seq2[*deadletter.Letter, error] {
	opts := eventfile.Options{Encoding: c.Encoding, Warn: func(warning string) { in.say(file, "warning: "+warning) }}
	return func(yield func(*deadletter.Letter, error) bool) {
		f, err := openFile(ctx, file, stdin)
		if err != nil {
			yield(nil, err)
			return
		}
		defer f.Close()
		deadletter.FromFile(f, opts)(yield)
	}
}

// replayAll goes on after a file that breaks off, but not after the topic does.
func replayAll(ctx context.Context, r *deadletter.Replayer, in *input, file string, letters iter.Seq2[*deadletter.Letter, error]) error {
	for letter, err := range letters {
		if ctx.Err() != nil || err != nil && file == "" {
			return errors.Join(ctx.Err(), err)
		} else if err != nil {
			in.breakOff(file, err)
			break
		}
		switch refused, err := r.Take(ctx, letter); {
		case err != nil:
			return err
		case refused == nil:
		case file == "":
			in.say(letter.Place(), refused.Error())
		case letter.Err != nil:
			in.say(file, fmt.Sprintf("line %d: %v", letter.Line, refused))
		default:
			in.say(file, fmt.Sprintf("line %d: %s: %v", letter.Line, letter.Place(), refused))
		}
		in.progress.Update("reading", r.Done+r.Earlier+r.Refused, 0)
	}
	return nil
}

func (c *replayCommand) finish(in *input, tally deadletter.Tally) error {
	did, would := "Replayed", "Would replay"
	if c.Dismiss {
		did, would = "Dismissed", "Would dismiss"
	}
	if c.DryRun {
		did = would
	}
	fmt.Fprintf(in.progress, "%s %s.\n", did, report.Count(tally.Done, "letter"))
	if tally.Earlier > 0 {
		fmt.Fprintf(in.progress, "Skipped %s already replayed or dismissed.\n", report.Count(tally.Earlier, "letter"))
	}
	if tally.Refused > 0 {
		fmt.Fprintf(in.progress, "%s refused, each listed above.\n", report.Count(tally.Refused, "letter"))
	}
	switch {
	case tally.Refused+in.broken == 0:
		return nil
	case tally.Done+tally.Earlier == 0:
		return errors.New("no letter could be used")
	}
	return errors.Join(errPartly, in.finish())
}
