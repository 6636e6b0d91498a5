package cli

import (
	"fmt"
	"time"

	"latchkey/internal/offline/evaluate"
)

// periodFlags pick the days that a command looks at.
type periodFlags struct {
	From date `placeholder:"DATE" help:"The first day (UTC), such as 2026-03-01. Default: the history's first."`
	To   date `placeholder:"DATE" help:"The last day, which is included. Default: the history's last."`
}

func (f periodFlags) period() (evaluate.Period, error) {
	p := evaluate.Period{From: time.Time(f.From), To: time.Time(f.To)}
	if !p.To.IsZero() && p.To.Before(p.From) {
		return p, fmt.Errorf("--to must not be before --from, got %s and %s", p.To.Format(time.DateOnly), p.From.Format(time.DateOnly))
	}
	return p, nil
}

// date is a day in UTC, held as its midnight.
type date time.Time

func (d *date) UnmarshalText(text []byte) error {
	day, err := time.Parse(time.DateOnly, string(text))
	if err != nil {
		return fmt.Errorf("must be a date like 2026-03-01, got %.40q", text)
	}
	*d = date(day)
	return nil
}
