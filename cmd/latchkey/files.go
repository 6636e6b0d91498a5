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

// input is the events of some files, and what was refused among them.
type input struct {
	events   []event.Event
	places   []place // of each event
	refused  int
	broken   int // files that could not be read to their end
	progress *report.Progress
}

type place struct {
	file string
	row  int
}

func (f *fileFlags) read(ctx context.Context, con *console, files []string) (*input, error) {
	zone, err := time.LoadLocation(f.Timezone)
	if err != nil {
		return nil, fmt.Errorf("--timezone must be an IANA time zone, like Europe/Lisbon, got %q", f.Timezone)
	}
	in := &input{progress: report.NewProgress(con.err, screen(con.err).Width > 0, time.Now)}
	opts := eventfile.Options{DateOrder: f.DateOrder, Decimal: f.Decimal, Encoding: f.Encoding, Sheet: f.Sheet, Location: zone}
	for _, file := range files {
		if err := in.readFile(ctx, file, con.in, opts); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			in.broken++
			in.say(file, err.Error())
		}
	}
	if len(in.events) == 0 && in.refused+in.broken > 0 {
		return nil, errors.New("no event could be read")
	}
	in.warnOfTimes()
	return in, nil
}

func (in *input) readFile(ctx context.Context, file string, stdin io.Reader, opts eventfile.Options) error {
	var source io.Reader
	if file == "-" {
		source = interruptible(ctx, stdin)
	} else {
		f, err := os.Open(file)
		if err != nil {
			return errors.Unwrap(err)
		}
		defer f.Close()
		source = f
	}
	opts.Warn = func(warning string) { in.say(file, "warning: "+warning) }
	for row, err := range eventfile.Read(source, opts) {
		switch {
		case err != nil || ctx.Err() != nil:
			return err
		case row.Err != nil:
			in.refuseRow(place{file, row.Number}, row.Err)
		default:
			in.events, in.places = append(in.events, row.Event), append(in.places, place{file, row.Number})
		}
		in.progress.Update("reading", len(in.events), 0)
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

func (in *input) refuseRow(at place, reason error) {
	in.refused++
	in.say(at.file, fmt.Sprintf("row %d: %v", at.row, reason))
}

func (in *input) say(file, message string) {
	if file == "-" {
		file = "standard input"
	}
	fmt.Fprintln(in.progress, report.Printable(file+": "+message))
}

func (in *input) warnOfTimes() {
	var undated, shifted, timed int
	for _, e := range in.events {
		r, ok := e.(*event.Reservation)
		switch {
		case ok && r.CreatedAt.IsZero() || e.Time().IsZero():
			undated++
		case !ok:
		case !r.CreatedAt.Equal(r.CreatedAt.Truncate(24 * time.Hour)):
			timed++
		case r.CreatedAt.In(event.Zone(r.ListingTimezoneName)).Day() != r.CreatedAt.Day():
			shifted++
		}
	}
	if len(in.events) == 0 {
		fmt.Fprintln(in.progress, "warning: the input has no rows")
	}
	if undated > 0 {
		fmt.Fprintf(in.progress, "warning: %s without created_at or timestamp: taken in file order, as of now\n", report.Count(undated, "row"))
	}
	if shifted > 0 && timed == 0 {
		fmt.Fprintf(in.progress, "warning: created_at has no time of day, and midnight UTC is the day before at the listing in %s; "+
			"if the dates are local, give --timezone\n", report.Count(shifted, "row"))
	}
}

// finish says what was left out, and returns the command's result.
func (in *input) finish() error {
	if in.refused > 0 {
		fmt.Fprintf(in.progress, "\n%s refused, each listed above.\n", report.Count(in.refused, "row"))
	}
	if in.broken > 0 {
		fmt.Fprintf(in.progress, "\n%s could not be read in full.\n", report.Count(in.broken, "file"))
	}
	if in.refused+in.broken > 0 {
		return errPartly
	}
	return nil
}

func since(began time.Time) time.Duration { return time.Since(began).Round(10 * time.Millisecond) }
