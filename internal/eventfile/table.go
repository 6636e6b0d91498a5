package eventfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"latchkey/internal/codec"
)

// maxHeld bounds, in bytes, the rows that wait for a convention to be settled.
const maxHeld = 512 << 20

// tableRow is a row of cells, or the reason why it could not be cut into any.
type tableRow struct {
	number int
	cells  []cell
	err    error
}

func (r tableRow) blank() bool { return r.err == nil && trimBlank(r.cells) == nil }

// footprint is roughly the memory that the row takes.
func (r tableRow) footprint() int {
	const perRow, perCell = 64, 24
	size := perRow
	for _, c := range r.cells {
		size += perCell + len(c.text)
	}
	return size
}

// grid is the rows below a header, in text or in a workbook. After the last,
// next returns io.EOF.
type grid interface {
	next() (tableRow, error)
}

// table turns a grid into events. A row with a cell that can be read two ways
// is held, with every row after it, until a later cell settles the matter.
type table struct {
	grid    grid
	header  tableRow
	kinds   []codec.Kind // those that the header has the columns for
	columns [len(kinds)][]column
	cells   *cellReader
	warn    func(string)

	held     []tableRow
	heldSize int
	doubt    *doubt // what held[0] waits for, or nil when that is not known
}

func newTable(header tableRow, g grid, cells *cellReader, opts Options) (rowReader, error) {
	t := &table{grid: g, header: header, cells: cells, warn: opts.Warn}
	for _, k := range kinds {
		if missingFields(k, headerKeys(header)) != nil {
			continue
		}
		columns, err := mapColumns(k, header)
		if err != nil {
			return nil, err
		}
		if k == codec.Reservation {
			warnOfLookalikes(columns, opts.Warn)
		}
		t.kinds, t.columns[k] = append(t.kinds, k), columns
		cells.hasCurrency = columnIndex(columns, "currency") >= 0
	}
	return t, nil
}

func (t *table) next() (Row, error) {
	for {
		if len(t.held) > 0 && (t.doubt == nil || t.doubt.convention.settled) {
			row, doubt, err := t.convert(t.held[0])
			if t.doubt = doubt; err != nil || doubt == nil {
				t.heldSize -= t.held[0].footprint()
				t.held[0], t.held = tableRow{}, t.held[1:]
				return row, err
			}
			continue
		}
		next, err := t.grid.next()
		switch {
		case len(t.held) > 0 && errors.Is(err, io.EOF):
			if !t.doubt.convention.settleByHints() {
				return Row{}, t.doubt.unsettled("nothing in the file says which")
			}
			continue
		case err != nil:
			return Row{}, err
		case next.blank() || t.repeatsHeader(next):
			continue
		}
		// A row that must wait its turn is converted too, for what it settles.
		row, doubt, err := t.convert(next)
		if err != nil || doubt == nil && len(t.held) == 0 {
			return row, err
		}
		t.held, t.doubt = append(t.held, next), cmp.Or(t.doubt, doubt)
		if t.heldSize += next.footprint(); t.heldSize > maxHeld {
			return Row{}, t.doubt.unsettled(fmt.Sprintf("the next %d rows do not say which", len(t.held)-1))
		}
	}
}

// repeatsHeader is true where two exports were joined.
func (t *table) repeatsHeader(row tableRow) bool {
	return slices.Equal(trimBlank(row.cells), trimBlank(t.header.cells))
}

// convert returns the row, or a doubt if it cannot be read yet, or an error if
// it contradicts the rows before it.
func (t *table) convert(in tableRow) (Row, *doubt, error) {
	row := Row{Number: in.number, Err: in.err}
	if in.err != nil {
		return row, nil, nil //nolint:nilerr // the row is refused, not the file
	}
	kind := t.kindOf(in.cells)
	columns, draft := t.columns[kind], codec.NewDraft(kind)
	var waiting *doubt
	for i, c := range in.cells {
		if c.text == "" {
			continue
		}
		if i >= len(columns) || columns[i].Name == "" {
			t.warn(fmt.Sprintf("column %d has no name, and is ignored", i+1))
			continue
		}
		value, err := t.cells.read(&columns[i], c, in.number)
		if err == nil {
			draft.Set(columns[i].Name, value)
		} else if d, ok := errors.AsType[*doubt](err); ok {
			waiting = cmp.Or(waiting, d)
		} else if errors.Is(err, errContradiction) {
			return row, nil, err
		} else if row.Err == nil {
			row.Err = fmt.Errorf("%s: %w", columns[i].Name, err)
		}
	}
	if row.Err == nil && waiting == nil {
		row.Event, row.Err = draft.Event()
	}
	return row, waiting, nil
}

func (t *table) kindOf(cells []cell) codec.Kind {
	if len(t.kinds) == 1 {
		return t.kinds[0]
	}
	kind, _ := likeliestKind(func(k codec.Kind, field string) bool {
		i := columnIndex(t.columns[k], field)
		return i < len(cells) && cells[i].text != "" && !isNull(cells[i].text)
	})
	return kind
}
