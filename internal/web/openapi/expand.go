package openapi

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// expandSchemas spells out three shorthands:
//
//   - "x-extends: A" starts from A. Unlike allOf it gives one flat object, which
//     a test can close to unknown fields.
//   - "x-patches: A" starts from A too, but requires nothing.
//   - A schema named …Input or …Patch takes null for whatever is optional.
func expandSchemas(schemas object) (expanded object, err error) {
	for _, m := range schemas {
		name := fmt.Sprint(m.Key)
		s, err := flatten(schemas, name)
		if err != nil {
			return nil, err
		}
		if strings.HasSuffix(name, "Input") || strings.HasSuffix(name, "Patch") {
			s = takingNull(s, schemas)
		}
		expanded = with(expanded, name, s)
	}
	return expanded, nil
}

// flatten takes each schema out of the set as it goes, so a cycle is an error.
func flatten(schemas object, name string) (object, error) {
	s := child(schemas, name)
	if s == nil {
		return nil, fmt.Errorf("expanding the schema %s: it is not defined, or extends itself", name)
	}
	parent := member[string](s, "x-extends") + member[string](s, "x-patches")
	if parent == "" {
		return s, nil
	}
	base, err := flatten(without(schemas, name), parent)
	if err != nil {
		return nil, err
	}
	flat := overlay(without(base, "example", "description"), without(s, "x-extends", "x-patches"))
	required := slices.Concat(list(base, "required"), list(s, "required"))
	if has(s, "x-patches") || len(required) == 0 {
		return without(flat, "required"), nil
	}
	return with(flat, "required", required), nil
}

func takingNull(s, schemas object) object {
	properties := child(s, "properties")
	if properties == nil {
		return s
	}
	for _, m := range properties {
		p := takingNull(child(properties, m.Key), schemas)
		if !slices.Contains(list(s, "required"), m.Key) {
			// OpenAPI 3.0 reads nothing beside a $ref, so its target is copied.
			if target := member[string](p, "$ref"); target != "" {
				p = child(schemas, path.Base(target))
			}
			if p = with(p, "nullable", true); has(p, "enum") {
				p = with(p, "enum", slices.Concat(list(p, "enum"), []any{nil}))
			}
		}
		properties = with(properties, m.Key, p)
	}
	return with(s, "properties", properties)
}
