package mapping

import (
	"slices"
	"strings"

	"latchkey/internal/format/codec"
)

// Header is the names of a table's columns, or the paths of a record's values.
type Header struct {
	// names has "" for a value that stands outside a record's row.
	names    []string
	isRecord bool
	// own finds the row's columns by their keys. outer finds any of a record's
	// values by a longer path, such as after.status or source.table.
	own, outer map[string][]int
}

// TableHeader returns the header of a table.
func TableHeader(names []string) *Header {
	h := &Header{names: names, own: make(map[string][]int, len(names))}
	for i, name := range names {
		add(h.own, name, i)
	}
	return h
}

// recordHeader takes a record's paths, and the root of those that are its row's.
func recordHeader(paths []string, root string) *Header {
	h := &Header{names: make([]string, len(paths)), isRecord: true, own: make(map[string][]int, len(paths)), outer: map[string][]int{}}
	// A mapping that says after.status means the row of a delete too.
	after := root
	if rest, ok := strings.CutSuffix(root, "before."); ok {
		after = rest + "after."
	}
	for i, path := range paths {
		if len(path) > len(root) && strings.EqualFold(path[:len(root)], root) {
			h.names[i] = path[len(root):]
			add(h.own, h.names[i], i)
			h.addOuter(after+h.names[i], after, i)
		}
		h.addOuter(path, root, i)
	}
	return h
}

// addOuter lists a value under its whole path, and under that path less each of its envelopes.
func (h *Header) addOuter(path, root string, i int) {
	for envelope := range strings.SplitAfterSeq(root, ".") {
		if envelope == "" {
			return
		}
		add(h.outer, path, i)
		if len(path) <= len(envelope) || !strings.EqualFold(path[:len(envelope)], envelope) {
			return
		}
		path = path[len(envelope):]
	}
}

func add(byKey map[string][]int, name string, i int) {
	if key := Key(name); key != "" && !slices.Contains(byKey[key], i) {
		byKey[key] = append(byKey[key], i)
	}
}

// Names returns the row's columns, in order.
func (h *Header) Names() []string {
	return slices.DeleteFunc(slices.Clone(h.names), func(name string) bool { return name == "" })
}

// field returns the columns that bear a field's name, an exact spelling first.
func (h *Header) field(f *codec.Field) []int {
	found := h.own[Key(f.Name)]
	if i := slices.IndexFunc(found, func(i int) bool { return h.names[i] == f.Name }); i > 0 {
		return slices.Concat(found[i:i+1], found[:i], found[i+1:])
	}
	return found
}

// find returns the columns that a source means by a name, in the order in which they are tried.
func (h *Header) find(s *Source, name string) (found []int) {
	keys, aliased := s.columns[name]
	if !aliased {
		keys = []string{Key(name)}
	}
	for _, key := range keys {
		if own := h.own[key]; own != nil {
			found = append(found, own...)
		} else {
			found = append(found, h.outer[key]...)
		}
	}
	// Of "Price" and "Price $", a name that is spelled exactly means the one.
	if i := slices.IndexFunc(found, func(i int) bool { return h.names[i] == name }); i >= 0 && !aliased {
		return found[i : i+1]
	}
	return found
}
