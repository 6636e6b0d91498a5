package mapping

import (
	"fmt"

	"latchkey/event"
	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/envelope"
)

// Plan makes events of the rows under one header. It is for one goroutine.
type Plan struct {
	// bindings has two for a table in Latchkey's own shape that mixes the kinds.
	bindings []*binding
	warn     func(string)
	row      row
}

// Plan returns how the rows under a table's header are read. opts.Warn must not be nil.
func (c Choice) Plan(h *Header, opts Options, dialect cell.Dialect) (*Plan, error) {
	sources, err := c.choose(h)
	if err != nil {
		return nil, err
	}
	return newPlan(sources, h, opts, dialect)
}

func newPlan(sources []*Source, h *Header, opts Options, dialect cell.Dialect) (*Plan, error) {
	p, warned := &Plan{warn: opts.Warn}, false
	for _, s := range sources {
		bindOpts := opts
		bindOpts.Warn = func(warning string) { warned = true; opts.Warn(warning) }
		b, err := bind(s, h, bindOpts, dialect)
		if err != nil {
			return nil, err
		}
		if p.bindings = append(p.bindings, b); len(p.bindings) > 1 {
			b.reader = p.bindings[0].reader // One file has one way to write a date.
		}
	}
	if warned && sources[0].own && !h.isRecord {
		p.suggestPreset(h)
	}
	return p, nil
}

// suggestPreset is for an export that has been renamed just enough to pass for Latchkey's own shape.
func (p *Plan) suggestPreset(h *Header) {
	for _, s := range Presets() {
		if s.Kind == p.Source().Kind && s.fit(h, false) == nil {
			p.warn(fmt.Sprintf("this also looks like %s; --source %s would read more of its columns", s.Title, s.Name))
		}
	}
}

// Source returns the source that reads the rows.
func (p *Plan) Source() *Source { return p.bindings[0].source }

// Events returns the events of a table's row: none if the source passes over
// it. With an error there may still be some, if only one of several was refused.
//
// The error may be a [*cell.Doubt], and the row must then be given again once
// that is settled; or it may be [cell.ErrContradiction].
func (p *Plan) Events(cells []cell.Cell, number int) ([]event.Event, error) {
	return p.events(cells, number, envelope.Change{})
}

func (p *Plan) events(cells []cell.Cell, number int, change envelope.Change) ([]event.Event, error) {
	p.row = row{cells: cells, number: number, change: change, reader: p.bindings[0].reader}
	b := p.bindingFor(&p.row)
	for _, i := range b.unnamed {
		p.warnOfUnnamed(cells, i)
	}
	for i := len(b.header.names); i < len(cells); i++ {
		p.warnOfUnnamed(cells, i)
	}
	if change.Op == envelope.Deleted {
		return b.deletion(&p.row, p.warn)
	}
	return b.events(&p.row)
}

func (p *Plan) warnOfUnnamed(cells []cell.Cell, i int) {
	if i < len(cells) && !cells[i].Blank() {
		p.warn(fmt.Sprintf("column %d has no name, and is ignored", i+1))
	}
}

// bindingFor takes a row of a mixed table for the kind whose required fields it fills best.
func (p *Plan) bindingFor(r *row) *binding {
	likeliest, best := p.bindings[0], 0.0
	if len(p.bindings) == 1 {
		return likeliest
	}
	for _, b := range p.bindings {
		var filled, required float64
		for _, f := range b.outputs[0].fields {
			if c, _ := f.get(r); f.Required && !r.reader.IsNull(c, codec.TextField) {
				filled++
			}
			if f.Required {
				required++
			}
		}
		if filled/required > best {
			likeliest, best = b, filled/required
		}
	}
	return likeliest
}

// Origin says where a field comes from.
type Origin struct {
	Field string `json:"field"`
	From  string `json:"from"`
}

// Description is how a plan reads one kind of event.
type Description struct {
	Source *Source
	// Fields are those of a row's first event, and Also those in which each further one differs.
	Fields []Origin
	Also   [][]Origin
	// Unused are the columns that no field reads. KeepsUnused says that they are attributes.
	Unused      []string
	KeepsUnused bool
	// Dropped are the columns that the source lists as of no use.
	Dropped  []string
	HasLabel bool
}

// Describe returns one description for each kind of event that the plan makes.
func (p *Plan) Describe() (all []Description) {
	for _, b := range p.bindings {
		d := Description{Source: b.source, Unused: b.unused, KeepsUnused: !b.header.isRecord, HasLabel: b.fraud != nil}
		for i, o := range b.outputs {
			var origins []Origin
			for _, f := range o.fields {
				if first := b.outputs[0].field(f.Name); i == 0 || first == nil || first.from != f.from {
					origins = append(origins, Origin{f.Name, f.from})
				}
			}
			if i == 0 {
				d.Fields = origins
			} else if o.applies {
				d.Also = append(d.Also, origins)
			}
		}
		for i, name := range b.header.names {
			if name != "" && !b.used[i] && b.isListedUnused(i) {
				d.Dropped = append(d.Dropped, name)
			}
		}
		all = append(all, d)
	}
	return all
}
