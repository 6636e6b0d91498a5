package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"latchkey/event"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/mapping"
	"latchkey/internal/format/report"
	"latchkey/internal/screening/config"
)

const filesHelp = "CSV, TSV, xlsx, xls, JSON or Avro files, gzipped or not; - is standard input."

// fileFlags settle what a file leaves open.
type fileFlags struct {
	Source    []string `placeholder:"NAME" help:"The preset, or the entry of the config's sources, that the files are of. Default: it is recognised."`
	DateOrder string   `placeholder:"dmy|mdy" help:"How to read a date like 01/02/2026, if no other date in the file tells."`
	Decimal   string   `placeholder:"point|comma" help:"The decimal mark, if a number like 1.234 could be read both ways."`
	Currency  string   `placeholder:"CODE" help:"The currency of amounts that state none, or only a sign such as $ or kr."`
	Encoding  string   `placeholder:"NAME" help:"Text encoding, such as windows-1250. UTF-8, UTF-16 and Windows-1252 are detected."`
	Sheet     string   `placeholder:"NAME" help:"The sheet of a workbook, if more than one holds events."`
	Timezone  string   `default:"UTC" help:"IANA time zone of times that are written without an offset."`
}

func (f *fileFlags) options(cfg *config.Config) (opts eventfile.Options, err error) {
	opts = eventfile.Options{
		DateOrder: f.DateOrder, Decimal: f.Decimal, Encoding: f.Encoding, Sheet: f.Sheet, Currency: f.Currency,
		BaseCurrency: cfg.Rates.Base, Sources: mapping.Choice{Catalog: cfg.Sources},
	}
	if opts.Location, err = time.LoadLocation(f.Timezone); err != nil {
		return opts, fmt.Errorf("--timezone must be an IANA time zone, like Europe/Lisbon, got %q", f.Timezone)
	}
	for _, name := range f.Source {
		source, err := cfg.Sources.Find(name)
		if err != nil {
			return opts, fmt.Errorf("--source: %w", err)
		}
		opts.Sources.Named = append(opts.Sources.Named, source)
	}
	return opts, nil
}

func (f *fileFlags) read(ctx context.Context, con *console, cfg *config.Config, files []string) (*input, error) {
	return f.readNoting(ctx, con, cfg, files, func(eventfile.Row, string) {})
}

// readNoting also gives note each event that joins the history, with its file.
func (f *fileFlags) readNoting(ctx context.Context, con *console, cfg *config.Config, files []string, note func(eventfile.Row, string)) (*input, error) {
	in, dates, joins := newInput(con), new(dating), newJoining()
	in.take = func(row eventfile.Row, at place) error {
		dates.note(row.Event)
		joins.note(row.Event)
		note(row, at.name)
		in.add(row.Event, time.Time{}, at)
		return nil
	}
	if err := f.readInto(ctx, in, con, cfg, files); err != nil {
		return nil, err
	}
	dates.warn(in.progress)
	joins.warn(in.progress)
	return in, nil
}

// readInto gives each event of the files to in.take.
func (f *fileFlags) readInto(ctx context.Context, in *input, con *console, cfg *config.Config, files []string) error {
	opts, err := f.options(cfg)
	if err != nil {
		return err
	}
	for _, file := range files {
		if err := in.readFile(ctx, file, con.in, opts); err != nil {
			return err
		}
	}
	switch {
	case in.events > 0:
	case in.refused+in.broken > 0:
		return errors.New("no event could be read")
	case in.passed > 0:
		fmt.Fprintln(in.progress, "warning: every row was passed over, so there are no events")
	default:
		fmt.Fprintln(in.progress, "warning: the input has no rows")
	}
	return nil
}

// openFile takes - for standard input.
func openFile(ctx context.Context, file string, stdin io.Reader) (io.ReadCloser, error) {
	if file == "-" {
		return io.NopCloser(interruptible(ctx, stdin)), nil
	}
	f, err := os.Open(file)
	return f, errors.Unwrap(err)
}

// readFile reports a file that breaks off, and returns only an error that ends the command.
func (in *input) readFile(ctx context.Context, file string, stdin io.Reader, opts eventfile.Options) error {
	content, err := openFile(ctx, file, stdin)
	if err != nil {
		in.breakOff(file, err)
		return nil
	}
	defer content.Close()
	say := mapping.Once(func(message string) { in.say(file, message) })
	opts.Warn = func(warning string) { in.say(file, "warning: "+warning) }
	opts.OnPlan = func(plan *mapping.Plan) {
		if source := plan.Source(); !source.IsOwn() {
			say("read as " + source.Title)
		}
		if source := plan.Source(); source.NumbersRows() && in.numbered[source] == "" {
			in.numbered[source] = file
		} else if source.NumbersRows() && in.numbered[source] != file {
			say("warning: " + source.Title + " makes its ids with row(), so this file's rows are taken for those of the same numbers in " +
				fileName(in.numbered[source]) + `; map a column of ids, or write {expr: 'row() + "-" + digest()'}`)
		}
	}
	opts.OnPassed = func() { in.passed++ }
	for row, err := range eventfile.Read(content, opts) {
		switch at := (place{source{name: file}, int64(row.Number)}); {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			in.breakOff(file, err)
		case row.Err != nil:
			in.refuse(at, row.Err)
		default:
			in.events++
			if err := in.take(row, at); err != nil {
				return err
			}
		}
		in.progress.Update("reading", in.events, 0)
	}
	return ctx.Err()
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
	case ok && r.OnlyCancels():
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
