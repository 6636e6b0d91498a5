package eventfile

import (
	"errors"
	"io"
	"iter"
	"slices"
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
// that are not blank. The file is CSV, TSV or a workbook, read as [Read] would.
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
		texts[i] = c.Text
	}
	return texts
}

func openRecords(r io.Reader, opts Options, search headerSearch) (chosen grid, header tableRow, err error) {
	in, err := unzip(r)
	if err != nil {
		return nil, header, err
	}
	book, err := readWorkbook(in)
	if err != nil {
		return nil, header, err
	} else if book == nil {
		if in, err = decodeText(in, opts); err != nil {
			return nil, header, err
		}
		return startDelimited(in, opts, search)
	}
	sheets, err := book.candidates(opts.Sheet)
	if err != nil {
		return nil, header, err
	}
	// Of several sheets, reading only one would leave records out unseen.
	for _, s := range sheets {
		g, row, err := s.findHeader(new(search))
		switch {
		case err != nil:
			return nil, header, err
		case g != nil && chosen != nil:
			return nil, header, errors.New("more than one sheet has such a table: save each as a file of its own")
		case g != nil:
			chosen, header = g, row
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
