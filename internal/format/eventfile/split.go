package eventfile

import (
	"errors"
	"io"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

var errStrayQuote = errors.New(`a cell opens with a quote (") that does not close at its end; inside a quoted cell, write a quote twice`)

// splitter cuts one row of delimited text into cells, as RFC 4180 does.
//
// It stands in for encoding/csv, which cannot go back to the lines that an
// unclosed quote has swallowed, holds a line of any length, and refuses spaces
// after a closing quote.
type splitter struct {
	lines     *lines
	separator string
	width     int // the cells in a whole row, or 0 before the header is known

	start, used, size int // the row's first line, counted from the next one; its lines; their bytes
}

// split reads the row that starts at the given line ahead, without consuming
// it. A refused row is always one line long, so that the lines after it are
// read afresh.
func (s *splitter) split(start int) (row tableRow, used int, err error) {
	first, err := s.lines.peek(start)
	if err != nil {
		return row, 0, err
	}
	if first.size > event.MaxSize {
		return tableRow{err: codec.TooLarge(first.size)}, 1, nil
	}
	s.start, s.used, s.size = start, 1, first.size
	row.cells = make([]cell.Cell, 0, s.width)
	for rest, more := first.text, true; more; {
		var text string
		if quoted, ok := s.cutQuote(rest); ok {
			var after string
			text, rest, err = s.unquote(quoted)
			after, rest, more = strings.Cut(rest, s.separator)
			if err == nil && (cell.Trim(after) != "" || s.used > 1 && s.width > 0 && len(row.cells) > s.width) {
				err = errStrayQuote
			}
		} else {
			text, rest, more = strings.Cut(rest, s.separator)
		}
		if errors.Is(err, errStrayQuote) {
			return tableRow{err: err}, 1, nil
		} else if err != nil {
			return row, 0, err
		}
		row.cells = append(row.cells, cell.Cell{Text: cell.Trim(text)})
	}
	if s.used > 1 && s.swallowsRows(len(row.cells)) {
		return tableRow{err: errStrayQuote}, 1, nil
	}
	return row, s.used, nil
}

// cutQuote returns what follows a cell's opening quote, if it has one. Exports
// write ="007" to keep a spreadsheet from dropping the zeros.
func (s *splitter) cutQuote(text string) (string, bool) {
	if text != "" && text[0] > '=' && text[0] < 0x80 {
		return "", false
	}
	text = strings.TrimLeftFunc(text, func(r rune) bool { return cell.IsSpace(r) && string(r) != s.separator })
	return strings.CutPrefix(strings.TrimPrefix(text, "="), `"`)
}

// unquote reads up to the closing quote, into later lines if need be.
func (s *splitter) unquote(text string) (content, rest string, err error) {
	var b strings.Builder
	for {
		before, after, found := strings.Cut(text, `"`)
		if found && b.Len() == 0 && !strings.HasPrefix(after, `"`) {
			return before, after, nil
		}
		b.WriteString(before)
		switch {
		case found && strings.HasPrefix(after, `"`):
			b.WriteByte('"')
			text = after[1:]
		case found:
			return b.String(), after, nil
		default:
			next, err := s.lines.peek(s.start + s.used)
			s.used, s.size = s.used+1, s.size+1+next.size
			if errors.Is(err, io.EOF) || s.size > event.MaxSize {
				return "", "", errStrayQuote
			} else if err != nil {
				return "", "", err
			}
			b.WriteByte('\n')
			text = next.text
		}
	}
}

// swallowsRows tells two stray quotes from a cell with line breaks. The lines
// of a true row share its separators between them; here the first line and
// another each have enough for a row of their own.
func (s *splitter) swallowsRows(cells int) bool {
	if s.width == 0 {
		return false
	}
	whole := func(i int) bool {
		return strings.Count(s.lines.ahead[s.start+i].text, s.separator) >= s.width-1
	}
	for i := 1; i < s.used; i++ {
		if whole(i) && (whole(0) || cells < s.width || cells > s.width+1) {
			return true
		}
	}
	return false
}
