package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"latchkey/internal/format/report"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/replay"
	"latchkey/internal/offline/train"
	"latchkey/internal/screening/config"
)

type trainCommand struct {
	Config         string         `placeholder:"FILE" help:"YAML settings: the columns, and the current model to compare with. Default: the built-in ones."`
	Days           periodFlags    `embed:""`
	Out            string         `placeholder:"MODEL" help:"Where to write the model, as LightGBM text."`
	Export         string         `placeholder:"FILE" help:"Write the training table as CSV; - is standard output. Without --out, nothing is trained."`
	ReviewCapacity train.Capacity `default:"2%" placeholder:"2%|50/day" help:"How many reservations people can review, for the suggested thresholds. Default: 2%."`
	Format         reportFormat   `placeholder:"table|json" help:"How to print the report. Default: a table on a terminal, else JSON."`
	History        historyFlags   `embed:""`
}

func (*trainCommand) Help() string {
	return `The history is screened from its start. The examples are what was made on the days given, as it was known then, with labels from the whole history: give the chargebacks that came later too. With too few frauds, nothing is written and the exit status is 2.

Examples:

    latchkey train bookings.csv payments.csv --config live.yaml --from 2026-01-01 --to 2026-06-30 --out model.txt
    latchkey simulate --reservations 10000 | latchkey train - --out model.txt --review-capacity 5/day`
}

func (c *trainCommand) Run(ctx context.Context, con *console) error {
	began := time.Now()
	period, err := c.Days.period()
	if err != nil {
		return err
	}
	if err := c.checkOutputs(); err != nil {
		return err
	}
	cfg, awaited, err := config.LoadToTrain(c.Config, c.Out)
	if err != nil {
		return err
	} else if awaited {
		fmt.Fprintf(con.err, "The config names %s, which this run is to write; until then it counts as not named.\n", report.Printable(c.Out))
	}
	in, err := c.History.read(ctx, con, cfg)
	if err != nil {
		return err
	}
	defer in.close()
	table, err := collect(ctx, in, cfg, period)
	if err != nil {
		return err
	}
	if c.Out == "" {
		if err := c.export(con, table); err != nil {
			return err
		}
		return in.finish()
	}

	if in.bookings == 0 && cfg.Training.Events != "payment" {
		return errors.New("the history has no booking, and the examples are reservations: " +
			"to train on payments, put training: {events: payment} in the config")
	}
	fmt.Fprintf(in.progress, "Training on %s.\n", report.Count(len(table.Examples), table.Events))
	model, result, err := train.Run(ctx, table, cfg, c.ReviewCapacity)
	if err != nil {
		return err
	}
	// The model comes last: a server may load it at once, and a run that fails must not have changed it.
	if err := c.export(con, table); err != nil {
		return err
	}
	if err := replaceFile(c.Out, func(w io.Writer) error { _, err := w.Write(model); return err }); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	if err := c.Format.print(con, result, result.Warnings); err != nil {
		return err
	}
	fmt.Fprintf(in.progress, "\nWrote %s in %v.\n", report.Printable(c.Out), since(began))
	return in.finish()
}

func collect(ctx context.Context, in *input, cfg *config.Config, period evaluate.Period) (*train.Table, error) {
	table, err := train.Collect(ctx, in.history, in.options(cfg), period, func(batch *replay.Batch, done, total int) {
		in.noteRefusals(batch)
		in.progress.Update("screening", done, total)
	})
	if in.progress.Clear(); err != nil {
		return nil, err
	}
	return table, table.CheckFilled()
}

// checkOutputs refuses, before minutes of screening, what could not or must not be written.
func (c *trainCommand) checkOutputs() error {
	switch {
	case c.Out == "" && c.Export == "":
		return errors.New("give --out for the model, or --export for the training table")
	case c.Out == "-":
		return errors.New("--out must be a file")
	case c.Out != "" && c.Export == "-":
		return errors.New("--export - cannot go with --out, whose report is on standard output")
	}
	taken := slices.Concat(c.History.Files, []string{c.Config, c.History.References})
	for _, output := range [][3]string{{"--out", c.Out, "tree"}, {"--export", c.Export, "account_id,reservation_id,event_id,"}} {
		if flag, path := output[0], output[1]; path != "" && path != "-" {
			if err := checkReplaceable(path, output[2], taken); err != nil {
				return fmt.Errorf("%s: %w", flag, err)
			}
			taken = append(taken, path)
		}
	}
	return nil
}

func (c *trainCommand) export(con *console, table *train.Table) error {
	switch c.Export {
	case "":
		return nil
	case "-":
		return table.WriteCSV(con.out)
	}
	if err := replaceFile(c.Export, table.WriteCSV); err != nil {
		return fmt.Errorf("--export: %w", err)
	}
	fmt.Fprintf(con.err, "Wrote %s to %s.\n", report.Count(len(table.Examples), "example"), report.Printable(c.Export))
	return nil
}
