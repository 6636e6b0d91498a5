package envelope

import (
	"slices"
	"strings"

	"latchkey/internal/format/codec"
)

// openEmbedded lists the members of each JSON object that the row holds as text, as
// connectors write a json or jsonb column. They follow the text, which stays a value
// too. An attribute is left shut, as its members would become attributes of their own.
func (r *Record) openEmbedded() {
	for i := 0; i < len(r.Cells); i++ {
		c, path := r.Cells[i], r.Paths[i]
		if c.Form != codec.Text || !strings.HasPrefix(c.Text, "{") || !r.IsOwn(path) ||
			strings.HasPrefix(strings.ToLower(path[len(r.Root):]), "attributes") {
			continue
		}
		var inner Record
		if codec.JSONPayload([]byte(c.Text)).Flatten(func(name string, v codec.Value) { inner.add(path+"."+name, v) }) != nil {
			continue // It is only text.
		}
		inner.convert(false)
		r.Paths, r.Cells = slices.Insert(r.Paths, i+1, inner.Paths...), slices.Insert(r.Cells, i+1, inner.Cells...)
		r.logical = slices.Insert(r.logical, i+1, inner.logical...)
		i += len(inner.Paths)
	}
}
