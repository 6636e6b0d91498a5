// Package eventfile reads the files that people give to score and import.
package eventfile

import (
	"errors"
	"io"
	"iter"
	"time"

	"latchkey/event"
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
func Read(io.Reader, Options) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) { yield(Row{}, errors.ErrUnsupported) }
}
