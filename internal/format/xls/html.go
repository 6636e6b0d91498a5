package xls

import (
	"errors"
	"io"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// page reads an HTML file's tables, token by token. Every cell is text, as the page shows it.
type page struct {
	book builder
	open []*htmlTable // the innermost is last
}

type htmlTable struct {
	cells       *grid
	row, column int   // of the next cell
	inRow       bool  // whether the row has begun
	freeFrom    []int // for each column, the first row that no cell above spans

	cell *position // the open cell; nil between cells
	text strings.Builder
}

func readHTML(r io.Reader) (*Book, error) {
	var p page
	tokens := html.NewTokenizer(r)
	for {
		var err error
		switch tokens.Next() {
		case html.ErrorToken: // the input is in memory, so this is its end
			return p.finish()
		case html.StartTagToken, html.SelfClosingTagToken:
			tag := tokens.Token()
			if tag.DataAtom == atom.Script || tag.DataAtom == atom.Style {
				tokens.Next() // its content
			}
			err = p.start(tag)
		case html.EndTagToken:
			err = p.end(tokens.Token().DataAtom)
		case html.TextToken:
			// Only tags break a line.
			p.write(strings.ReplaceAll(string(tokens.Text()), "\n", " "))
		}
		if err != nil {
			return nil, err
		}
	}
}

func (p *page) finish() (*Book, error) {
	if len(p.open) > 0 {
		return nil, damaged("it ends inside a table")
	}
	book := p.book.finish(false)
	for _, sheet := range book.Sheets {
		if len(sheet.Rows) > 0 {
			return book, nil
		}
	}
	return nil, errors.New("the file is a web page with no table in it: download the export again, or save it as xlsx or CSV")
}

func (p *page) start(tag html.Token) error {
	if tag.DataAtom == atom.Table {
		cells, err := p.book.addSheet("Table "+strconv.Itoa(len(p.book.grids)+1), false)
		p.open = append(p.open, &htmlTable{cells: cells})
		return err
	}
	if len(p.open) == 0 {
		return nil
	}
	table := p.open[len(p.open)-1]
	switch tag.DataAtom {
	case atom.Tr:
		err := table.endRow()
		table.inRow = true
		return err
	case atom.Td, atom.Th:
		return table.startCell(span(tag, "rowspan", maxRows), span(tag, "colspan", maxColumns))
	case atom.Br, atom.P, atom.Div, atom.Li:
		p.write("\n")
	}
	return nil
}

func (p *page) end(tag atom.Atom) error {
	if len(p.open) == 0 {
		return nil
	}
	table := p.open[len(p.open)-1]
	switch tag {
	case atom.Td, atom.Th:
		return table.endCell()
	case atom.Tr:
		return table.endRow()
	case atom.Table:
		p.open = p.open[:len(p.open)-1]
		return table.endRow()
	}
	return nil
}

func (p *page) write(text string) {
	if len(p.open) > 0 && p.open[len(p.open)-1].cell != nil {
		p.open[len(p.open)-1].text.WriteString(text)
	}
}

func span(tag html.Token, name string, limit int) int {
	for _, attribute := range tag.Attr {
		if attribute.Key == name {
			n, _ := strconv.Atoi(strings.TrimSpace(attribute.Val)) // as in a browser, nonsense means 1
			return min(max(n, 1), limit)
		}
	}
	return 1
}

// startCell also ends the cell before it, since HTML lets end tags be left out.
func (t *htmlTable) startCell(rows, columns int) error {
	if err := t.endCell(); err != nil {
		return err
	}
	t.inRow = true
	first := t.column
	for t.column < len(t.freeFrom) && t.freeFrom[t.column] > t.row {
		t.column++
	}
	t.cell = &position{row: t.row, column: t.column}
	// Spanned cells hold no value, but take time, so they count against the limit too.
	if err := t.cells.book.spend(t.column - first + columns - 1); err != nil {
		return err
	}
	for ; columns > 0 && t.column < maxColumns; columns-- {
		if t.column == len(t.freeFrom) {
			t.freeFrom = append(t.freeFrom, 0)
		}
		t.freeFrom[t.column] = t.row + rows
		t.column++
	}
	return nil
}

func (t *htmlTable) endCell() error {
	at := t.cell
	if at == nil {
		return nil
	}
	var lines []string
	for line := range strings.Lines(t.text.String()) {
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	t.cell = nil
	t.text.Reset()
	return t.cells.set(at.row, at.column, Cell{Text: strings.Join(lines, "\n")})
}

func (t *htmlTable) endRow() error {
	err := t.endCell()
	if t.inRow {
		t.row, t.column, t.inRow = t.row+1, 0, false
	}
	return err
}
