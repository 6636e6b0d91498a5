package xls

import (
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"
	"time"
)

// xmlBook reads SpreadsheetML 2003: Workbook, Worksheet, Table, Row, Cell, Data.
type xmlBook struct {
	tokens *xml.Decoder
	book   builder
	sheet  *grid    // nil outside a worksheet
	cell   position // of the current cell
	next   position // of the next row, and of the next cell in this row
}

// maxXMLDepth bounds the decoder's stack of open elements.
const maxXMLDepth = 64

func readSpreadsheetML(r io.Reader) (*Book, error) {
	x := xmlBook{tokens: xml.NewDecoder(r)}
	x.tokens.Strict = false // exporters that print their XML often leave & unescaped
	x.tokens.Entity = xml.HTMLEntity
	x.tokens.CharsetReader = func(_ string, converted io.Reader) (io.Reader, error) { return converted, nil }
	for depth := 0; ; {
		token, err := x.tokens.Token()
		if errors.Is(err, io.EOF) {
			return x.book.finish(false), nil
		} else if err != nil || depth > maxXMLDepth {
			return nil, x.malformed()
		}
		switch element := token.(type) {
		case xml.StartElement:
			consumed, err := x.start(element)
			if err != nil {
				return nil, err
			}
			if !consumed {
				depth++
			}
		case xml.EndElement:
			depth--
			if element.Name.Local == "Worksheet" {
				x.sheet = nil
			}
		}
	}
}

// start handles a start tag, and reports whether it read to the element's end.
func (x *xmlBook) start(element xml.StartElement) (consumed bool, err error) {
	if element.Name.Local == "Worksheet" {
		x.cell, x.next = position{}, position{}
		x.sheet, err = x.book.addSheet(attribute(element, "Name"), false)
		return false, err
	}
	if x.sheet == nil {
		return false, nil
	}
	switch element.Name.Local {
	case "Row":
		x.cell.row, x.next.row = place(element, x.next.row, "Span")
		x.next.column = 0
	case "Cell":
		x.cell.column, x.next.column = place(element, x.next.column, "MergeAcross")
	case "Comment": // it has a Data element of its own
		_, err := x.content()
		return true, err
	case "Visible":
		text, err := x.content()
		x.sheet.hidden = strings.Contains(text, "Hidden")
		return true, err
	case "Data":
		text, err := x.content()
		if err != nil {
			return true, err
		}
		return true, x.sheet.set(x.cell.row, x.cell.column, typedCell(attribute(element, "Type"), text))
	}
	return false, nil
}

// place returns the index of a row or cell, and of the one after it. An element
// may state its own index, from 1, and how many more places it covers.
func place(element xml.StartElement, index int, covers string) (at, next int) {
	if stated, err := strconv.ParseInt(attribute(element, "Index"), 10, 32); err == nil {
		index = int(stated) - 1
	}
	more, _ := strconv.ParseUint(attribute(element, covers), 10, 20) // absent means none
	return index, index + 1 + int(more)
}

// content returns the text up to the current element's end, that of rich text's inner elements included.
func (x *xmlBook) content() (string, error) {
	var text strings.Builder
	for depth := 1; depth > 0; {
		token, err := x.tokens.Token()
		if err != nil || depth > maxXMLDepth {
			return "", x.malformed()
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		case xml.CharData:
			text.Write(token)
		}
	}
	return text.String(), nil
}

func (x *xmlBook) malformed() error {
	line, _ := x.tokens.InputPos()
	return damaged("its XML is malformed at line %d", line)
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// typedCell keeps as text a value that is not of its stated type, for the reader of that column to judge.
func typedCell(kind, text string) Cell {
	value := strings.TrimSpace(text)
	switch kind {
	case "Number":
		const exactDigits = 15 // a float would change a longer id
		x, err := strconv.ParseFloat(value, 64)
		if err == nil && (len(value) <= exactDigits || strings.ContainsAny(value, ".eE")) {
			return numberCell(x, false)
		}
	case "Boolean":
		if b, err := strconv.ParseBool(value); err == nil {
			return boolCell(b)
		}
	case "DateTime":
		if t, err := time.Parse("2006-01-02T15:04:05", value); err == nil {
			return numberCell(serialOf(t), true)
		}
	}
	return textCell(text)
}

// serialOf counts days as Excel does, which takes 1900 for a leap year.
func serialOf(t time.Time) float64 {
	const unixEpoch, firstOfMarch1900, millisecondsADay = 25569, 61, 86_400_000
	serial := unixEpoch + float64(t.UnixMilli())/millisecondsADay
	if serial < firstOfMarch1900 {
		serial--
	}
	return serial
}
