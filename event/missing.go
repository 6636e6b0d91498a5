package event

import "slices"

// Missing names the required fields that an event's source does not have, such
// as total_price. Such a field holds its zero value, which means nothing.
type Missing []string

// Has reports whether a field is missing.
func (m Missing) Has(field string) bool { return slices.Contains(m, field) }

// optionalField is a required field that a source may leave out.
type optionalField struct {
	name  string
	empty bool
}

// among returns, in the order of fields, those that are both named and empty.
func (m Missing) among(fields ...optionalField) (kept Missing) {
	for _, f := range fields {
		if f.empty && m.Has(f.name) {
			kept = append(kept, f.name)
		}
	}
	return kept
}
