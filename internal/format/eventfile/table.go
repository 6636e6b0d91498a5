package eventfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/mapping"
)

// maxHeld bounds, in bytes, the rows that wait for a convention to be settled.
const maxHeld = 512 << 20

// tableRow is a row of cells, or the reason why it could not be cut into any.
type tableRow struct {
	number int
	cells  []cell.Cell
	err    error
}

func (r tableRow) blank() bool { return r.err == nil && trimBlank(r.cells) == nil }

// footprint is roughly the memory that the row takes.
func (r tableRow) footprint() int {
	const perRow, perCell = 64, 24
	size := perRow
	for _, c := range r.cells {
		size += perCell + len(c.Text)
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
	grid   grid
	header tableRow
	plan   *mapping.Plan

	held     []tableRow
	heldSize int
	doubt    *cell.Doubt // what held[0] waits for, or nil when that is not known
}

func newTable(header tableRow, g grid, dialect cell.Dialect, opts Options) (recordReader, error) {
	names := mapping.TableHeader(header.texts())
	plan, err := opts.Sources.Plan(names, opts.cells(), dialect)
	if err != nil {
		return nil, fmt.Errorf("the header in row %d %w", header.number, err)
	}
	if opts.OnPlan != nil {
		opts.OnPlan(plan)
	}
	return &table{grid: g, header: header, plan: plan}, nil
}

func (t *table) next() (record, error) {
	for {
		if len(t.held) > 0 && (t.doubt == nil || t.doubt.Settled()) {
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
			if !t.doubt.SettleByHints() {
				return record{}, t.doubt.Unsettled("nothing in the file says which")
			}
			continue
		case err != nil:
			return record{}, err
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
			return record{}, t.doubt.Unsettled(fmt.Sprintf("the next %d rows do not say which", len(t.held)-1))
		}
	}
}

// repeatsHeader is true where two exports were joined.
func (t *table) repeatsHeader(row tableRow) bool {
	return slices.Equal(trimBlank(row.cells), trimBlank(t.header.cells))
}

// convert returns the row's events, or a doubt if it cannot be read yet, or an
// error if it contradicts the rows before it.
func (t *table) convert(in tableRow) (record, *cell.Doubt, error) {
	out := record{number: in.number, source: t.plan.Source(), err: in.err}
	if in.err == nil {
		out.events, out.err = t.plan.Events(in.cells, in.number)
	}
	if errors.Is(out.err, cell.ErrContradiction) {
		return record{}, nil, out.err
	}
	doubt, _ := errors.AsType[*cell.Doubt](out.err)
	return out, doubt, nil
}
