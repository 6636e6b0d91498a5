package eventfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
	"unicode"

	"latchkey/event"
	"latchkey/internal/codec"
)

// cell is the trimmed content of one cell. Only a workbook types its cells.
type cell struct {
	text string
	// number says that text is a number as a program writes it, so that its
	// point is a decimal point whatever the file's convention.
	number bool
}

func trim(text string) string { return strings.TrimFunc(text, isSpace) }

// isSpace includes the zero-width space and direction marks that pasting
// leaves, and the NULs that pad fixed-width exports.
func isSpace(r rune) bool {
	return unicode.IsSpace(r) || r == 0 || r == '\u200b' || r == '\u200e' || r == '\u200f'
}

// isNull knows what databases and spreadsheets write for no value. NA is not
// among them, being Namibia.
func isNull(text string) bool {
	switch text {
	case "NULL", "null", `\N`, "N/A", "n/a", "#N/A", "NaN", "NaT", "-":
		return true
	}
	return false
}

// cellReader translates the cells of one table into values for a draft.
type cellReader struct {
	order, decimal *convention
	location       *time.Location
	warn           func(string)

	commaSeparated bool
	hasCurrency    bool // there is a column for it
	from1904       bool // serial dates count from 1904
}

func newCellReader(opts Options) *cellReader {
	return &cellReader{
		order: newConvention("--date-order", opts.DateOrder,
			[2]string{dayFirst: "dmy", monthFirst: "mdy"},
			[2]string{dayFirst: "the day first", monthFirst: "the month first"}),
		decimal: newConvention("--decimal", opts.Decimal,
			[2]string{decimalPoint: "point", decimalComma: "comma"},
			[2]string{decimalPoint: "a point as its decimal mark", decimalComma: "a comma as its decimal mark"}),
		location: opts.Location,
		warn:     opts.Warn,
	}
}

func textValue(text string) codec.Value   { return codec.Value{Form: codec.Text, Text: text} }
func numberValue(text string) codec.Value { return codec.Value{Form: codec.Number, Text: text} }

// read returns blank text for a missing value. Reading a cell again does no harm.
func (r *cellReader) read(col *column, c cell, row int) (codec.Value, error) {
	at := place{row, col.Name, c.text}
	switch {
	case col.attribute:
		return r.attribute(c, at)
	case !col.Required && (isNull(c.text) || c.text == "NA" && col.Type != codec.TextField):
		// Taken as text, one NULL would link every guest who has no phone.
		return textValue(""), nil
	case col.Type == codec.IntegerField, col.Type == codec.NumberField:
		return r.number(c, at)
	case col.Type == codec.DateField:
		return r.date(c, at)
	case col.Type == codec.TimeField:
		return r.instant(c, at)
	case strings.HasSuffix(col.Name, "_date"):
		return r.documentDate(c, at)
	case strings.Contains(c.text, "E+") && roundedDigits.MatchString(c.text):
		return codec.Value{}, errRounded
	}
	// A data frame turns a column of ids with a gap in it into 596.0.
	if digits, ok := strings.CutSuffix(c.text, ".0"); ok && isDigits(digits) {
		return textValue(digits), nil
	}
	return textValue(c.text), nil
}

// roundedDigits is what a spreadsheet leaves of a long id or phone number.
// Different ones come out the same, and would be linked.
var (
	roundedDigits = regexp.MustCompile(`^\d[.,]\d+E\+\d\d$`)
	errRounded    = errors.New("a spreadsheet has rounded its digits away: export again with the column formatted as text")
)

func (r *cellReader) number(c cell, at place) (codec.Value, error) {
	if c.number || isDigits(c.text) {
		return numberValue(c.text), nil
	}
	n := parseNumber(c.text)
	if n.hasCurrency && !r.hasCurrency {
		r.warn("currency signs are ignored and there is no currency column, so amounts are taken to be in the base currency")
	}
	switch {
	case n.valid() == [2]bool{}:
		return textValue(c.text), nil // for the draft to refuse
	case n.readings[decimalPoint] == n.readings[decimalComma]:
		return numberValue(n.readings[decimalPoint]), nil
	case r.impliesPoint(n, c):
		return numberValue(n.readings[decimalPoint]), r.decimal.observe(decimalPoint, at)
	}
	w, err := r.decimal.choose(n.valid(), at)
	return numberValue(n.readings[w]), err
}

// impliesPoint is true of 1.234 where commas separate the cells, unless the
// file has already shown that it writes decimal commas in quotes.
func (r *cellReader) impliesPoint(n number, c cell) bool {
	return r.commaSeparated && !r.decimal.settled && n.readings[decimalPoint] != "" && !strings.Contains(c.text, ",")
}

// attribute types a cell by its look. Nothing says that the column holds
// numbers, so a cell only hints at the decimal mark, and contradicts nothing.
func (r *cellReader) attribute(c cell, at place) (codec.Value, error) {
	if isTrue := strings.EqualFold(c.text, "true"); isTrue || strings.EqualFold(c.text, "false") {
		return codec.Value{Form: codec.Bool, Text: fmt.Sprint(isTrue)}, nil
	}
	if !looksLikeQuantity(c.text) {
		return textValue(c.text), nil
	}
	if c.number || isDigits(c.text) {
		return numberValue(c.text), nil
	}
	n := parseNumber(c.text)
	point, comma := n.readings[decimalPoint], n.readings[decimalComma]
	switch {
	case point == "" && comma == "":
		return textValue(c.text), nil
	case point == comma:
		return numberValue(point), nil
	case comma == "" || r.impliesPoint(n, c):
		r.decimal.hints[decimalPoint] = true
		return numberValue(point), nil
	case !r.decimal.settled:
		r.decimal.hints[decimalComma] = r.decimal.hints[decimalComma] || point == ""
		return codec.Value{}, &doubt{r.decimal, at}
	case n.readings[r.decimal.way] == "":
		return textValue(c.text), nil
	}
	return numberValue(n.readings[r.decimal.way]), nil
}

// date keeps the day and time as they are written, in no zone.
func (r *cellReader) date(c cell, at place) (codec.Value, error) {
	if len(c.text) == len(time.DateOnly) && !event.Date(c.text).Day().IsZero() {
		return textValue(c.text), nil
	}
	m, err := r.moment(c, at)
	return textValue(m.iso()), err
}

func (r *cellReader) instant(c cell, at place) (codec.Value, error) {
	if t, err := time.Parse(time.RFC3339, c.text); err == nil {
		return codec.Value{Form: codec.Time, Time: t}, nil
	}
	m, err := r.moment(c, at)
	return codec.Value{Form: codec.Time, Time: m.in(r.location)}, err
}

// documentDate reads a date of an identity document. The event takes any text
// there, so what is not a date stays as it is.
func (r *cellReader) documentDate(c cell, at place) (codec.Value, error) {
	if _, isUnix := parseUnix(c.text); isUnix {
		return textValue(c.text), nil
	}
	m, err := r.moment(c, at)
	if errors.Is(err, errNotDate) {
		return textValue(c.text), nil
	}
	// As in spreadsheets, someone born in '30 was born in 1930.
	if m.shortYear && m.wall.Year() >= 2030 && strings.HasSuffix(at.field, "birth_date") {
		m.wall = m.wall.AddDate(-100, 0, 0)
	}
	return textValue(m.iso()), err
}

var errNotDate = errors.New("must be a date, like 2026-03-01 or 2026-03-01T10:00:00Z")

func (r *cellReader) moment(c cell, at place) (moment, error) {
	if m, ok := parseSerial(c.text, r.from1904, c.number); ok {
		return m, nil
	}
	d := parseDate(c.text)
	if d.valid == [2]bool{} {
		if m, ok := parseUnix(c.text); ok {
			return m, nil
		}
		return moment{}, fmt.Errorf("%w, got %.40q", errNotDate, c.text)
	}
	if d.numeric && (d.readings[dayFirst].shortYear || d.readings[monthFirst].shortYear) {
		r.warn("dates such as 01/03/26 are read with the year last")
	}
	if d.readings[dayFirst] == d.readings[monthFirst] {
		return d.readings[dayFirst], nil
	}
	// Wherever dates are written with dots, the day comes first.
	if d.dotted {
		r.order.hints[dayFirst] = true
	} else {
		r.order.hints = [2]bool{true, true}
	}
	if r.order.hinted {
		r.warn("dates such as 01.03.2026 are read with the day first; if the month is first, give --date-order mdy")
	}
	w, err := r.order.choose(d.valid, at)
	return d.readings[w], err
}
