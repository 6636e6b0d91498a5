package eventfile

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// cellTypes reads the type and style of each cell of a worksheet. Streaming,
// excelize gives values only, so that TRUE looks like 1 and the number 1.234
// like the text; and it takes broken XML for the end of the sheet. Asking it
// for a cell's type would load the whole sheet as a tree.
type cellTypes struct {
	xml    *xml.Decoder
	number int
	row    []cellType
}

type cellType struct {
	kind  string // the t attribute
	style int
}

func openCellTypes(book *excelize.File, sheet string) (*cellTypes, error) {
	var id string
	for _, s := range book.WorkBook.Sheets.Sheet {
		if s.Name == sheet {
			id = s.ID
		}
	}
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		}
	}
	if err := xml.Unmarshal(workbookPart(book, "xl/_rels/workbook.xml.rels"), &links); err != nil {
		return nil, fmt.Errorf("list of sheets: %w", err)
	}
	for _, link := range links.Relationship {
		name, absolute := strings.CutPrefix(strings.ReplaceAll(link.Target, `\`, "/"), "/")
		if !absolute {
			name = path.Join("xl", name)
		}
		if data := workbookPart(book, name); link.ID == id && data != nil {
			decoder := xml.NewDecoder(bytes.NewReader(data))
			decoder.CharsetReader = book.CharsetReader
			return &cellTypes{xml: decoder}, nil
		}
	}
	return nil, fmt.Errorf("the sheet %q is missing", sheet)
}

func workbookPart(book *excelize.File, name string) []byte {
	part, _ := book.Pkg.Load(name)
	data, _ := part.([]byte)
	return data
}

// next returns the next row that the file has, or io.EOF. Its types are valid
// until the next call.
func (c *cellTypes) next() (number int, types []cellType, err error) {
	for {
		token, err := c.xml.Token()
		if err != nil {
			return 0, nil, err
		}
		switch element := token.(type) {
		case xml.StartElement:
			switch element.Name.Local {
			case "row":
				c.number, c.row = c.number+1, c.row[:0]
				if r := xmlAttribute(element, "r"); r != "" {
					c.number = atoi(r)
				}
			case "c":
				if err := c.addCell(element); err != nil {
					return 0, nil, err
				}
			}
		case xml.EndElement:
			switch element.Name.Local {
			case "row":
				return c.number, c.row, nil
			case "sheetData":
				return 0, nil, io.EOF
			}
		}
	}
}

func (c *cellTypes) addCell(element xml.StartElement) (err error) {
	column := len(c.row) + 1
	if name := xmlAttribute(element, "r"); name != "" {
		if column, _, err = excelize.CellNameToCoordinates(name); err != nil {
			return err
		}
	}
	for len(c.row) < column {
		c.row = append(c.row, cellType{})
	}
	c.row[column-1] = cellType{xmlAttribute(element, "t"), atoi(xmlAttribute(element, "s"))}
	return nil
}

// atoi gives 0 for what is no number, which is no row and the default style.
func atoi(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

func xmlAttribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
