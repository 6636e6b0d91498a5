package mapping

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"latchkey/internal/format/codec"
)

// bindExtras deals with the columns that no field reads. A table's become
// attributes. A record's are ignored unless they stand under attributes.
func (b *binding) bindExtras(warn func(string)) error {
	taken := map[string]int{}
	for i, name := range b.header.names {
		if b.used[i] || b.isListedUnused(i) {
			continue
		}
		extra := b.extraName(name)
		if j, twice := taken[extra]; twice && b.source.own && !b.header.isRecord {
			return b.twice(extra, j, i)
		} else if twice && !b.header.isRecord || b.outputs[0].field(extra) != nil {
			extra = fmt.Sprintf("%s_%d", extra, i+1)
		}
		if extra != "" {
			taken[extra] = i
			b.extras = append(b.extras, boundField{Field: &codec.Field{Name: extra}, get: b.columns([]int{i}), from: name, isExtra: true})
		} else if !b.header.isRecord {
			b.unnamed = append(b.unnamed, i)
			continue
		}
		if b.isUnused(i, extra) {
			b.unused = append(b.unused, name)
			b.warnIfUseful(name, warn)
		}
	}
	return nil
}

// extraName returns the name under which a draft is given a column, or "".
func (b *binding) extraName(name string) string {
	if !b.header.isRecord {
		if attribute := strings.TrimPrefix(codec.SnakeCase(name), "attributes_"); attribute != "" {
			return codec.AttributePrefix + attribute
		}
		return ""
	}
	switch lower := strings.ToLower(name); {
	case strings.HasPrefix(name, codec.AttributePrefix) && b.source.own:
		return name
	case !b.source.own:
	case strings.HasPrefix(lower, codec.AttributePrefix), strings.HasPrefix(lower, "attributes_"):
		return codec.AttributePrefix + lower[len(codec.AttributePrefix):]
	case strings.HasPrefix(lower, codec.MissingName+"."):
		return lower
	case slices.Contains([]string{"guest", "identification", "id_checks", "device", "attributes"}, name):
		return name // for the draft to refuse, unless it is an object
	}
	return ""
}

func (b *binding) isListedUnused(i int) bool {
	key := Key(b.header.names[i])
	return slices.ContainsFunc(b.source.unused, func(p pattern) bool { return p.matches(key) })
}

// isUnused leaves out what is meant as an attribute, an envelope's own values, and objects, whose members count in their place.
func (b *binding) isUnused(i int, extra string) bool {
	name, names := b.header.names[i], b.header.names
	if !b.header.isRecord {
		return !strings.HasPrefix(codec.SnakeCase(name), "attributes_")
	}
	return extra == "" && name != "" && !strings.HasPrefix(name, "__") && (i+1 == len(names) || !strings.HasPrefix(names[i+1], name+"."))
}

// warnIfUseful points out a column that was probably meant for a field. Nothing
// else would show the mistake: the counters would just stay at zero.
func (b *binding) warnIfUseful(name string, warn func(string)) {
	isRead := func(field string) bool {
		return b.outputs[0].field(field) != nil || field == labelHint && b.fraud != nil ||
			field == followUpHint && slices.ContainsFunc(b.outputs[1:], func(o boundOutput) bool { return o.applies })
	}
	if b.source.readsWithin(name) {
		return // It is null in this record, and an object in others.
	}
	if advice := Advice(b.source.Kind, name, isRead); advice != "" && b.header.isRecord {
		warn(fmt.Sprintf("the field %.60q is ignored; %s", name, advice))
	} else if advice != "" {
		warn(fmt.Sprintf("the column %.60q is read only as an attribute; %s", name, advice))
	}
}

// Advice says what to do with an unused column or field that looks useful, and
// returns "" for any other. isRead tells the fields that have a value already.
func Advice(k codec.Kind, name string, isRead func(field string) bool) string {
	// A record may use guests' details as the keys of an object, and they must not reach a log.
	if strings.Contains(name, "@") || longNumber.MatchString(name) {
		return ""
	}
	g := guessOf(k, name)
	if g == nil || g.gives == "" || isRead(g.field) || isRead(cmp.Or(g.unless, g.field)) {
		return ""
	}
	switch g.field {
	case labelHint:
		return "name it in a source's fraud if it should " + g.gives
	case followUpHint:
		return "a refund or a dispute is an event of its own, which a source makes with also"
	}
	return fmt.Sprintf("name it %s, or map it in a source, if it should %s", g.field, g.gives)
}
