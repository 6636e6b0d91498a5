package eventfile

import (
	"io"
	"strconv"
	"strings"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/xls"
)

// readXLS reads what systems name .xls, which is held in memory.
func readXLS(r io.Reader) (*workbook, error) {
	data, err := io.ReadAll(io.LimitReader(r, xls.MaxSize+1))
	if err != nil {
		return nil, err
	}
	file, err := xls.Read(data)
	if err != nil {
		return nil, err
	}
	book := &workbook{from1904: file.From1904}
	for _, s := range file.Sheets {
		book.sheets = append(book.sheets, worksheet{s.Name, s.Hidden, func() (grid, error) { return &xlsSheet{s.Rows, file.From1904}, nil }})
	}
	return book, nil
}

type xlsSheet struct {
	rows     []xls.Row
	from1904 bool
}

func (s *xlsSheet) next() (tableRow, error) {
	if len(s.rows) == 0 {
		return tableRow{}, io.EOF
	}
	row := tableRow{number: s.rows[0].Number, cells: make([]cell.Cell, len(s.rows[0].Cells))}
	for i, c := range s.rows[0].Cells {
		switch {
		case c.Kind == xls.Date && c.Number >= 1 && c.Number <= lastSerial:
			row.cells[i].Text = cell.FromSerial(c.Number, s.from1904)
		case c.Kind == xls.Date, c.Kind == xls.Number:
			row.cells[i] = cell.Cell{Text: strconv.FormatFloat(c.Number, 'f', -1, 64), Form: codec.Number}
		default:
			row.cells[i].Text = strings.ReplaceAll(cell.Trim(c.Text), "\r\n", "\n")
		}
	}
	s.rows = s.rows[1:]
	return row.limited(), nil
}
