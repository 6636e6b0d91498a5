package eventfile

import (
	"errors"
	"io"
	"iter"
	"slices"
	"time"
)

// ErrNoHeader is for a file in which [Records] finds none.
var ErrNoHeader = errors.New("found no header row")

// Record is a row of a table that holds something other than events.
type Record struct {
	Number int // as a spreadsheet shows it
	Cells  []string
	Err    error // why the row could not be cut into cells
}

// Records returns the first row that isHeader accepts, and then those below it
// that are not blank. The file is CSV, TSV or xlsx, read as [Read] would.
func Records(r io.Reader, encoding string, isHeader func(cells []string) bool) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		rows, header, err := openRecords(r, Options{Encoding: encoding, Warn: func(string) {}}, headerSearch{isHeader: isHeader})
		for row := header; err == nil; {
			isNew := row.number == header.number || !row.blank() && !slices.Equal(trimBlank(row.cells), trimBlank(header.cells))
			if isNew && !yield(Record{row.number, row.texts(), row.err}, nil) {
				return
			}
			row, err = rows.next()
		}
		if !errors.Is(err, io.EOF) {
			yield(Record{}, err)
		}
	}
}

func (r tableRow) texts() []string {
	texts := make([]string, len(r.cells))
	for i, c := range r.cells {
		texts[i] = c.text
	}
	return texts
}

func openRecords(r io.Reader, opts Options, search headerSearch) (_ grid, header tableRow, err error) {
	in, err := unzip(r)
	if err != nil {
		return nil, header, err
	}
	if !startsWith(in, zipMagic) {
		if in, err = decodeText(in, opts); err != nil {
			return nil, header, err
		}
		return startDelimited(in, opts, search)
	}
	defer recoverDamage(&err)
	book, err := unzipWorkbook(in)
	if err != nil {
		return nil, header, err
	}
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return nil, header, damaged(err)
	}
	// Of several sheets, reading only one would leave records out unseen.
	var chosen grid
	for _, name := range book.GetSheetList() {
		s, err := openSheet(book, name, properties.Date1904 != nil && *properties.Date1904)
		if err != nil {
			return nil, header, err
		}
		row, found, err := s.findHeader(new(search))
		switch {
		case err != nil:
			return nil, header, err
		case found && chosen != nil:
			return nil, header, errors.New("more than one sheet has such a table: save each as a file of its own")
		case found:
			chosen, header = s, row
		}
	}
	if chosen == nil {
		return nil, header, ErrNoHeader
	}
	return chosen, header, nil
}

// Text returns a file, which may be gzipped, as UTF-8 with \n line ends.
func Text(r io.Reader) (io.Reader, error) {
	in, err := unzip(r)
	if err != nil {
		return nil, err
	}
	return decodeText(in, Options{Warn: func(string) {}})
}

// Days returns each day that a cell may mean: with the day or the month first,
// and for a year of two digits, in the 1900s or the 2000s.
func Days(text string) (days []time.Time) {
	d := parseDate(text)
	for way, m := range d.readings {
		year, month, day := m.wall.Date()
		years := []int{year}
		if m.shortYear {
			years = []int{1900 + year%100, 2000 + year%100}
		}
		for _, year := range years {
			if t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC); d.valid[way] && !slices.Contains(days, t) {
				days = append(days, t)
			}
		}
	}
	return days
}
