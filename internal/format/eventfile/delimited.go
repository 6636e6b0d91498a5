package eventfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"latchkey/internal/format/cell"
)

// separatorLine is how Excel is told a file's separator. It shows as no row.
var separatorLine = regexp.MustCompile(`(?i)^\s*"?sep=(.)"?[,;\s]*$`)

// delimited is the rows of a CSV or TSV file below its header.
type delimited struct {
	splitter splitter
	number   int // of the last row read
	named    int // the columns up to the last that has a name
	width    int // the cells in a row, trailing separators included; 0 before the first row
	header   int // the cells in the header
	warn     func(string)
}

func openDelimited(text *bufio.Reader, opts Options) (recordReader, error) {
	d, header, err := startDelimited(text, opts, headerSearch{sources: opts.Sources})
	if err != nil {
		return nil, err
	}
	return newTable(header, d, cell.Dialect{CommaSeparated: d.splitter.separator == ","}, opts)
}

// startDelimited reads up to the header, which it returns.
func startDelimited(text *bufio.Reader, opts Options, search headerSearch) (*delimited, tableRow, error) {
	d := &delimited{splitter: splitter{lines: &lines{in: text}}, warn: opts.Warn}
	separators := []string{",", ";", "\t", "|"}
	if first, err := d.splitter.lines.peek(0); err == nil {
		if m := separatorLine.FindStringSubmatch(first.text); m != nil {
			separators = m[1:]
			d.splitter.lines.drop(1)
		}
	}
	header, err := d.findHeader(separators, search)
	d.header, d.named = len(header.cells), len(trimBlank(header.cells))
	d.splitter.width = d.named
	return d, header, err
}

// findHeader also finds the separator: the one that turns a line into the
// names of fields. Counting separators would be misled by titles and by text.
func (d *delimited) findHeader(separators []string, search headerSearch) (tableRow, error) {
	for !search.exhausted() {
		d.number++
		var row tableRow
		for _, separator := range separators {
			d.splitter.separator = separator
			var used int
			var err error
			if row, used, err = d.splitter.split(0); errors.Is(err, io.EOF) {
				return row, search.failure()
			} else if err != nil {
				return row, err
			}
			row.number = d.number
			if search.accepts(row) {
				d.splitter.lines.drop(used)
				return row, nil
			}
		}
		search.pass(row)
		d.splitter.lines.drop(1)
	}
	return tableRow{}, search.failure()
}

func (d *delimited) next() (tableRow, error) {
	row, used, err := d.splitter.split(0)
	if err != nil {
		return row, err
	}
	d.number++
	row.number = d.number
	if row.err == nil && !row.blank() {
		if d.width == 0 {
			d.width = d.usualWidth(row)
		}
		if !d.fits(row.cells) {
			row.err = fmt.Errorf("must have %d cells like the header, got %d: look for a missing cell, or a separator in a cell without quotes",
				d.named, len(row.cells))
		}
	}
	d.splitter.lines.drop(used)
	return row, nil
}

// usualWidth allows for a trailing separator on the rows and not the header,
// or the reverse. One row cannot show that: it looks the same as a row that an
// unquoted separator has shifted, so the next few have a vote.
func (d *delimited) usualWidth(first tableRow) int {
	const voters = 20
	if len(first.cells) == d.header {
		return d.header
	}
	votes, width := map[int]int{}, d.header
	for i, line := 0, 0; i < voters; i++ {
		row, used, err := d.splitter.split(line)
		if err != nil {
			break
		}
		line += used
		if n := len(row.cells); n >= d.named && !row.blank() && len(trimBlank(row.cells)) <= d.named {
			if votes[n]++; votes[n] > votes[width] || n == d.header && votes[n] == votes[width] {
				width = n
			}
		}
	}
	if width > d.header {
		d.warn("the rows have more cells than the header; the extra ones are empty, and are taken for a trailing separator")
	}
	return width
}

// fits reports whether each cell is surely under its own header.
func (d *delimited) fits(cells []cell.Cell) bool {
	filled := len(trimBlank(cells))
	if len(cells) == d.width {
		return filled <= d.header
	}
	return len(cells) == d.named && filled == d.named
}

// trimBlank drops the empty cells at the end of a row.
func trimBlank(cells []cell.Cell) []cell.Cell {
	for i, c := range slices.Backward(cells) {
		if c.Text != "" {
			return cells[:i+1]
		}
	}
	return nil
}
