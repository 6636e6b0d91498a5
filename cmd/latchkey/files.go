package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"latchkey/event"
	"latchkey/internal/eventfile"
	"latchkey/internal/report"
)

// fileFlags settle what a file leaves open.
type fileFlags struct {
	DateOrder string `placeholder:"dmy|mdy" help:"How to read a date like 01/02/2026, if no other date in the file tells."`
	Decimal   string `placeholder:"point|comma" help:"The decimal mark, if a number like 1.234 could be read both ways."`
	Encoding  string `placeholder:"NAME" help:"Text encoding, such as windows-1250. UTF-8, UTF-16 and Windows-1252 are detected."`
	Sheet     string `placeholder:"NAME" help:"The sheet of a workbook, if more than one holds events."`
	Timezone  string `default:"UTC" help:"IANA time zone of times that are written without an offset."`
}

func (f *fileFlags) read(ctx context.Context, con *console, files []string) (*input, error) {
	zone, err := time.LoadLocation(f.Timezone)
	if err != nil {
		return nil, fmt.Errorf("--timezone must be an IANA time zone, like Europe/Lisbon, got %q", f.Timezone)
	}
	in, dates := newInput(con), new(dating)
	opts := eventfile.Options{DateOrder: f.DateOrder, Decimal: f.Decimal, Encoding: f.Encoding, Sheet: f.Sheet, Location: zone}
	for _, file := range files {
		if err := in.readFile(ctx, file, con.in, opts, dates); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			in.broken++
			in.say(file, err.Error())
		}
	}
	if in.history.Len() == 0 && in.refused+in.broken > 0 {
		return nil, errors.New("no event could be read")
	} else if in.history.Len() == 0 {
		fmt.Fprintln(in.progress, "warning: the input has no rows")
	}
	dates.warn(in.progress)
	return in, nil
}

func (in *input) readFile(ctx context.Context, file string, stdin io.Reader, opts eventfile.Options, dates *dating) error {
	var content io.Reader
	if file == "-" {
		content = interruptible(ctx, stdin)
	} else {
		f, err := os.Open(file)
		if err != nil {
			return errors.Unwrap(err)
		}
		defer f.Close()
		content = f
	}
	opts.Warn = func(warning string) { in.say(file, "warning: "+warning) }
	for row, err := range eventfile.Read(content, opts) {
		switch at := (place{source{name: file}, int64(row.Number)}); {
		case err != nil || ctx.Err() != nil:
			return err
		case row.Err != nil:
			in.refuse(at, row.Err)
		default:
			dates.note(row.Event)
			in.add(row.Event, time.Time{}, at)
		}
		in.progress.Update("reading", in.history.Len(), 0)
	}
	return nil
}

// interruptible lets Ctrl-C end a read that is waiting on a terminal or a pipe.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	out, in := io.Pipe()
	context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(in, r)
		in.CloseWithError(err)
	}()
	return out
}

// dating counts the rows whose times may not be what the user meant.
type dating struct{ undated, shifted, timed int }

func (d *dating) note(e event.Event) {
	r, ok := e.(*event.Reservation)
	switch {
	case ok && r.CreatedAt.IsZero() || e.Time().IsZero():
		d.undated++
	case !ok:
	case !r.CreatedAt.Equal(r.CreatedAt.Truncate(24 * time.Hour)):
		d.timed++
	case r.CreatedAt.In(event.Zone(r.ListingTimezoneName)).Day() != r.CreatedAt.Day():
		d.shifted++
	}
}

func (d *dating) warn(w io.Writer) {
	if d.undated > 0 {
		fmt.Fprintf(w, "warning: %s without created_at or timestamp: taken in file order, as of now\n", report.Count(d.undated, "row"))
	}
	if d.shifted > 0 && d.timed == 0 {
		fmt.Fprintf(w, "warning: created_at has no time of day, and midnight UTC is the day before at the listing in %s; "+
			"if the dates are local, give --timezone\n", report.Count(d.shifted, "row"))
	}
}
