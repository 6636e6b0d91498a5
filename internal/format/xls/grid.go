package xls

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	maxSheets  = 1024
	maxRows    = 1 << 20
	maxColumns = 1 << 14
	maxCells   = 8_000_000
)

var (
	errTooManySheets = fmt.Errorf("the workbook is over the limit of %d sheets", maxSheets)
	errTooManyCells  = fmt.Errorf("the workbook is over the limit of %d million cells: save it as CSV", maxCells/1_000_000)
)

// builder collects a book's cells, which may come in any order, and holds the
// book to the limits. Without them a few bytes could ask for a row's worth of memory.
type builder struct {
	grids []*grid
	cells int
}

// grid is one sheet under construction.
type grid struct {
	book   *builder
	name   string
	hidden bool
	rows   map[int][]Cell
}

func (b *builder) addSheet(name string, hidden bool) (*grid, error) {
	if len(b.grids) == maxSheets {
		return nil, errTooManySheets
	}
	g := &grid{book: b, name: name, hidden: hidden, rows: map[int][]Cell{}}
	b.grids = append(b.grids, g)
	return g, nil
}

// spend counts cells against the limit.
func (b *builder) spend(cells int) error {
	b.cells += cells
	if b.cells > maxCells {
		return errTooManyCells
	}
	return nil
}

// set stores a cell. Rows and columns count from 0.
func (g *grid) set(row, column int, c Cell) error {
	if c == (Cell{}) {
		return nil
	}
	if row < 0 || row >= maxRows || column < 0 || column >= maxColumns {
		return fmt.Errorf("sheet %q: row %d, column %d is outside the limit of %d rows and %d columns",
			g.name, row+1, column+1, maxRows, maxColumns)
	}
	cells := g.rows[row]
	if more := column + 1 - len(cells); more > 0 {
		if err := g.book.spend(more); err != nil {
			return err
		}
		cells = append(cells, make([]Cell, more)...)
		g.rows[row] = cells
	}
	cells[column] = c
	return nil
}

func (b *builder) finish(from1904 bool) *Book {
	book := &Book{From1904: from1904}
	for _, g := range b.grids {
		sheet := Sheet{Name: g.name, Hidden: g.hidden}
		for _, row := range slices.Sorted(maps.Keys(g.rows)) {
			sheet.Rows = append(sheet.Rows, Row{Number: row + 1, Cells: g.rows[row]})
		}
		book.Sheets = append(book.Sheets, sheet)
	}
	return book
}

func textCell(text string) Cell {
	return Cell{Text: strings.ReplaceAll(text, "\r\n", "\n")}
}

func boolCell(value bool) Cell {
	return Cell{Kind: Bool, Text: strconv.FormatBool(value)}
}

func numberCell(x float64, showsDate bool) Cell {
	const afterLastSerial = 2958466 // 1 January 10000
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return Cell{Text: "#NUM!"}
	case showsDate && x >= 1 && x < afterLastSerial:
		return Cell{Kind: Date, Number: x}
	}
	return Cell{Kind: Number, Number: x}
}
