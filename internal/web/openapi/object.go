package openapi

import (
	"slices"

	"github.com/goccy/go-yaml"
)

// An object keeps its members in the order in which the docs page shows them.
// Nothing changes one in place, since YAML's aliases share them.
type object = yaml.MapSlice

// objectOf takes each name followed by its value.
func objectOf(members ...any) (o object) {
	for pair := range slices.Chunk(members, 2) {
		o = append(o, yaml.MapItem{Key: pair[0], Value: pair[1]})
	}
	return o
}

func ref(section, name string) object { return objectOf("$ref", "#/components/"+section+"/"+name) }

func indexOf(o object, key any) int {
	return slices.IndexFunc(o, func(member yaml.MapItem) bool { return member.Key == key })
}

func has(o object, key any) bool { return indexOf(o, key) >= 0 }

// member returns the zero value for one that is absent or of another type.
func member[T any](o object, key any) (value T) {
	if i := indexOf(o, key); i >= 0 {
		value, _ = o[i].Value.(T)
	}
	return value
}

func child(o object, key any) object { return member[object](o, key) }

func list(o object, key any) []any { return member[[]any](o, key) }

func with(o object, key, value any) object {
	o = slices.Clone(o)
	if i := indexOf(o, key); i >= 0 {
		o[i].Value = value
		return o
	}
	return append(o, yaml.MapItem{Key: key, Value: value})
}

func without(o object, keys ...any) object {
	return slices.DeleteFunc(slices.Clone(o), func(member yaml.MapItem) bool { return slices.Contains(keys, member.Key) })
}

// overlay merges objects at every depth. Of any other two values, top's stands.
func overlay(base, top object) object {
	for _, m := range top {
		if inner, ok := m.Value.(object); ok && child(base, m.Key) != nil {
			m.Value = overlay(child(base, m.Key), inner)
		}
		base = with(base, m.Key, m.Value)
	}
	return base
}

// mapChildren replaces each member that is an object.
func mapChildren(o object, change func(object) object) object {
	o = slices.Clone(o)
	for i := range o {
		if inner, ok := o[i].Value.(object); ok {
			o[i].Value = change(inner)
		}
	}
	return o
}
