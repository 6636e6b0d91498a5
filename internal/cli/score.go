package cli

import (
	"context"
	"fmt"
	"slices"
	"time"

	"latchkey/internal/format/report"
	"latchkey/internal/offline/replay"
	"latchkey/internal/screening/config"
)

type scoreCommand struct {
	Config  string        `placeholder:"FILE" help:"YAML settings: thresholds, models, counters and rules."`
	Format  report.Format `placeholder:"json|csv|table" help:"How to print decisions. Default: a table on a terminal, else JSON Lines."`
	History historyFlags  `embed:""`
}

func (*scoreCommand) Help() string {
	return `Events are screened in the order of their times, starting from no history. With --brokers they are read from the topics, in place of files. The exit status is 0 if every row was accepted, 1 if some were refused and the rest screened, and 2 if nothing could be done.

Examples:

    latchkey score reservations.csv payments.csv --format csv > decisions.csv
    latchkey simulate --reservations 500 | latchkey score -`
}

func (c *scoreCommand) Run(ctx context.Context, con *console) error {
	began := time.Now()
	if !slices.Contains([]report.Format{"", report.JSON, report.CSV, report.Table}, c.Format) {
		return fmt.Errorf("--format must be json, csv or table, got %q", c.Format)
	}
	cfg, err := config.Load(c.Config)
	if err != nil {
		return err
	}
	in, err := c.History.read(ctx, con, cfg)
	if err != nil {
		return err
	}
	defer in.close()
	terminal := screen(con.out)
	if c.Format == "" && terminal.Width > 0 {
		c.Format = report.Table
	}
	out := report.NewWriter(con.out, c.Format, terminal, cfg.Book.Own()...)

	summary := report.Summary{Rules: ownRules(cfg)}
	var done, repeats int
	err = in.history.Run(ctx, in.options(cfg), func(batch *replay.Batch) error {
		if terminal.Width > 0 {
			in.progress.Clear()
		}
		for _, p := range batch.Decisions {
			summary.Add(p.Decision)
			if err := out.Write(p.Decision); err != nil {
				return err
			}
		}
		if err := out.Flush(); err != nil {
			return err
		}
		in.noteRefusals(batch)
		repeats += batch.Repeats
		done = summary.Decisions - summary.Rescreens
		in.progress.Update("screening", done+repeats, in.history.Len())
		return nil
	})
	if err != nil {
		return err
	}

	fmt.Fprintf(in.progress, "\nScreened %s in %v.\n", report.Count(done, "event"), since(began))
	if summary.Rescreens > 0 {
		fmt.Fprintf(in.progress, "They changed %s.\n", report.Count(summary.Rescreens, "earlier decision"))
	}
	if repeats > 0 {
		fmt.Fprintf(in.progress, "Skipped %s.\n", report.Count(repeats, "repeat"))
	}
	if done > 0 {
		summary.Print(in.progress)
	}
	return in.finish()
}

// ownRules leaves out those for the lists, which a file does not have.
func ownRules(cfg *config.Config) (names []string) {
	for _, rule := range cfg.Book.Rules {
		if rule.Shadow {
			names = append(names, rule.Name+" (shadow)")
		} else if rule.Name != config.BlockListRule && rule.Name != config.AllowListRule {
			names = append(names, rule.Name)
		}
	}
	return names
}
