package cli

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"strings"
	"text/tabwriter"
	"time"

	"latchkey/internal/format/report"
	"latchkey/internal/infra/migrate"
)

type migrateCommand struct {
	Data    string         `default:"./latchkey-data" help:"The folder of a server that has been stopped."`
	Brokers []string       `required:"" placeholder:"HOST:PORT" help:"Seed brokers of the Kafka to copy to."`
	Kafka   kafkaFlags     `group:"Kafka" embed:""`
	Topics  topicNameFlags `group:"Topics" embed:""`
}

func (*migrateCommand) Help() string {
	return `Every topic and every consumer group's position is copied, under the same names, and read back. The topics must be missing or empty on the target. If the command is interrupted, run it again. Redis needs no copying, as serve rebuilds it from Kafka.

Example:

    latchkey migrate --data ./latchkey-data --brokers kafka:9092
    latchkey serve --data ./latchkey-data --brokers kafka:9092 --redis redis://redis:6379`
}

func (c *migrateCommand) Run(ctx context.Context, con *console) (err error) {
	began, progress := time.Now(), report.NewProgress(con.err, screen(con.err).Width > 0, time.Now)
	opts := migrate.Options{Dir: filepath.Join(c.Data, "kafka"), Progress: progress.Update, Logger: newLogger(con.err, slog.LevelWarn)}
	if opts.Topics, err = c.Topics.topics(); err != nil {
		return err
	}
	if opts.Target, err = c.Kafka.connection(c.Brokers); err != nil {
		return err
	}
	result, err := migrate.Run(ctx, opts)
	if progress.Clear(); err != nil {
		if ctx.Err() != nil {
			fmt.Fprintln(con.err, "The folder is intact. Run the same command again to go on.")
		}
		return err
	}
	if result.Before {
		fmt.Fprintln(con.err, "This folder has already been migrated there. Nothing was written.")
		return nil
	}
	table := tabwriter.NewWriter(con.err, 0, 0, 2, ' ', 0)
	for _, t := range result.Topics {
		fmt.Fprintf(table, "%s\t%s\t%s\n", t.Name, report.Count(t.Partitions, "partition"), report.Count(t.Records, "record"))
	}
	for _, group := range result.Groups {
		fmt.Fprintf(table, "%s\tconsumer group\n", report.Printable(group))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(con.err, "\nCopied and read back in %v. Now run serve with --brokers %s and a --redis that it has not used.\n"+
		"Give it the same --data, or the same --api-key, to keep the operator's key.\n", since(began), strings.Join(opts.Target.Brokers, ","))
	return nil
}
