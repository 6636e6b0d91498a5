// Package inspect says how a file is read, and proposes a source for one whose
// shape is not known.
package inspect

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/mapping"
)

// Report is what came of reading a file.
type Report struct {
	// Proposal is a config that reads a file of unknown shape. The rest of the report is then of the file read by it.
	Proposal string `json:"proposal,omitempty"`
	// NearMiss says what keeps a source from reading such a file, if one nearly does.
	NearMiss string   `json:"near_miss,omitempty"`
	Shapes   []*Shape `json:"shapes"`

	Events  int `json:"events"`
	Refused int `json:"refused"`
	// Refusals are the first few, each with its row.
	Refusals []string `json:"refusals,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Broken says why the rest of the file cannot be read.
	Broken string `json:"broken,omitempty"`

	// Sample holds the first few events.
	Sample []event.Event `json:"-"`
	// Proposed is the entry of Proposal.
	Proposed *mapping.Definition `json:"-"`
	// Notes say, by field, what a person should check in Proposed.
	Notes map[string]string `json:"-"`
	// Accounts counts the events of each account_id, for the first few that occur.
	Accounts map[string]int `json:"-"`

	firstError error
}

const maxRefusals, maxSample, maxAccounts = 10, 5, 10

// ErrTooLong is the error of [FileUpTo] for a file that is over its limit.
var ErrTooLong = errors.New("the file has too many rows")

// Shape is how one source reads the file's rows.
type Shape struct {
	Source *mapping.Source `json:"-"`
	Name   string          `json:"source,omitempty"`
	Title  string          `json:"title"`
	Kind   string          `json:"events"`
	Fields []*Field        `json:"fields"`
	// Also has, for each further event that a row may state, the fields in which it differs.
	Also [][]mapping.Origin `json:"also,omitempty"`
	// Attributes are the unused columns that are kept as attributes, and Ignored the others.
	Attributes []string `json:"attributes,omitempty"`
	Ignored    []string `json:"ignored,omitempty"`
	Lost       []Loss   `json:"lost,omitempty"`
	HasLabel   bool     `json:"has_label,omitempty"`
}

// Field says where a field comes from, and how many events have a value in it.
type Field struct {
	mapping.Origin
	Filled int `json:"filled"`
}

// File reads a whole file. name is the file's, for the name of a proposed source.
func File(ctx context.Context, name string, content []byte, opts eventfile.Options) (*Report, error) {
	return FileUpTo(ctx, name, content, opts, math.MaxInt)
}

// FileUpTo is [File] for a file that may give at most limit events and refusals.
func FileUpTo(ctx context.Context, name string, content []byte, opts eventfile.Options, limit int) (*Report, error) {
	report, err := read(ctx, content, opts, limit)
	if err != nil || report.Events > 0 || report.firstError == nil || opts.Sources.Named != nil {
		return report, err
	}
	columns, _ := eventfile.Columns(content, opts) // The report says already why the file cannot be read.
	if len(columns) == 0 {
		return report, nil
	}
	p := propose(name, columns)
	proposed := &Report{}
	if catalog, fault := mapping.NewCatalog([]mapping.Definition{p.entry}); fault != nil {
		proposed.Broken = fault.Error()
	} else {
		opts.Sources.Named = catalog.Entries()
		if proposed, err = read(ctx, content, opts, limit); err != nil {
			return nil, err
		}
	}
	if proposed.Events == 0 && !errors.Is(report.firstError, mapping.ErrUnknownShape) {
		return report, nil // The shape is known, and the fault lies elsewhere.
	}
	proposed.Proposal, proposed.Proposed, proposed.Notes = entryText(p.entry, p.notes), &p.entry, p.notes
	if miss, ok := errors.AsType[*mapping.Miss](report.firstError); ok && miss.Share >= 0.5 || !errors.Is(report.firstError, mapping.ErrUnknownShape) {
		proposed.NearMiss = withoutAdvice(report.firstError)
	}
	return proposed, nil
}

// withoutAdvice leaves out the end of an error that says to run inspect.
func withoutAdvice(err error) string {
	return strings.ReplaceAll(err.Error(), "; "+mapping.ErrUnknownShape.Error(), "")
}

func read(ctx context.Context, content []byte, opts eventfile.Options, limit int) (*Report, error) {
	r := &Report{Shapes: []*Shape{}, Accounts: map[string]int{}}
	opts.Warn = func(warning string) { r.Warnings = append(r.Warnings, warning) }
	opts.OnPlan = func(plan *mapping.Plan) {
		for _, d := range plan.Describe() {
			r.shapeOf(d.Source).add(d)
		}
	}
	var filled [2]map[string]int
	for row, err := range eventfile.Read(bytes.NewReader(content), opts) {
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case r.Events+r.Refused >= limit:
			return nil, ErrTooLong
		case err != nil:
			r.Broken = withoutAdvice(err)
		case row.Err != nil:
			if r.Refused++; len(r.Refusals) < maxRefusals {
				r.Refusals = append(r.Refusals, fmt.Sprintf("row %d: %s", row.Number, withoutAdvice(row.Err)))
			}
		default:
			if r.Events++; len(r.Sample) < maxSample {
				r.Sample = append(r.Sample, row.Event)
			}
			if account := row.Event.Subject().Account; len(r.Accounts) < maxAccounts || r.Accounts[account] > 0 {
				r.Accounts[account]++
			}
			count(&filled[codec.KindOf(row.Event)], row.Event)
		}
		if r.firstError == nil {
			r.firstError = errors.Join(err, row.Err)
		}
	}
	for _, s := range r.Shapes {
		s.finish(filled[s.Source.Kind])
	}
	return r, nil
}

// count notes the fields that an event has a value in. A zero that is stated counts.
func count(filled *map[string]int, e event.Event) {
	if *filled == nil {
		*filled = map[string]int{}
	}
	fields := codec.Fields(codec.KindOf(e))
	for i := range fields {
		if f := &fields[i]; !f.IsMissing(e) && (f.Required || !f.IsZero(e)) {
			(*filled)[f.Name]++
		}
	}
	for name := range codec.AttributesOf(e) {
		(*filled)[codec.AttributePrefix+name]++
	}
}

func (r *Report) shapeOf(source *mapping.Source) *Shape {
	i := slices.IndexFunc(r.Shapes, func(s *Shape) bool { return s.Source == source })
	if i < 0 {
		i, r.Shapes = len(r.Shapes), append(r.Shapes, &Shape{Source: source, Name: source.Name, Title: source.Title, Kind: source.Kind.String()})
	}
	return r.Shapes[i]
}

// maxListed bounds a list of columns, which records with ever new names would make endless.
const maxListed = 200

// add takes in one layout of the source's rows.
func (s *Shape) add(d mapping.Description) {
	for _, origin := range d.Fields {
		if !slices.ContainsFunc(s.Fields, func(f *Field) bool { return f.Field == origin.Field }) {
			s.Fields = append(s.Fields, &Field{Origin: origin})
		}
	}
	list := func(into *[]string, names []string) {
		for _, name := range names {
			if len(*into) < maxListed && !slices.Contains(*into, name) {
				*into = append(*into, name)
			}
		}
	}
	if list(&s.Ignored, d.Dropped); d.KeepsUnused {
		list(&s.Attributes, d.Unused)
	} else {
		list(&s.Ignored, d.Unused)
	}
	if s.HasLabel = s.HasLabel || d.HasLabel; len(d.Also) > len(s.Also) {
		s.Also = d.Also
	}
}

func (s *Shape) finish(filled map[string]int) {
	for _, f := range s.Fields {
		f.Filled = filled[f.Field]
	}
	if filled != nil {
		s.Lost = lost(s.Source.Kind, filled)
	}
}
