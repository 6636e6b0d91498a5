package cli

import (
	"bufio"
	"context"
	"fmt"
	"time"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/report"
	"latchkey/internal/screening/config"
)

// scoreFlags are those of score that do not bear on reading a file. convert and
// inspect take them, so that one command line serves for all three.
type scoreFlags struct {
	References string `hidden:""`
}

type convertCommand struct {
	Files   []string   `arg:"" name:"file" help:"${files}"`
	Config  string     `placeholder:"FILE" help:"YAML settings, for their sources and their currency."`
	Format  string     `hidden:"" env:"-" default:"json" enum:"json"`
	Reading fileFlags  `group:"Reading files" embed:""`
	Unused  scoreFlags `embed:""`
}

func (*convertCommand) Help() string {
	return `Events are printed in the order of the files' rows, in the shape that the input topics take. The exit status is 0 if every row was read, 1 if some were refused and the rest printed, and 2 if nothing could be done.

Examples:

    latchkey convert reservations.csv
    latchkey convert bookings.xlsx --config latchkey.yaml --source pms`
}

func (c *convertCommand) Run(ctx context.Context, con *console) error {
	began := time.Now()
	cfg, err := config.Load(c.Config)
	if err != nil {
		return err
	}
	in, out := newInput(con), bufio.NewWriter(con.out)
	in.take = func(row eventfile.Row, _ place) error {
		line, err := codec.EventJSON(row.Event)
		if screen(con.out).Width > 0 {
			in.progress.Clear()
			defer out.Flush()
		}
		if err == nil {
			_, err = out.Write(append(line, '\n'))
		}
		return err
	}
	if err := c.Reading.readInto(ctx, in, con, cfg, c.Files); err != nil {
		return err
	} else if err := out.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(in.progress, "Converted %s in %v.\n", report.Count(in.events, "event"), since(began))
	return in.finish()
}
