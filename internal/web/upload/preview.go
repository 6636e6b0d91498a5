package upload

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/inspect"
	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/inputerror"
)

// Preview is how an upload is read under its settings.
type Preview struct {
	*inspect.Report
	// Settings are the upload's, with what its source states in their place.
	Settings Settings
	// Guessed says that the mapping is a guess from the columns, which nobody has corrected.
	Guessed bool
	// Entry is the mapping as a config. It is empty, as Fields is, for a file that no single source reads.
	Entry   string
	Kind    codec.Kind
	Fields  []Field
	Columns []eventfile.Column
	// Sources are those that the account may name.
	Sources []*mapping.Source
	// Foreign counts the events that name another account than the upload's.
	Foreign int
}

// CanImport reports whether the whole file is read, and gives an event.
func (p *Preview) CanImport() bool { return p.Events > 0 && p.Broken == "" }

// Preview reads the whole file, and changes nothing.
func (s *Service) Preview(ctx context.Context, u *Upload) (p *Preview, err error) {
	err = s.previews.take(ctx, func() error {
		content, err := s.content(ctx, u)
		if err != nil {
			return err
		}
		var opts eventfile.Options
		if p, opts, err = s.inspect(ctx, u, content); err != nil {
			return err
		}
		p.Sources = slices.Concat(opts.Sources.Catalog.Entries(), mapping.Presets())
		p.Columns = columnsOf(u, content, opts, p.Report)
		if def, ok := p.definition(opts); ok {
			p.describe(def)
		}
		return nil
	})
	if errors.Is(err, context.DeadlineExceeded) {
		err = inputerror.TooLarge.New("the file could not be read in the time that a page has. Try again, split it, or use latchkey import")
	}
	return p, err
}

// copySuffix is what a browser adds to the name of a file that is downloaded again.
var copySuffix = regexp.MustCompile(` ?\(\d+\)`)

// inspect also returns the options that read the file as the preview says.
func (s *Service) inspect(ctx context.Context, u *Upload, content []byte) (*Preview, eventfile.Options, error) {
	p := &Preview{Settings: u.Settings, Report: &inspect.Report{}}
	opts, err := s.options(u)
	if err != nil {
		p.Broken = err.Error()
		return p, opts, nil //nolint:nilerr // The config has lost the source. The preview says so, and offers the others.
	}
	// A guessed mapping may make ids of the file's name, which a second download must not change.
	name := copySuffix.ReplaceAllString(u.Name, "")
	var notes map[string]string
	if u.Settings.guesses() {
		kind := codec.Reservation
		if u.Settings.Source == GuessPayments {
			kind = codec.Payment
		}
		var def mapping.Definition
		def, notes = inspect.Propose(kind, name, columnsOf(u, content, opts, p.Report))
		opts.Sources.Named, p.Guessed = compiled(def), true
	}
	if p.Report, err = inspect.FileUpTo(ctx, name, content, opts, MaxEvents); errors.Is(err, inspect.ErrTooLong) {
		return nil, opts, errTooLong
	} else if err != nil {
		return nil, opts, err
	}
	if p.Proposed != nil {
		opts.Sources.Named, p.Guessed, notes = compiled(*p.Proposed), true, p.Notes
	}
	p.Notes = notes
	for account, n := range p.Accounts {
		if account != u.Account && account != event.DefaultAccount {
			p.Foreign += n
		}
	}
	return p, opts, nil
}

// compiled returns no source for a definition that is at fault.
func compiled(def mapping.Definition) []*mapping.Source {
	catalog, _ := mapping.NewCatalog([]mapping.Definition{def})
	return catalog.Entries()
}

// columnsOf returns none for a file that has no header. Of several sheets, it takes the one that the report is of.
func columnsOf(u *Upload, content []byte, opts eventfile.Options, report *inspect.Report) []eventfile.Column {
	columns, _ := eventfile.Columns(content, opts) // The report says why a file cannot be read.
	if columns != nil || opts.Sheet != "" || len(report.Shapes) == 0 {
		return columns
	}
	// Each try opens the workbook anew.
	const maxTries = 5
	for _, opts.Sheet = range u.Sheets[:min(len(u.Sheets), maxTries)] {
		columns, _ = eventfile.Columns(content, opts)
		var names []string
		for _, c := range columns {
			names = append(names, c.Name)
		}
		if opts.Sources.Check(mapping.TableHeader(names)) == nil {
			return columns
		}
	}
	return nil
}

// definition returns an entry that reads the file as it is read now, for a person to correct.
func (p *Preview) definition(opts eventfile.Options) (def mapping.Definition, ok bool) {
	var source *mapping.Source
	switch {
	case len(p.Shapes) == 1:
		source = p.Shapes[0].Source
	case len(p.Shapes) == 0 && opts.Sources.Named != nil:
		source = opts.Sources.Named[0]
	default:
		return def, false
	}
	p.Kind = source.Kind
	switch {
	case source.IsPreset():
		return mapping.Definition{Name: "my-" + source.Name, Preset: source.Name}, true
	case !source.IsOwn():
		return source.Definition(), true
	}
	// Only Latchkey's own shape reads ids from the columns that bear their names.
	def = mapping.Definition{Name: "my-" + p.Kind.String() + "s", Events: p.Kind.String(), Fields: map[string]mapping.Spec{}}
	for _, f := range p.Shapes[0].Fields {
		field := mapping.FieldNamed(p.Kind, f.Field)
		if field != nil && mapping.Identifies(field) && slices.ContainsFunc(p.Columns, func(c eventfile.Column) bool { return c.Name == f.From }) {
			def.Fields[f.Field] = mapping.Spec{From: mapping.Names{f.From}}
		}
	}
	return def, true
}

func (p *Preview) describe(def mapping.Definition) {
	set := &p.Settings
	set.DateOrder, set.Decimal, set.Timezone = cmp.Or(def.DateOrder, set.DateOrder), cmp.Or(def.Decimal, set.Decimal), cmp.Or(def.Timezone, set.Timezone)
	def.DateOrder, def.Decimal, def.Timezone = set.DateOrder, set.Decimal, set.Timezone
	p.Entry = cmp.Or(set.Entry, strings.TrimSpace(inspect.Entry(def)))
	for _, f := range codec.Fields(p.Kind) {
		if f.Name != "account_id" {
			p.Fields = append(p.Fields, p.field(def, f))
		}
	}
}
