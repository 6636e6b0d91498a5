package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/inspect"
	"latchkey/internal/format/report"
	"latchkey/internal/screening/config"
)

type inspectCommand struct {
	Files   []string     `arg:"" name:"file" help:"${files}"`
	Config  string       `placeholder:"FILE" help:"YAML settings, for their sources and their currency."`
	Format  reportFormat `placeholder:"table|json" help:"How to print the report. Default: for a person to read."`
	Reading fileFlags    `group:"Reading files" embed:""`
	Unused  scoreFlags   `embed:""`
}

func (*inspectCommand) Help() string {
	return `For a shape that is not known, the output is a config with a proposed source. The exit status is the one that score would give: 0 if every row is read, 1 if some are refused, and 2 if none is read, as for such a shape.

Examples:

    latchkey inspect reservations.csv
    latchkey inspect export.xlsx > latchkey.yaml
    latchkey score export.xlsx --config latchkey.yaml`
}

func (c *inspectCommand) Run(ctx context.Context, con *console) error {
	cfg, err := config.Load(c.Config)
	if err != nil {
		return err
	}
	opts, err := c.Reading.options(cfg)
	if err != nil {
		return err
	}
	var events, faults int
	var proposed *inspect.Report
	for i, file := range c.Files {
		if i > 0 && c.Format != "json" {
			fmt.Fprintln(con.out)
		}
		found, err := c.inspect(ctx, con, file, opts)
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		if found.Proposal == "" {
			events += found.Events
		} else if len(c.Files) == 1 {
			proposed = found
		}
		if found.Proposal != "" || found.Refused > 0 || found.Broken != "" {
			faults++
		}
	}
	switch {
	case faults == 0:
		return nil
	case proposed != nil && proposed.Events > 0:
		return nextStep(proposed, c.Files[0])
	case events == 0:
		return errors.New("no event is read as things stand")
	}
	return errPartly
}

// nextStep is an error because inspect exits as score would, which cannot read the file without the proposal.
func nextStep(found *inspect.Report, file string) error {
	reads := "reads every row"
	if found.Refused > 0 || found.Broken != "" {
		reads = "reads " + report.Count(found.Events, "event") + ", though not every row"
	}
	return fmt.Errorf("this file needs a source, and the proposed one %s. Check its notes, save it as latchkey.yaml, "+
		"and run: latchkey score %s --config latchkey.yaml", reads, file)
}

func (c *inspectCommand) inspect(ctx context.Context, con *console, file string, opts eventfile.Options) (*inspect.Report, error) {
	in, err := openFile(ctx, file, con.in)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	content, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	found, err := inspect.File(ctx, file, content, opts)
	if err != nil {
		return nil, err
	} else if c.Format != "json" {
		return found, found.Print(con.out, fileName(file))
	}
	line, err := codec.JSON(struct {
		File string `json:"file"`
		*inspect.Report
	}{file, found})
	if err == nil {
		_, err = con.out.Write(append(line, '\n'))
	}
	return found, err
}
