package cli

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"latchkey/internal/format/report"
	"latchkey/internal/offline/backtest"
	"latchkey/internal/offline/replay"
	"latchkey/internal/screening/config"
)

type backtestCommand struct {
	Config  string       `placeholder:"FILE" help:"The YAML settings to try. Default: the built-in ones."`
	Against string       `placeholder:"FILE" help:"Settings to compare with, such as those that are live. An empty file gives the built-in ones."`
	Days    periodFlags  `embed:""`
	Format  reportFormat `placeholder:"table|json" help:"How to print the report. Default: a table on a terminal, else JSON."`
	HTML    string       `name:"html" placeholder:"FILE" help:"Also write the report, with plots, as one self-contained page."`
	History historyFlags `embed:""`
}

func (*backtestCommand) Help() string {
	return `The history is screened from its start, and no live state is touched. The report is of what was made on the days given, with labels from the whole history: give the chargebacks that came later too.

Examples:

    latchkey backtest bookings.csv payments.csv --config new.yaml --against live.yaml --html report.html
    latchkey simulate --reservations 5000 | latchkey backtest -`
}

func (c *backtestCommand) Run(ctx context.Context, con *console) error {
	began := time.Now()
	period, err := c.Days.period()
	if err != nil {
		return err
	}
	cfg, err := config.Load(c.Config)
	if err != nil {
		return err
	}
	var against *config.Config
	if c.Against != "" {
		if against, err = config.Load(c.Against); err != nil {
			return fmt.Errorf("--against: %w", err)
		}
	}
	if inputs := slices.Concat(c.History.Files, []string{c.Config, c.Against, c.History.References}); c.HTML != "" {
		if err := checkReplaceable(c.HTML, "<!doctype html>", inputs); err != nil {
			return fmt.Errorf("--html: %w", err)
		}
	}
	in, err := c.History.read(ctx, con, cfg)
	if err != nil {
		return err
	}
	defer in.close()

	opts := backtest.Options{
		Config: backtest.Side{File: c.Config, Options: in.options(cfg)}, Period: period,
		Progress: func(batch *replay.Batch, first bool, done, total int) {
			if first {
				in.noteRefusals(batch)
			}
			in.progress.Update("screening", done, total)
		},
	}
	if against != nil {
		opts.Against = &backtest.Side{File: c.Against, Options: in.options(against)}
	}
	result, err := backtest.Run(ctx, in.history, opts)
	if in.progress.Clear(); err != nil {
		return err
	}
	if err := c.Format.print(con, result, result.Warnings); err != nil {
		return err
	}
	fmt.Fprintf(in.progress, "\nBacktested %s in %v.\n", report.Count(result.Examples, result.Unit), since(began))
	if c.HTML != "" {
		if err := replaceFile(c.HTML, result.WriteHTML); err != nil {
			return fmt.Errorf("--html: %w", err)
		}
		fmt.Fprintf(in.progress, "Wrote %s.\n", report.Printable(c.HTML))
	}
	return in.finish()
}

// reportFormat is how a report is printed. Empty is a table on a terminal, and else JSON.
type reportFormat report.Format

func (f *reportFormat) UnmarshalText(text []byte) error {
	if format := report.Format(text); format != "" && format != report.Table && format != report.JSON {
		return fmt.Errorf("must be table or json, got %.40q", text)
	}
	*f = reportFormat(text)
	return nil
}

type printable interface {
	Print(io.Writer, report.Screen) error
	WriteJSON(io.Writer) error
}

// print repeats the warnings beside JSON, where a person would not see them.
func (f reportFormat) print(con *console, r printable, warnings []string) error {
	if terminal := screen(con.out); report.Format(f) == report.Table || f == "" && terminal.Width > 0 {
		return r.Print(con.out, terminal)
	}
	for _, warning := range warnings {
		fmt.Fprintln(con.err, "warning:", warning)
	}
	return r.WriteJSON(con.out)
}
