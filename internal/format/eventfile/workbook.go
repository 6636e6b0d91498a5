package eventfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/xls"
)

// workbook is a spreadsheet's file, in any of its formats.
type workbook struct {
	sheets   []worksheet
	from1904 bool
}

type worksheet struct {
	name   string
	hidden bool
	open   func() (grid, error)
}

// lastSerial is 31 December 9999, as a spreadsheet counts days.
const lastSerial = 2958465

// readWorkbook returns nil, and has read nothing, if the file is no workbook.
func readWorkbook(in *bufio.Reader) (*workbook, error) {
	if startsWith(in, zipMagic) {
		return readXLSX(in)
	}
	// Only markup needs a long look, and text from a slow pipe must not wait for one.
	head, _ := in.Peek(sniffSize)
	if slices.Contains(head, '<') {
		head, _ = in.Peek(1024)
	}
	if xls.Is(head) {
		return readXLS(in)
	}
	return nil, nil
}

// openTable reads the sheet that is named, or else the first that has a header.
func (b *workbook) openTable(opts Options) (rows recordReader, err error) {
	sheets, err := b.candidates(opts.Sheet)
	if err != nil {
		return nil, err
	}
	var nearest headerSearch
	var chosen, nearestName string
	for _, s := range sheets {
		search := headerSearch{sources: opts.Sources}
		g, header, err := s.findHeader(&search)
		switch {
		case err != nil:
			return nil, err
		case g != nil && rows != nil:
			opts.Warn(fmt.Sprintf("only the sheet %q is read; %q has events too: give --sheet to read it", chosen, s.name))
		case g != nil:
			chosen = s.name
			if rows, err = newTable(header, g, cell.Dialect{From1904: b.from1904}, opts); err != nil {
				return nil, fmt.Errorf("sheet %q: %w", s.name, err)
			}
		case nearest.passed == 0 || search.share() > nearest.share():
			nearest, nearestName = search, s.name
		}
	}
	if rows == nil {
		return nil, fmt.Errorf("sheet %q: %w", nearestName, nearest.failure())
	}
	return rows, nil
}

// candidates puts hidden sheets last: they are often old copies.
func (b *workbook) candidates(wanted string) ([]worksheet, error) {
	var visible, hidden []worksheet
	var names []string
	for _, s := range b.sheets {
		if wanted != "" && strings.EqualFold(cell.Trim(s.name), cell.Trim(wanted)) {
			return []worksheet{s}, nil
		}
		if names = append(names, s.name); s.hidden {
			hidden = append(hidden, s)
		} else {
			visible = append(visible, s)
		}
	}
	if wanted != "" {
		return nil, fmt.Errorf("--sheet: the workbook has no sheet %q, only %q", wanted, names)
	}
	return slices.Concat(visible, hidden), nil
}

// findHeader returns the rows below the header, or nil if the sheet has none.
func (s worksheet) findHeader(search *headerSearch) (grid, tableRow, error) {
	g, err := s.open()
	for err == nil && !search.exhausted() {
		var row tableRow
		if row, err = g.next(); err == nil && search.accepts(row) {
			return g, row, nil
		}
		search.pass(row)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return nil, tableRow{}, err
}

// limited refuses a workbook's row that is too large for an event.
func (r tableRow) limited() tableRow {
	size := 0
	for _, c := range r.cells {
		size += len(c.Text)
	}
	if size > event.MaxSize {
		return tableRow{number: r.number, err: codec.TooLarge(size)}
	}
	return r
}
