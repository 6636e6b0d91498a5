package cli

import (
	"context"
	"fmt"
	"log/slog"

	"latchkey/internal/format/report"
	"latchkey/internal/server/doctor"
)

type doctorCommand struct {
	// LATCHKEY_FORMAT is score's, and has other values.
	Format string       `default:"text" enum:"text,json" env:"-" help:"A line of text for each check, or JSON Lines."`
	Serve  serveCommand `embed:""`
}

func (*doctorCommand) Help() string {
	return `Give it the flags and the environment that serve has. It changes nothing, and may run while serve does. The exit status is 0 if there is no fault, 1 if there is one, and 2 if the flags cannot be used.

Examples:

    latchkey doctor
    latchkey doctor --brokers kafka:9092 --redis redis://redis:6379`
}

func (c *doctorCommand) Run(ctx context.Context, con *console) error {
	serve := c.Serve
	serve.Config = "" // A bad one is a finding, and the other checks are still made.
	opts, err := serve.options(slog.New(slog.DiscardHandler))
	if err != nil {
		return err
	}
	findings := doctor.Examine(ctx, opts, c.Serve.Config)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	write := findings.WriteText
	if c.Format == "json" {
		write = findings.WriteJSON
	}
	if err := write(con.out); err != nil {
		return err
	}
	faults := findings.Count(doctor.Fault)
	fmt.Fprintf(con.err, "\n%s and %s.\n", report.Count(faults, "fault"), report.Count(findings.Count(doctor.Warning), "warning"))
	if faults > 0 {
		return errPartly
	}
	return nil
}
