package upload

import (
	"context"
	"maps"
	"slices"
	"strings"

	"latchkey/internal/format/inspect"
	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/screening/config"
)

const maxEntry = 64 << 10

// ErrStarted is the input error for an attempt to change an upload that is being imported, or has been.
var ErrStarted = inputerror.Conflict.New("the import of this file has begun, so its mapping can no longer be changed")

// Correction is what a person made of a preview. It carries what they were
// shown, so it has the same effect when it is sent twice or from an old page.
type Correction struct {
	// Settings have the Entry as it was typed.
	Settings
	// ShownSource and ShownEntry are the preview's.
	ShownSource, ShownEntry string
	// Columns has, for each field that is to change, its column, or "" for none.
	Columns map[string]string
	// Words has, by field, the words whose meaning is to change.
	Words map[string][]Word
}

// Correct changes how an upload is read. Choosing another source drops the corrections of the last.
func (s *Service) Correct(ctx context.Context, account, id string, c Correction) (*Upload, error) {
	sources := sourcesFor(s.opts.Config(), account)
	return s.change(ctx, account, id, func(u *Upload) error {
		if stage := u.Progress.Stage; stage != Draft && stage != Stopped {
			return ErrStarted
		}
		next := c.Settings
		next.Currency, next.Entry = strings.ToUpper(next.Currency), ""
		if err := next.check(u, sources); err != nil {
			return err
		}
		if c.Source == c.ShownSource && c.Entry != "" {
			if err := c.editEntry(&next, sources); err != nil {
				return err
			}
		}
		if next.Entry != "" {
			next.Source = Corrected
		} else if next.Source == Corrected {
			next.Source = ""
		}
		u.Settings, u.Progress = next, Progress{IsNewFile: u.Progress.IsNewFile}
		return nil
	})
}

// editEntry leaves next without an entry for as long as the file can be read without one.
func (c Correction) editEntry(next *Settings, sources mapping.Catalog) error {
	if len(c.Entry) > maxEntry || len(c.ShownEntry) > maxEntry {
		return inputerror.TooLarge.New("the YAML: must have at most %d KiB", maxEntry>>10)
	}
	source, err := config.ParseSource(c.Entry)
	if err != nil {
		return inputerror.Invalid.New("the YAML: %v", err)
	}
	def := source.Definition()
	var shown mapping.Definition
	if source, err := config.ParseSource(c.ShownEntry); err == nil {
		shown = source.Definition()
	}
	rewrite := len(c.Columns)+len(c.Words) > 0
	needsEntry := c.Source == Corrected || rewrite || c.Entry != c.ShownEntry
	// What a preset or a config's source states holds over the settings, so only an entry can change it.
	_, unlisted := sources.Find(def.Name)
	for _, pair := range []struct {
		typed, chosen *string
		shown         string
	}{{&def.DateOrder, &next.DateOrder, shown.DateOrder}, {&def.Decimal, &next.Decimal, shown.Decimal}, {&def.Timezone, &next.Timezone, shown.Timezone}} {
		if *pair.typed != pair.shown {
			*pair.chosen = *pair.typed
		} else if *pair.chosen != pair.shown {
			*pair.typed, rewrite = *pair.chosen, true
			needsEntry = needsEntry || def.Preset != "" || unlisted == nil
		}
	}
	if !needsEntry {
		return nil
	} else if next.Entry = c.Entry; !rewrite {
		return nil // The person's comments and layout stay.
	}
	c.editFields(&def)
	next.Entry = strings.TrimSpace(inspect.Entry(def))
	if _, err := config.ParseSource(next.Entry); err != nil {
		return inputerror.Invalid.New("the mapping: %v", err)
	}
	return nil
}

func (c Correction) editFields(def *mapping.Definition) {
	fields := map[string]mapping.Spec{}
	maps.Copy(fields, def.Fields)
	def.Fields = fields
	for field, words := range c.Words {
		spec := specOf(*def, field)
		if spec.From == nil && spec.Expr == "" {
			spec = mapping.Spec{From: mapping.Names{field}} // The column bears the field's name.
		}
		for _, w := range words {
			others := slices.DeleteFunc(slices.Clone(spec.Values), func(t mapping.Translation) bool { return t.From == w.Text })
			spec.Values = slices.Insert(others, 0, mapping.Translation{From: w.Text, To: &mapping.Constant{Text: w.Meaning}})
		}
		fields[field] = spec
	}
	for field, column := range c.Columns {
		var spec mapping.Spec
		if column != "" {
			spec.From = mapping.Names{column}
		}
		if column != "" && meanings[field] != nil {
			spec.Values = specOf(*def, field).Values
		}
		fields[field] = spec
	}
}
