package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/envelope"
)

// Reader makes events of JSON, Avro or Protobuf records, each by itself. It is for one goroutine.
type Reader struct {
	choice Choice
	// only is set if every record is the one source's, whether or not it fits.
	only *Source
	opts Options
	// OnPlan, unless it is nil, is told of each layout of records when it is first met.
	OnPlan func(*Plan)

	record envelope.Record
	// Records of one layout share a plan. The last is mostly the next one's too.
	layouts map[string]*layout
	last    *layout
	// absent counts, for each source, what has not been seen in any of its records.
	absent map[*Source]*absence
}

type layout struct {
	paths []string
	root  string
	plan  *Plan
	err   error
}

// absence is the columns that a source maps and that none of its records has had.
type absence struct {
	columns []string
	records int
}

const (
	// maxLayouts bounds the memory for records whose members' names never repeat.
	maxLayouts = 512
	// patience is how many records a mapped field may be absent from before that is reported.
	patience = 100
	// maxWarnings is how many different things one reader says.
	maxWarnings = 200
)

// NewReader returns a reader that takes every record for one source's.
func NewReader(s *Source, opts Options) *Reader {
	r := Choice{}.NewReader(opts)
	r.only = s
	return r
}

// NewReader returns a reader that recognises the source of each record.
func (c Choice) NewReader(opts Options) *Reader {
	opts.Warn = Once(opts.Warn)
	return &Reader{choice: c, opts: opts, layouts: map[string]*layout{}, absent: map[*Source]*absence{}}
}

// Once returns a function that passes each different warning on once. warn may be nil.
func Once(warn func(string)) func(string) {
	said := map[string]bool{}
	return func(warning string) {
		if warn != nil && !said[warning] && len(said) < maxWarnings {
			said[warning] = true
			warn(warning)
		}
	}
}

// JSON returns the normalized events of one JSON object, as [Reader.Read] does.
func (r *Reader) JSON(object []byte) ([]event.Event, error) {
	return r.Read(Input{Flatten: codec.JSONPayload(object).Flatten})
}

// Input is one record, and what is known of it from outside.
type Input struct {
	// Flatten visits its values as [codec.Payload.Flatten] does.
	Flatten func(codec.Visitor) error
	IsAvro  bool
	// Number is its place in its file, or 0.
	Number int
	// Carrier is what a Kafka record's headers say. The record's own envelope holds over it.
	Carrier envelope.Change
}

// Read returns a record's normalized events: none for a tombstone, or a record
// that its source passes over. With an error there may still be some, if only
// one of several was refused.
func (r *Reader) Read(in Input) ([]event.Event, error) {
	record := &r.record
	if err := record.Read(in.Flatten, in.IsAvro); err != nil {
		return nil, err
	}
	change := &record.Change
	change.Op, change.At, change.ID = cmp.Or(change.Op, in.Carrier.Op), cmp.Or(change.At, in.Carrier.At), cmp.Or(change.ID, in.Carrier.ID)
	switch change.Op {
	case envelope.Truncated:
		r.opts.Warn("a table was truncated; that cancels no reservation")
		return nil, nil
	case envelope.Nothing:
		return nil, nil
	}
	l := r.layoutOf(record, change.Op)
	if l.err != nil {
		return nil, l.err
	}
	r.countAbsence(l.plan.Source())
	return l.plan.record(record.Cells, in.Number, *change)
}

// WasNothing reports whether the last record was a tombstone or the like, and not a row.
func (r *Reader) WasNothing() bool { return r.record.Op >= envelope.Truncated }

// LastSource returns the source that read the last row, or nil.
func (r *Reader) LastSource() *Source {
	if r.last == nil || r.last.plan == nil {
		return nil
	}
	return r.last.plan.Source()
}

// WasDeleted reports whether the last record was the change that deletes a row.
func (r *Reader) WasDeleted() bool { return r.record.Op == envelope.Deleted }

// record settles a doubt by the record's own cells, or refuses the record.
func (p *Plan) record(cells []cell.Cell, number int, change envelope.Change) ([]event.Event, error) {
	p.bindings[0].reader.Forget()
	for {
		events, err := p.events(cells, number, change)
		if doubt, ok := errors.AsType[*cell.Doubt](err); !ok {
			return events, err
		} else if !doubt.Settled() && !doubt.SettleByHints() {
			return nil, doubt.Unsettled("nothing in the record says which")
		}
	}
}

func (r *Reader) layoutOf(record *envelope.Record, op envelope.Op) *layout {
	if r.last != nil && r.last.root == record.Root && slices.Equal(r.last.paths, record.Paths) {
		return r.last
	}
	key := record.Root + "\x00" + strings.Join(record.Paths, "\x00")
	l, known := r.layouts[key]
	if !known || !slices.Equal(l.paths, record.Paths) {
		l = &layout{paths: slices.Clone(record.Paths), root: record.Root}
		l.plan, l.err = r.plan(recordHeader(l.paths, l.root), op)
		if len(r.layouts) >= maxLayouts {
			clear(r.layouts)
		}
		if len(key) < 16<<10 {
			r.layouts[key] = l
		}
	}
	r.last = l
	return l
}

var errNoKind = fmt.Errorf("neither a reservation nor a payment: it has no confirmation_code, reservation_id or other required field; %w", ErrUnknownShape)

func (r *Reader) plan(h *Header, op envelope.Op) (plan *Plan, err error) {
	sources := []*Source{r.only}
	if r.only == nil {
		sources, err = r.choice.choose(h)
	}
	// The nearest source reads a record that lacks something, and says what.
	var shapeErr error
	switch miss, _ := errors.AsType[*Miss](err); {
	case miss == nil:
	case op == envelope.Deleted && r.last != nil && r.last.plan != nil:
		sources = []*Source{r.last.plan.Source()} // A deleted row may have only its key.
	case r.choice.Named != nil || miss.Source.own && miss.Share >= 0.5:
		sources = []*Source{miss.Source}
	case miss.Share > 0.25:
		shapeErr = fmt.Errorf("it %w; %w", miss, ErrUnknownShape)
	default:
		shapeErr = errNoKind
	}
	if err = shapeErr; err == nil {
		plan, err = newPlan(sources, h, r.opts, cell.Dialect{Records: true})
	}
	if err == nil {
		r.noteColumns(sources[0], h)
	}
	if err == nil && r.OnPlan != nil {
		r.OnPlan(plan)
	}
	return plan, err
}

// noteColumns strikes what a header has from its source's absent columns.
func (r *Reader) noteColumns(s *Source, h *Header) {
	var absent []string
	for _, rule := range s.statedRules() {
		absent = append(absent, s.absent(h, rule)...)
	}
	if a := r.absent[s]; a != nil {
		a.columns = slices.DeleteFunc(a.columns, func(name string) bool { return !slices.Contains(absent, name) })
	} else if !s.own {
		r.absent[s] = &absence{columns: absent}
	}
}

func (r *Reader) countAbsence(s *Source) {
	if a := r.absent[s]; a != nil {
		if a.records++; a.records == patience {
			r.reportAbsence(s)
		}
	}
}

func (r *Reader) reportAbsence(s *Source) {
	for _, name := range r.absent[s].columns {
		r.opts.Warn(fmt.Sprintf("%s reads %.80s, which no record has had", s.Title, name))
	}
}

// Finish is for the end of a file. It reports the mapped fields that no record had, as they may be mistyped.
func (r *Reader) Finish() {
	for s := range r.absent {
		r.reportAbsence(s)
	}
}
