package eventfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// sheet is the rows of one worksheet.
type sheet struct {
	book     *excelize.File
	values   *excelize.Rows
	types    *cellTypes
	from1904 bool
	number   int          // of the last row read
	isDate   map[int]bool // by style
}

func openSheet(book *excelize.File, name string, from1904 bool) (_ grid, err error) {
	defer recoverDamage(&err)
	values, err := book.Rows(name)
	if err != nil {
		return nil, damaged(err)
	}
	types, err := openCellTypes(book, name)
	if err != nil {
		return nil, damaged(err)
	}
	return &sheet{book: book, values: values, types: types, from1904: from1904, isDate: map[int]bool{}}, nil
}

func (s *sheet) next() (row tableRow, err error) {
	defer recoverDamage(&err)
	number, types, err := s.types.next()
	if errors.Is(err, io.EOF) {
		return row, err
	} else if err != nil {
		return row, damaged(err)
	}
	if number <= s.number || number > excelize.TotalRows {
		return row, damaged(fmt.Errorf("row %d follows row %d", number, s.number))
	}
	// excelize also returns the empty rows that the file leaves out.
	var values []string
	for ; s.number < number; s.number++ {
		if !s.values.Next() {
			return row, damaged(fmt.Errorf("row %d cannot be read", number))
		}
		if values, err = s.values.Columns(excelize.Options{RawCellValue: true}); err != nil {
			return row, damaged(err)
		}
	}
	row = tableRow{number: number, cells: make([]cell.Cell, len(values))}
	for i, value := range values {
		if row.cells[i].Text = cell.Trim(value); i < len(types) && value != "" {
			row.cells[i] = s.cell(row.cells[i].Text, types[i])
		}
	}
	return row.limited(), nil
}

// cell spells a raw value as a clean CSV file would. Its display format says
// whether a number is a date, and nothing more.
func (s *sheet) cell(raw string, t cellType) cell.Cell {
	switch t.kind {
	case "b":
		return cell.Cell{Text: strconv.FormatBool(raw == "1" || raw == "true")}
	case "", "n":
	default:
		return cell.Cell{Text: strings.ReplaceAll(raw, "\r\n", "\n")}
	}
	x, err := strconv.ParseFloat(raw, 64)
	switch {
	case err != nil:
		return cell.Cell{Text: raw}
	case x >= 1 && x <= lastSerial && s.showsDate(t.style):
		return cell.Cell{Text: cell.FromSerial(x, s.from1904)}
	case strings.Trim(raw, "0123456789") == "" || math.Abs(x) >= 1e15:
		return cell.Cell{Text: raw, Form: codec.Number}
	}
	return cell.Cell{Text: strconv.FormatFloat(x, 'f', -1, 64), Form: codec.Number}
}

// formatLiterals is the parts of a number format that are not its codes.
var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func (s *sheet) showsDate(style int) bool {
	isDate, known := s.isDate[style]
	if known {
		return isDate
	}
	if format, err := s.book.GetStyle(style); err == nil && format.CustomNumFmt != nil {
		isDate = strings.ContainsAny(formatLiterals.ReplaceAllString(*format.CustomNumFmt, ""), "dDyY")
	} else if err == nil {
		// The built-in date formats of ECMA-376, East Asian ones included.
		id := format.NumFmt
		isDate = 14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 31 || id == 36 || 50 <= id && id <= 58
	}
	s.isDate[style] = isDate
	return isDate
}
