// Package eventfile reads the files that people give to score and import.
//
// A file is known by its content alone, and is read once from start to end, so
// it may be a pipe. JSON and Avro are written by programs, and each record is
// read by itself, much as on a topic. Tables are saved by people, and a spelling
// with two meanings is settled by the rest of the file or not at all. This
// package finds the rows; package mapping makes events of them.
package eventfile

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"latchkey/event"
	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
)

// Options say what a file cannot say for itself.
type Options struct {
	DateOrder string         // "", "dmy" or "mdy": flag --date-order
	Decimal   string         // "", "point" or "comma": flag --decimal
	Encoding  string         // "" to detect, or a name such as windows-1250: flag --encoding
	Sheet     string         // "" to find it: flag --sheet
	Location  *time.Location // zone of times written without an offset (nil is UTC): flag --timezone
	Currency  string         // of amounts that do not say: flag --currency
	// BaseCurrency is the config's, which is what a sign such as $ most likely means.
	BaseCurrency string
	// Sources are those that the file may be of.
	Sources mapping.Choice
	// OnPlan, which may be nil, is told how a table is read, or each layout of records.
	OnPlan func(*mapping.Plan)
	// OnPassed, which may be nil, is told of each row that its source passes over.
	OnPassed func()
	Warn     func(string) // for what the user should know but that refuses nothing; may be nil
}

func (o Options) cells() cell.Options {
	return cell.Options{
		DateOrder: o.DateOrder, Decimal: o.Decimal, Location: o.Location, Currency: o.Currency, BaseCurrency: o.BaseCurrency, Warn: o.Warn,
	}
}

func (o Options) newReader() *mapping.Reader {
	r := o.Sources.NewReader(o.cells())
	r.OnPlan = o.OnPlan
	return r
}

// Row is an event of a file, or the reason why a row is refused. A row that
// states several events, such as a charge and its refund, gives a Row for each.
type Row struct {
	Number int         // the row as a spreadsheet shows it, the line in JSON, or the record in Avro
	Event  event.Event // normalized; nil when refused
	Err    error       // why the row is refused, without its number
	// IsMapped says that a preset or a source made the event, which was not in Latchkey's own shape.
	IsMapped bool
}

// Read returns the rows of a file in order. A non-nil error means that the
// rest of the file cannot be read, and ends the sequence.
func Read(r io.Reader, opts Options) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		records, err := open(r, &opts)
		var passed, filtered, alone tally
		for err == nil {
			var next record
			if next, err = records.next(); err != nil {
				break
			} else if !next.emit(yield) {
				return
			}
			if next.events == nil && next.err == nil && !next.isNothing {
				byOwnWhen := next.source != nil && next.source.HasOwnWhen()
				passed.add(next.number, !byOwnWhen)
				filtered.add(next.number, byOwnWhen)
				if opts.OnPassed != nil {
					opts.OnPassed()
				}
			}
			alone.add(next.number, next.standsAlone())
		}
		passed.warn(opts.Warn, "passed over as no booking or payment")
		filtered.warn(opts.Warn, "passed over, as the source's when does not hold")
		alone.warn(opts.Warn, "joined to no reservation, and screened without a booking")
		if !errors.Is(err, io.EOF) {
			yield(Row{}, err)
		}
	}
}

// record is what came of one row or record.
type record struct {
	number int
	source *mapping.Source // may be nil if there are no events
	events []event.Event
	err    error
	// isNothing is set for a tombstone and the like, which is not worth a word.
	isNothing bool
}

// standsAlone reports whether the record is a payment whose source has no reservation for it.
func (r *record) standsAlone() bool {
	if r.events == nil {
		return false
	}
	p, ok := r.events[0].(*event.Payment)
	return ok && p.Missing != nil
}

// tally counts the rows of which one thing is to be said.
type tally struct{ rows, first int }

func (t *tally) add(number int, counts bool) {
	if counts {
		t.rows, t.first = t.rows+1, cmp.Or(t.first, number)
	}
}

func (t *tally) warn(warn func(string), what string) {
	if t.rows == 1 {
		warn(fmt.Sprintf("row %d is %s", t.first, what))
	} else if t.rows > 1 {
		warn(fmt.Sprintf("%d rows, from row %d, are %s", t.rows, t.first, what))
	}
}

func (r *record) emit(yield func(Row, error) bool) bool {
	for _, e := range r.events {
		if !yield(Row{Number: r.number, Event: e, IsMapped: r.source != nil && !r.source.IsOwn()}, nil) {
			return false
		}
	}
	return r.err == nil || yield(Row{Number: r.number, Err: r.err}, nil)
}

// recordReader is a file in one format. After the last record, next returns io.EOF.
type recordReader interface {
	next() (record, error)
}

const (
	bufferSize = 64 << 10

	gzipMagic = "\x1f\x8b"
	zipMagic  = "PK\x03\x04"
)

// open fills in the options' defaults.
func open(r io.Reader, opts *Options) (_ recordReader, err error) {
	if *opts, err = opts.checked(); err != nil {
		return nil, err
	}
	in, err := unzip(r)
	if err != nil {
		return nil, err
	} else if startsWith(in, codec.ContainerMagic) {
		return openAvro(in, *opts)
	}
	if book, err := readWorkbook(in); err != nil {
		return nil, err
	} else if book != nil {
		return book.openTable(*opts)
	}
	text, err := decodeText(in, *opts)
	if err != nil {
		return nil, err
	} else if isJSON(text) {
		return &jsonFile{objects: newJSONSplitter(text), sources: opts.Sources, reader: opts.newReader()}, nil
	}
	return openDelimited(text, *opts)
}

func unzip(r io.Reader) (*bufio.Reader, error) {
	in := buffer(r)
	if !startsWith(in, gzipMagic) {
		return in, nil
	}
	unzipped, err := gzip.NewReader(in)
	if err != nil {
		return nil, gzipError(err)
	}
	return buffer(gzipReader{unzipped}), nil
}

// checked fills in the defaults, and makes Warn say each thing once.
func (o Options) checked() (Options, error) {
	o.Warn = mapping.Once(o.Warn)
	return o, o.cells().Check()
}

func startsWith(in *bufio.Reader, magic string) bool {
	head, _ := in.Peek(len(magic))
	return bytes.Equal(head, []byte(magic))
}

// buffer returns a reader that repeats its first error, so that a Peek may
// ignore one: the read that follows meets it again.
func buffer(r io.Reader) *bufio.Reader {
	return bufio.NewReaderSize(&stickyReader{r: r}, bufferSize)
}

type stickyReader struct {
	r   io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

type gzipReader struct{ r *gzip.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = gzipError(err)
	}
	return n, err
}

func gzipError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the gzip data is truncated: copy or download the file again")
	}
	return fmt.Errorf("reading gzip data: %w", err)
}
