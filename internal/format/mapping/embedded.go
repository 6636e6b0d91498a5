package mapping

import (
	"fmt"
	"slices"
	"strings"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// holder returns the column of a table that a path such as guest.name starts
// with, if no column has the whole path for its name. A record's text that
// holds an object has been opened already, by package envelope.
func (h *Header) holder(s *Source, path string) []int {
	column, _, isPath := strings.Cut(path, ".")
	if h.isRecord || !isPath || h.find(s, path) != nil {
		return nil
	}
	return h.find(s, column)
}

// embedded returns what reads a path that an operator wrote from the JSON object in a table's cell, or nil.
func (b *binding) embedded(path string) getter {
	found := b.header.holder(b.source, path)
	if found == nil || !b.source.statesColumn(func(name string) bool { return name == path }) {
		return nil
	}
	column, member, _ := strings.Cut(path, ".")
	object, key, wasSeen := b.columns(found), Key(member), false
	return func(r *row) (value cell.Cell, _ error) {
		c, _ := object(r)
		if r.reader.IsNull(c, codec.TextField) {
			return value, nil
		}
		err := codec.JSONPayload([]byte(c.Text)).Flatten(func(name string, v codec.Value) {
			if Key(name) != key {
				return
			} else if wasSeen = true; v.Form != codec.Null {
				value = cell.Cell{Text: cell.Trim(v.Text), Form: v.Form}
			}
		})
		if err != nil {
			return cell.Cell{}, fmt.Errorf("there is no column %.80s, and the column %.80s does not hold a JSON object", path, column)
		} else if !wasSeen {
			b.warn(fmt.Sprintf("%s reads %.80s, which the first object in that column does not have", b.source.Title, path))
		}
		return value, nil
	}
}

// readsWithin reports whether an operator's rule names a member of a column.
func (s *Source) readsWithin(column string) bool {
	return s.statesColumn(func(name string) bool { return strings.HasPrefix(name, column+".") })
}

// statesColumn reports whether an operator's rule reads a column whose name matches.
func (s *Source) statesColumn(matches func(name string) bool) bool {
	return slices.ContainsFunc(s.statedRules(), func(r *rule) bool {
		return slices.ContainsFunc(r.spec.From, matches) ||
			r.expression != nil && slices.ContainsFunc(r.expression.inputs, func(in input) bool { return matches(in.name) })
	})
}
