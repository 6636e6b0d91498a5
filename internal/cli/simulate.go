package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"latchkey/internal/format/report"
	"latchkey/internal/offline/simulate"
)

type simulateCommand struct {
	Seed         uint64    `default:"1" help:"The same seed gives the same events."`
	Reservations int       `default:"1000" help:"How many reservations, up to a million. Each has a few events."`
	Start        time.Time `format:"2006-01-02" placeholder:"DATE" help:"The first day. Default: a fixed day in 2025."`
}

func (*simulateCommand) Help() string {
	return `Made-up guests, a few percent of them in fraud stories. Reservations and payments come mixed, in the order of their times, as score and import read them.

Example:

    latchkey simulate --seed 7 --reservations 5000 > events.jsonl`
}

func (c *simulateCommand) Run(ctx context.Context, con *console) error {
	if err := checkReservations(c.Reservations); err != nil {
		return err
	} else if year := c.Start.Year(); !c.Start.IsZero() && (year < 1980 || year > 2100) {
		return fmt.Errorf("--start must be in the years 1980 to 2100, got %d", year)
	}
	out := report.NewWriter(con.out, report.JSON, report.Screen{})
	for _, e := range simulate.Generate(simulate.Options{Seed: c.Seed, Reservations: c.Reservations, Start: c.Start}).Events {
		if err := errors.Join(out.Line(e), ctx.Err()); err != nil {
			return err
		}
	}
	return out.Flush()
}

func checkReservations(n int) error {
	if n < 0 || n > 1_000_000 {
		return fmt.Errorf("--reservations must be from 0 to 1000000, got %d", n)
	}
	return nil
}
