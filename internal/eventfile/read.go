// Package eventfile reads the files that people give to score and import.
//
// A file is known by its content alone, and is read once from start to end, so
// it may be a pipe. JSON and Avro are written by programs, and each record is
// read by itself, much as on a topic. Tables are saved by people: their cells
// are translated from whatever the spreadsheet made of them, and a spelling
// with two meanings is settled by the rest of the file or not at all.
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
	"latchkey/internal/codec"
)

// Options say what a file cannot say for itself.
type Options struct {
	DateOrder string         // "", "dmy" or "mdy": flag --date-order
	Decimal   string         // "", "point" or "comma": flag --decimal
	Encoding  string         // "" to detect, or a name such as windows-1250: flag --encoding
	Sheet     string         // "" to find it: flag --sheet
	Location  *time.Location // zone of times written without an offset (nil is UTC): flag --timezone
	Warn      func(string)   // for what the user should know but that refuses nothing; may be nil
}

// Row is one record of a file: an event, or the reason why it is refused.
type Row struct {
	Number int         // the row as a spreadsheet shows it, the line in JSON, or the record in Avro
	Event  event.Event // normalized; nil when refused
	Err    error       // why the row is refused, without its number
}

// Read returns the rows of a file in order. A non-nil error means that the
// rest of the file cannot be read, and ends the sequence.
func Read(r io.Reader, opts Options) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		rows, err := open(r, opts)
		for err == nil {
			var row Row
			if row, err = rows.next(); err == nil && !yield(row, nil) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Row{}, err)
		}
	}
}

// rowReader is a file in one format. After the last row, next returns io.EOF.
type rowReader interface {
	next() (Row, error)
}

const (
	bufferSize = 64 << 10

	gzipMagic = "\x1f\x8b"
	zipMagic  = "PK\x03\x04"
	oleMagic  = "\xd0\xcf\x11\xe0"
)

func open(r io.Reader, opts Options) (rowReader, error) {
	opts, err := opts.checked()
	if err != nil {
		return nil, err
	}
	in, err := unzip(r)
	if err != nil {
		return nil, err
	}
	switch {
	case startsWith(in, codec.ContainerMagic):
		return openAvro(in, opts)
	case startsWith(in, zipMagic):
		return openWorkbook(in, opts)
	case startsWith(in, oleMagic):
		return nil, errors.New("this is an .xls workbook, or one with a password: save it as .xlsx or CSV, without one")
	}
	text, err := decodeText(in, opts)
	if err != nil {
		return nil, err
	}
	if isJSON(text) {
		return &jsonFile{objects: newJSONSplitter(text), record: newRecord(opts)}, nil
	}
	return openDelimited(text, opts)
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
	if o.DateOrder != "" && o.DateOrder != "dmy" && o.DateOrder != "mdy" {
		return o, fmt.Errorf("--date-order must be dmy or mdy, got %q", o.DateOrder)
	}
	if o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma" {
		return o, fmt.Errorf("--decimal must be point or comma, got %q", o.Decimal)
	}
	o.Location = cmp.Or(o.Location, time.UTC)
	warn, said := o.Warn, map[string]bool{}
	o.Warn = func(message string) {
		if warn != nil && !said[message] {
			said[message] = true
			warn(message)
		}
	}
	return o, nil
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
