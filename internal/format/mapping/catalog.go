package mapping

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/goccy/go-yaml"
)

//go:embed presets
var presetFiles embed.FS

// Presets returns the built-in sources, by name.
func Presets() []*Source { return presets() }

var presets = sync.OnceValue(func() (all []*Source) {
	paths, _ := fs.Glob(presetFiles, "presets/*.yaml")
	for _, path := range paths {
		text, _ := presetFiles.ReadFile(path)
		var def Definition
		if err := yaml.UnmarshalWithOptions(text, &def, yaml.Strict()); err != nil {
			panic(fmt.Errorf("%s: %w", path, err)) // A test loads every preset.
		}
		s, fault := compile(def, nil, true)
		if fault != nil {
			panic(fmt.Errorf("%s: %w", path, fault))
		}
		all = append(all, s)
	}
	return all
})

// maxSources bounds the work of recognising a file.
const maxSources = 100

// Catalog is a config's sources. Its zero value has only the presets.
type Catalog struct{ entries []*Source }

// NewCatalog compiles a config's entries. An error is a [*Fault] whose key starts with the entry's index.
func NewCatalog(definitions []Definition) (c Catalog, err error) {
	if len(definitions) > maxSources {
		return c, faultf("", "has %d entries, over the limit of %d", len(definitions), maxSources)
	}
	for i, def := range definitions {
		s, fault := c.compile(def)
		if fault != nil {
			return c, &Fault{fmt.Sprintf("[%d].%s", i, fault.Key), fault.Problem}
		}
		c.entries = append(c.entries, s)
	}
	return c, nil
}

func (c Catalog) compile(def Definition) (*Source, *Fault) {
	if named(c.entries, def.Name) != nil {
		return nil, faultf("name", "another source is named %s", def.Name)
	}
	var base *Source
	if def.Preset != "" {
		if base = named(Presets(), def.Preset); base == nil {
			return nil, faultf("preset", "must be one of %s, got %.40q", namesOf(Presets()), def.Preset)
		}
	}
	return compile(def, base, false)
}

// Entries returns the config's own sources.
func (c Catalog) Entries() []*Source { return c.entries }

// Find returns the config's entry of that name, or else the preset.
func (c Catalog) Find(name string) (*Source, error) {
	if s := named(c.entries, name); s != nil {
		return s, nil
	} else if s := named(Presets(), name); s != nil {
		return s, nil
	}
	return nil, fmt.Errorf("no source is named %.64q; there are %s, and any in the config's sources", name, namesOf(slices.Concat(c.entries, Presets())))
}

func named(sources []*Source, name string) *Source {
	if i := slices.IndexFunc(sources, func(s *Source) bool { return strings.EqualFold(s.Name, name) }); i >= 0 {
		return sources[i]
	}
	return nil
}

func namesOf(sources []*Source) string {
	names := make([]string, len(sources))
	for i, s := range sources {
		names[i] = s.Name
	}
	return strings.Join(names, ", ")
}
