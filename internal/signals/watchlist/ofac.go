package watchlist

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"latchkey/internal/format/eventfile"
)

// OFAC's files have no header, and are told apart by their number of columns.
// The first is the entry's number in each.
const (
	mainColumns    = 12 // sdn.csv, cons_prim.csv: name, type, programs, title, six for vessels, remarks
	addressColumns = 6  // add.csv: number, street, city, country, remarks
	aliasColumns   = 5  // alt.csv: number, type, name, remarks
	commentColumns = 2  // sdn_comments.csv: the remarks past 1,000 characters

	maxLineSize = 1 << 20
)

var (
	errNotOFAC = errors.New("this is none of OFAC's sdn.csv, alt.csv, add.csv and sdn_comments.csv, or their cons_ forms, as published; a list with a header goes under file")

	remarkedBirth = regexp.MustCompile(`(?:^|; )(?:alt\. )?DOB ([^;]+)`)
	remarkedAlias = regexp.MustCompile(`\b[afn]\.k\.a\. '([^;]+)'(?:;|\.?$)`)
)

// OFAC joins the legacy CSV files of one of OFAC's lists, which it takes in any order.
type OFAC struct {
	rows map[int][][]string // by their number of columns
}

// Read takes one file.
func (o *OFAC) Read(r io.Reader) error {
	text, err := eventfile.Text(r)
	if err != nil {
		return err
	}
	rows, err := ofacRows(text)
	if err != nil {
		return err
	}
	width := len(rows[0])
	if o.rows[width] != nil {
		return errors.New("an earlier file has the same columns; the SDN list and the consolidated one each need an entry of their own under watchlists")
	} else if o.rows == nil {
		o.rows = map[int][][]string{}
	}
	o.rows[width] = rows
	return nil
}

// ofacRows reads a line at a time, as OFAC does not always double a quote within a cell.
func ofacRows(text io.Reader) (rows [][]string, err error) {
	lines, buffer := bufio.NewScanner(text), bufio.NewReader(nil)
	lines.Buffer(nil, maxLineSize)
	number, size, last := 0, 0, ""
	for lines.Scan() {
		number++
		line := strings.TrimSpace(lines.Text())
		if size += len(line) + 1; size > MaxFileSize || len(rows) >= maxEntries {
			return nil, errTooLarge
		} else if line == "" {
			continue
		}
		buffer.Reset(strings.NewReader(line))
		reader := csv.NewReader(buffer)
		reader.LazyQuotes = true
		cells, err := reader.Read()
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", number, err)
		}
		for i, cell := range cells {
			if cells[i] = strings.TrimSpace(cell); cells[i] == "-0-" {
				cells[i] = ""
			}
		}
		if len(rows) > 0 && len(rows[0]) == commentColumns {
			cells = []string{cells[0], strings.Join(cells[1:], ",")}
		}
		switch fault := ofacFault(cells); {
		case len(rows) == 0 && fault != "":
			return nil, errNotOFAC
		case len(rows) > 0 && len(cells) != len(rows[0]):
			return nil, fmt.Errorf("row %d: must have %d cells, got %d; if the file was cut short, download it again", number, len(rows[0]), len(cells))
		case fault != "":
			return nil, fmt.Errorf("row %d: %s", number, fault)
		}
		rows, last = append(rows, cells), line
	}
	switch {
	case errors.Is(lines.Err(), bufio.ErrTooLong):
		return nil, fmt.Errorf("row %d: is over the limit of %d MiB", number+1, maxLineSize>>20)
	case lines.Err() != nil:
		return nil, lines.Err()
	case len(rows) == 0:
		return nil, errNoEntries
	case strings.Count(last, `"`)%2 == 1 && !strings.HasSuffix(last, `"`):
		return nil, fmt.Errorf("row %d: ends within a cell; the file was cut short, so download it again", number)
	}
	return rows, nil
}

func ofacFault(cells []string) string {
	switch n := len(cells); {
	case !slices.Contains([]int{mainColumns, addressColumns, aliasColumns, commentColumns}, n):
		return "has another number of cells"
	case !isNumber(cells[0]) || (n == addressColumns || n == aliasColumns) && !isNumber(cells[1]):
		return "must start with its numbers"
	case n == mainColumns && !hasLetters(cells[1]), n == aliasColumns && cells[3] == "":
		return "has no name"
	case n == mainColumns && !slices.Contains([]Type{"", Individual, Entity, Vessel, Aircraft}, Type(strings.ToLower(cells[2]))):
		return "the type must be individual, vessel, aircraft or -0-"
	}
	return ""
}

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// Entries returns what the files say together.
func (o *OFAC) Entries() ([]Entry, error) {
	if o.rows[mainColumns] == nil {
		return nil, errors.New("needs the main file, sdn.csv or cons_prim.csv")
	}
	entries, byID := make([]Entry, len(o.rows[mainColumns])), map[string]*Entry{}
	for i, row := range o.rows[mainColumns] {
		entries[i] = Entry{ID: row[0], Name: row[1], Type: cmp.Or(Type(strings.ToLower(row[2])), Entity), Remarks: row[11]}
		if row[3] != "" {
			entries[i].Programs = strings.Split(strings.Trim(row[3], "[]"), "] [")
		}
		if row[4] != "" {
			entries[i].Details = []Detail{{"title", row[4]}}
		}
		byID[row[0]] = &entries[i]
	}
	for _, width := range []int{aliasColumns, addressColumns, commentColumns} {
		joined := len(o.rows[width]) == 0
		for _, row := range o.rows[width] {
			if e := byID[row[0]]; e != nil {
				e.join(row)
				joined = true
			}
		}
		if !joined {
			return nil, fmt.Errorf("the file with %d columns is about none of the main file's entries: sdn.csv goes with alt.csv, and cons_prim.csv with cons_alt.csv", width)
		}
	}
	for i := range entries {
		if entries[i].readRemarks(); len(entries[i].Aliases)+len(entries[i].WeakAliases) > maxAliases {
			return nil, fmt.Errorf("entry %s is over the limit of %d aliases", entries[i].ID, maxAliases)
		}
	}
	return entries, nil
}

func (e *Entry) join(row []string) {
	switch len(row) {
	case aliasColumns:
		e.Aliases = append(e.Aliases, row[3])
	case commentColumns:
		e.Remarks += row[1]
	case addressColumns:
		if parts := slices.DeleteFunc(slices.Clone(row[2:5]), func(part string) bool { return part == "" }); len(parts) > 0 {
			e.Addresses = append(e.Addresses, strings.Join(parts, ", "))
		}
	}
}

// readRemarks lets no birth date rule the entry out if one of them cannot be read.
func (e *Entry) readRemarks() {
	for _, m := range remarkedAlias.FindAllStringSubmatch(e.Remarks, -1) {
		e.WeakAliases = append(e.WeakAliases, m[1])
	}
	understood := true
	for _, m := range remarkedBirth.FindAllStringSubmatch(e.Remarks, -1) {
		text := strings.TrimSuffix(m[1], ".")
		born, err := ParseBirth(text)
		e.BirthDates, e.born, understood = append(e.BirthDates, text), append(e.born, born...), understood && err == nil
	}
	if !understood {
		e.born = nil
	}
}
