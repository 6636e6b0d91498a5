// Package cell reads values as people write them: numbers with either decimal
// mark, amounts with a currency, and dates in any order and several languages.
//
// A spelling with two meanings, such as 01/03/2026, is settled by an option or
// by another cell of the same file, and is otherwise a [Doubt].
package cell

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
	"unicode"

	"latchkey/internal/format/codec"
)

// Cell is one value of a table's row or of a record. It is empty if there is none.
type Cell struct {
	Text string
	// Form is [codec.Number] for a number as a program writes it, whose point is a
	// decimal point whatever the file's convention.
	Form codec.Form
}

// Blank reports whether the cell holds nothing.
func (c Cell) Blank() bool { return c.Text == "" && c.Form == codec.Text }

// Value returns the cell as it is.
func (c Cell) Value() codec.Value { return codec.Value{Form: c.Form, Text: c.Text} }

// Trim removes the space around a cell's text.
func Trim(text string) string { return strings.TrimFunc(text, IsSpace) }

// IsSpace includes the zero-width space and direction marks that pasting
// leaves, and the NULs that pad fixed-width exports.
func IsSpace(r rune) bool {
	return unicode.IsSpace(r) || r == 0 || r == '\u200b' || r == '\u200e' || r == '\u200f'
}

// Options say what the cells cannot say for themselves.
type Options struct {
	DateOrder string         // "", "dmy" or "mdy"
	Decimal   string         // "", "point" or "comma"
	Location  *time.Location // of times without an offset; nil is UTC
	// Currency is that of amounts that state none, or only a sign that several share.
	Currency string
	// BaseCurrency is what a shared sign, such as $, means if nothing else says.
	BaseCurrency string
	// UsualOrder is the DateOrder that a preset expects. It holds, with a warning, if nothing settles the order.
	UsualOrder string
	// UsualDecimal is the Decimal that a preset expects, of a vendor that does not round
	// its amounts. It holds if nothing settles the mark.
	UsualDecimal string
	// Warn is told what the user should know but that refuses nothing. It may be told the same again.
	Warn func(string)
}

// Check refuses an order or a mark that does not exist.
func (o Options) Check() error {
	if o.DateOrder != "" && o.DateOrder != "dmy" && o.DateOrder != "mdy" {
		return fmt.Errorf("--date-order must be dmy or mdy, got %q", o.DateOrder)
	}
	if o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma" {
		return fmt.Errorf("--decimal must be point or comma, got %q", o.Decimal)
	}
	if o.Currency != "" && !IsCurrencyCode(o.Currency) {
		return fmt.Errorf("--currency must be a code like EUR, got %q", o.Currency)
	}
	return nil
}

// Dialect is what a file's format says of its cells.
type Dialect struct {
	// Records are JSON or Avro. A program wrote them, so text is only text, and no spreadsheet has changed it.
	Records        bool
	CommaSeparated bool
	From1904       bool // serial dates count from 1904
}

// Reader reads the cells of one file, which share their conventions.
type Reader struct {
	Dialect
	opts           Options
	order, decimal convention
	marks          map[string]*convention // the decimal mark of each currency's amounts
	days           map[string]string      // by their spelling, once the order is settled
	lastSign       struct{ word, stated, code string }
}

// NewReader returns a reader with nothing settled but what the options give.
func NewReader(opts Options, dialect Dialect) *Reader {
	opts.Location, opts.Currency = cmp.Or(opts.Location, time.UTC), strings.ToUpper(opts.Currency)
	r := &Reader{Dialect: dialect, opts: opts, marks: map[string]*convention{}, days: map[string]string{}}
	r.Forget()
	return r
}

// Forget unsettles what cells have settled. Records may come from many writers,
// so none speaks for the next.
func (r *Reader) Forget() {
	r.order, r.decimal = newConvention(&dateOrder, r.opts.DateOrder), newConvention(&decimalMark, r.opts.Decimal)
	clear(r.marks)
}

// Location returns the zone of times without an offset.
func (r *Reader) Location() *time.Location { return r.opts.Location }

// IsNull knows what databases and spreadsheets write in a table for no value.
// NA is null only where it cannot be Namibia.
func (r *Reader) IsNull(c Cell, t codec.Type) bool {
	switch c.Text {
	case "NULL", "null", `\N`, "N/A", "n/a", "#N/A", "NaN", "NaT", "-":
		return !r.Records
	case "NA":
		return !r.Records && t != codec.TextField
	}
	return c.Blank()
}

func textValue(text string) codec.Value   { return codec.Value{Form: codec.Text, Text: text} }
func numberValue(text string) codec.Value { return codec.Value{Form: codec.Number, Text: text} }

// Read translates a cell that is not blank into a value for a field. What does
// not fit may come back unchanged, for the draft to refuse. The error may be a
// [*Doubt] or [ErrContradiction]. Reading a cell again does no harm.
func (r *Reader) Read(f *codec.Field, c Cell, row int) (codec.Value, error) {
	at := place{row, f.Name, c.Text}
	switch {
	case c.Form != codec.Text && c.Form != codec.Number:
		return c.Value(), nil
	case f.Type == codec.IntegerField, f.Type == codec.NumberField:
		v, _, err := r.Amount(f, c, "", row)
		return v, err
	case f.Type == codec.DateField:
		return r.date(c, at)
	case f.Type == codec.TimeField:
		t, err := r.Time(f, c, row)
		return codec.Value{Form: codec.Time, Time: t}, err
	case IsDocumentDate(f):
		v, err := r.documentDate(c, at)
		if err == nil && isDigits(strings.TrimPrefix(v.Text, "-")) && len(v.Text) != len("20060102") {
			r.opts.Warn(f.Name + " has a bare number, which is kept as text and is not read as a date; " +
				`for days since 1970, map it as {expr: 'string(date("1970-01-01") + days(COLUMN))'}`)
		}
		return v, err
	case r.Records:
		return c.Value(), nil
	}
	text, err := r.Text(c)
	return textValue(text), err
}

// Text undoes what it can of a spreadsheet's harm to an id, and refuses the rest.
func (r *Reader) Text(c Cell) (string, error) {
	if !r.Records && strings.Contains(c.Text, "E+") && roundedDigits.MatchString(c.Text) {
		return "", errRounded
	}
	// A data frame turns a column of ids with a gap in it into 596.0.
	if digits, ok := strings.CutSuffix(c.Text, ".0"); ok && isDigits(digits) {
		return digits, nil
	}
	return c.Text, nil
}

// roundedDigits is what a spreadsheet leaves of a long id or phone number.
// Different ones come out the same, and would be linked.
var (
	roundedDigits = regexp.MustCompile(`^\d[.,]\d+E\+\d\d$`)
	errRounded    = errors.New("a spreadsheet has rounded its digits away: export again with the column formatted as text")
)
