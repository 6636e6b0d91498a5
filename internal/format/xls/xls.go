// Package xls reads the files that systems name .xls: Excel's binary workbooks
// (BIFF8 of Excel 97-2003, and BIFF5 of Excel 95), HTML tables, and
// SpreadsheetML 2003. It gives each cell's value and type, and no formatting.
//
// A file may have up to MaxSize bytes, 1,024 sheets, 16,384 columns and 8
// million cells, counting the empty cells to the left of a value.
package xls

import (
	"bytes"
	"errors"
	"fmt"
)

// MaxSize is the size in bytes of the largest file that Read accepts.
const MaxSize = 64 << 20

// Kind is the type of a cell's value.
type Kind uint8

const (
	// Text has its value in Cell.Text. A formula's error, such as #N/A, is text.
	Text Kind = iota
	// Number has its value in Cell.Number.
	Number
	// Date is a number that the sheet shows as a date. Cell.Number has Excel's
	// serial: days since the start of 1900, or of 1904 if Book.From1904 is set.
	Date
	// Bool has "true" or "false" in Cell.Text.
	Bool
)

// Cell is one value. The zero Cell is empty.
type Cell struct {
	Kind   Kind
	Text   string
	Number float64
}

// Row has the cells from the first column to the last one with a value.
type Row struct {
	Number int // as a spreadsheet shows it, from 1
	Cells  []Cell
}

// Sheet has the rows that are not empty, in order.
type Sheet struct {
	Name   string
	Hidden bool
	Rows   []Row
}

// Book is a workbook's sheets, in order. Each table of an HTML file is a sheet.
type Book struct {
	From1904 bool
	Sheets   []Sheet
}

var errPassword = errors.New("the workbook is protected by a password: save a copy without one")

// Is reports whether a file is one for Read, given its first 1,024 bytes or all of it.
func Is(head []byte) bool {
	return isCompound(head) || isBIFF(head) || markupOf(head) != notMarkup
}

// Read parses a whole file. The book has at least one sheet.
func Read(data []byte) (*Book, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("the workbook is over the limit of %d MiB: save it as CSV", MaxSize>>20)
	}
	book, err := parse(data)
	if err != nil {
		return nil, err
	}
	if len(book.Sheets) == 0 {
		return nil, errors.New("the workbook has no worksheet")
	}
	return book, nil
}

func parse(data []byte) (*Book, error) {
	switch {
	case isCompound(data):
		stream, err := workbookStream(data)
		if err != nil {
			return nil, err
		}
		return readBIFF(stream)
	case isBIFF(data):
		return readBIFF(data)
	case markupOf(data) == notMarkup:
		return nil, errors.New("the file is not an xls workbook")
	}
	text, err := markupToUTF8(data)
	if err != nil {
		return nil, err
	}
	if markupOf(data) == spreadsheetML {
		return readSpreadsheetML(bytes.NewReader(text))
	}
	return readHTML(bytes.NewReader(text))
}

// damaged never quotes a cell, which could hold a guest's data.
func damaged(format string, args ...any) error {
	return errors.New("the workbook is damaged or truncated: " + fmt.Sprintf(format, args...))
}
