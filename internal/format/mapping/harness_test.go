package mapping_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/mapping"
)

func catalog(entries string) (mapping.Catalog, error) {
	var definitions []mapping.Definition
	if err := yaml.UnmarshalWithOptions([]byte(entries), &definitions, yaml.Strict()); err != nil {
		return mapping.Catalog{}, err
	}
	return mapping.NewCatalog(definitions)
}

// reading is all that came of a file. Each event is its JSON, flattened by path.
type reading struct {
	t        *testing.T
	events   []map[string]string
	errors   []string
	warnings []string
}

// read recognises the file among the entries, as a command without --source does.
func read(t *testing.T, entries, file string) *reading {
	return readWith(t, entries, file, eventfile.Options{})
}

func readWith(t *testing.T, entries, file string, opts eventfile.Options) *reading {
	t.Helper()
	var err error
	if opts.Sources.Catalog, err = catalog(entries); err != nil {
		t.Fatal(err)
	}
	r := &reading{t: t}
	opts.Warn = func(warning string) { r.warnings = append(r.warnings, warning) }
	for row, err := range eventfile.Read(strings.NewReader(file), opts) {
		if err != nil || row.Err != nil {
			r.errors = append(r.errors, fmt.Sprint(err, row.Err))
			continue
		}
		text, _ := codec.EventJSON(row.Event)
		var members map[string]json.RawMessage
		_ = json.Unmarshal(text, &members)
		fields := map[string]string{"missing_fields": string(members["missing_fields"])}
		_ = codec.WalkJSON(text, func(name string, v codec.Value) { fields[name] += v.Text })
		r.events = append(r.events, fields)
	}
	return r
}

// gives takes each event as "name=value name=value", with _ for a space in a value.
func (r *reading) gives(events ...string) *reading {
	r.t.Helper()
	if len(r.events) != len(events) {
		r.t.Fatalf("got %d events, want %d: %v\nerrors: %q", len(r.events), len(events), r.events, r.errors)
	}
	for i, pairs := range events {
		for pair := range strings.FieldsSeq(pairs) {
			name, want, _ := strings.Cut(pair, "=")
			if got := r.events[i][name]; strings.ReplaceAll(got, " ", "_") != want {
				r.t.Errorf("event %d: %s is %q, want %q", i, name, got, want)
			}
		}
	}
	return r
}

func (r *reading) refuses(parts ...string) *reading {
	r.t.Helper()
	match(r.t, "errors", r.errors, parts)
	return r
}

func (r *reading) warns(parts ...string) *reading {
	r.t.Helper()
	match(r.t, "warnings", r.warnings, parts)
	return r
}

func match(t *testing.T, what string, got, parts []string) {
	t.Helper()
	ok := len(got) == len(parts)
	for i := 0; ok && i < len(parts); i++ {
		ok = strings.Contains(got[i], parts[i])
	}
	if !ok {
		t.Errorf("got the %s %q, want ones with %q", what, got, parts)
	}
}

// stays is a source with its essential fields mapped, and any more.
func stays(fields ...string) string {
	return "- name: pms\n  events: reservation\n  fields:\n    confirmation_code: ref\n    status: {value: CONFIRMED}\n" +
		"    check_in_date: {value: 2026-04-01}\n    nights: {value: 2}\n    " + strings.Join(fields, "\n    ") + "\n"
}
