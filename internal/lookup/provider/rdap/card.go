package rdap

import (
	"encoding/json"
	"slices"
	"strings"
)

// card is a jCard (RFC 7095), which is ["vcard", [property, ...]].
type card []property

// property is [name, parameters, type, value].
type property struct {
	name       string
	parameters struct{ Type, CC, Label words }
	value      parts
}

// words is a text, or a list of texts.
type words []string

// parts is a text, or a structured value, each part of which may be a list.
type parts []words

// The readers take what they can and never fail, so that an odd card spoils only itself.

func (w *words) UnmarshalJSON(raw []byte) error {
	var one string
	if *w = nil; json.Unmarshal(raw, &one) == nil {
		*w = words{one}
	} else {
		_ = json.Unmarshal(raw, (*[]string)(w))
	}
	return nil
}

func (c *card) UnmarshalJSON(raw []byte) error {
	var outer [2][][4]json.RawMessage
	_ = json.Unmarshal(raw, &outer) // The first member is the word vcard.
	for _, members := range outer[1] {
		var p property
		_, _ = json.Unmarshal(members[0], &p.name), json.Unmarshal(members[1], &p.parameters)
		if json.Unmarshal(members[3], &p.value) != nil {
			p.value = make(parts, 1)
			_ = p.value[0].UnmarshalJSON(members[3])
		}
		*c = append(*c, p)
	}
	return nil
}

func (w words) String() string {
	lines := strings.Split(strings.Join(w, "\n"), "\n")
	for i := range lines {
		lines[i] = strings.TrimSpace(lines[i])
	}
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), ", ")
}

func (p property) part(i int) string {
	if i >= len(p.value) {
		return ""
	}
	return p.value[i].String()
}

// first returns a property, or one that is empty. A fax is no telephone.
func (c card) first(name string) property {
	for _, p := range c {
		if strings.EqualFold(p.name, name) && !strings.EqualFold(p.parameters.Type.String(), "fax") && !slices.Contains(p.parameters.Type, "fax") {
			return p
		}
	}
	return property{}
}

func (c card) text(name string) string { return c.first(name).part(0) }

func (c card) phone() string { return strings.TrimPrefix(c.text("tel"), "tel:") }
