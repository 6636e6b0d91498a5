package eventfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/envelope"
)

// Column is a column of a table, or a value of its records, whatever their shape.
type Column struct {
	Name string
	// Values are its first different ones, up to [MaxValues].
	Values []string
	// Filled counts its values. Repeats says that one of Values occurs more than once.
	Filled  int
	Repeats bool
	// InChange says that it is a column of a database's change records.
	InChange bool
}

const (
	// MaxValues is how many of a column's different values are kept.
	MaxValues = 50
	// maxColumns bounds the memory for records whose members' names never repeat.
	maxColumns = 1000
)

type columnSet struct {
	columns  []Column
	byName   map[string]int
	inChange bool // of the record at hand
}

func (s *columnSet) add(name, value string) {
	i, known := s.byName[name]
	if !known && (name == "" || len(s.columns) == maxColumns) {
		return
	} else if !known {
		i, s.byName[name], s.columns = len(s.columns), len(s.columns), append(s.columns, Column{Name: name})
	}
	c := &s.columns[i]
	if c.InChange = c.InChange || s.inChange; value == "" {
		return
	}
	c.Filled++
	if isFull := len(c.Values) == MaxValues; isFull && c.Repeats {
		return
	} else if slices.Contains(c.Values, value) {
		c.Repeats = true
	} else if !isFull {
		c.Values = append(c.Values, value)
	}
}

// Columns describes a file that no source need be able to read. It passes over
// the rows that are damaged, and stops where the file breaks off.
func Columns(content []byte, opts Options) ([]Column, error) {
	opts.Warn = func(string) {}
	set := &columnSet{byName: map[string]int{}}
	in, err := unzip(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	if startsWith(in, codec.ContainerMagic) {
		container, err := codec.NewContainer(in)
		for err == nil {
			err = set.addRecord(container.Next, true)
		}
		return set.columns, nil
	}
	if text, err := decodeText(in, opts); err == nil && isJSON(text) {
		objects := newJSONSplitter(text)
		objects.listLimit = maxReply
		for object, err := objects.next(); err == nil; object, err = objects.next() {
			records := [][]byte{object.data}
			if len(set.columns) == 0 && object.item == 0 {
				if items := listedRecords(object.data); items != nil {
					records = items
				}
			}
			for _, data := range records {
				_ = set.addRecord(codec.JSONPayload(data).Flatten, false)
			}
		}
		return set.columns, nil
	}
	err = set.addTable(content, opts)
	return set.columns, err
}

func (s *columnSet) addRecord(flatten func(codec.Visitor) error, avro bool) error {
	var record envelope.Record
	if err := record.Read(flatten, avro); err != nil || record.Op >= envelope.Truncated {
		return err
	}
	s.inChange = record.Op != envelope.Stated
	for i, path := range record.Paths {
		if c := record.Cells[i]; record.IsOwn(path) && c.Form != codec.Object && c.Form != codec.List {
			if record.Op == envelope.Deleted {
				c.Text = "" // A deleted row may have zeros for all but its key.
			}
			s.add(path[len(record.Root):], c.Text)
		}
	}
	return nil
}

// addTable takes for the header the first row with the most words, under any separator.
func (s *columnSet) addTable(content []byte, opts Options) error {
	var header []string
	most := 1
	_, _, err := openRecords(bytes.NewReader(content), opts, headerSearch{isHeader: func(cells []string) bool {
		if n := countWords(cells); n > most {
			header, most = cells, n
		}
		return false
	}})
	if header == nil {
		return err
	}
	rows, _, err := openRecords(bytes.NewReader(content), opts, headerSearch{isHeader: func(cells []string) bool { return slices.Equal(cells, header) }})
	for _, name := range header {
		s.add(name, "")
	}
	for err == nil {
		var row tableRow
		if row, err = rows.next(); err == nil && row.err == nil && !slices.Equal(row.texts(), header) {
			for i, c := range row.cells[:min(len(header), len(row.cells))] {
				s.add(header[i], c.Text)
				s.addMembers(header[i], c.Text)
			}
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// addMembers takes the values of a cell that holds a JSON object for columns.
func (s *columnSet) addMembers(column, text string) {
	if !strings.HasPrefix(text, "{") || strings.Contains(column, ".") || !json.Valid([]byte(text)) {
		return
	}
	_ = codec.JSONPayload([]byte(text)).Flatten(func(path string, v codec.Value) {
		if v.Form != codec.Object && v.Form != codec.List && v.Form != codec.Null {
			s.add(column+"."+path, v.Text)
		}
	})
}

// countWords counts a row's different cells that could name a column. A row with a number or a date has none.
func countWords(cells []string) int {
	words := map[string]bool{}
	for _, text := range cells {
		if cell.IsNumber(text) || cell.IsDate(text) {
			return 0
		} else if text != "" {
			words[text] = true
		}
	}
	return len(words)
}
