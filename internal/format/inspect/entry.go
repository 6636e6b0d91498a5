package inspect

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
)

// Entry returns a config that has one source.
func Entry(def mapping.Definition) string { return entryText(def, nil) }

// entryText writes each field on one line, with its note as a comment.
func entryText(def mapping.Definition, notes map[string]string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "sources:\n  - name: %s\n", scalar(def.Name))
	for _, setting := range [][2]string{
		{"title", def.Title},
		{"events", def.Events},
		{"preset", def.Preset},
		{"topic", def.Topic},
		{"date_order", def.DateOrder},
		{"decimal", def.Decimal},
		{"timezone", def.Timezone},
	} {
		if setting[1] != "" {
			fmt.Fprintf(&b, "    %s: %s\n", setting[0], scalar(setting[1]))
		}
	}
	if len(def.Columns) > 0 {
		b.WriteString("    columns:\n")
	}
	for _, name := range slices.Sorted(maps.Keys(def.Columns)) {
		fmt.Fprintf(&b, "      %s: %s\n", scalar(name), names(def.Columns[name]))
	}
	for key, list := range []mapping.Names{def.Recognise, def.Unused} {
		if list != nil {
			fmt.Fprintf(&b, "    %s: %s\n", []string{"recognise", "unused"}[key], names(list))
		}
	}
	if def.When != nil {
		fmt.Fprintf(&b, "    when: %s\n", specText(*def.When))
	}
	writeFields(&b, "    ", def.Fields, notes)
	if len(def.Also) > 0 {
		b.WriteString("    also:\n")
	}
	for _, also := range def.Also {
		fmt.Fprintf(&b, "      - when: %s\n", specText(*also.When))
		writeFields(&b, "        ", also.Fields, nil)
	}
	if def.Fraud != nil {
		fmt.Fprintf(&b, "    fraud: %s\n", specText(*def.Fraud))
	}
	return b.String()
}

func writeFields(b *strings.Builder, indent string, fields map[string]mapping.Spec, notes map[string]string) {
	all := slices.AppendSeq(slices.Collect(maps.Keys(fields)), maps.Keys(notes))
	slices.Sort(all)
	if all = slices.Compact(all); len(all) > 0 {
		b.WriteString(indent + "fields:\n")
	}
	slices.SortStableFunc(all, func(a, b string) int { return place(a) - place(b) })
	for _, name := range all {
		spec, isMapped := fields[name]
		switch note := notes[name]; {
		case !isMapped:
			fmt.Fprintf(b, "%s  # %s: %s\n", indent, name, note)
		case note != "":
			fmt.Fprintf(b, "%s  %s: %s   # %s\n", indent, scalar(name), specText(spec), note)
		default:
			fmt.Fprintf(b, "%s  %s: %s\n", indent, scalar(name), specText(spec))
		}
	}
}

// place puts fields roughly in the order of their schemas, and attributes last.
func place(name string) int {
	for _, kind := range []codec.Kind{codec.Reservation, codec.Payment} {
		if i := slices.IndexFunc(codec.Fields(kind), func(f codec.Field) bool { return f.Name == name }); i >= 0 {
			return i
		}
	}
	return 1000
}

func specText(s mapping.Spec) string {
	var origin string
	switch {
	case s.Expr != "":
		origin = "expr: " + quoted(s.Expr)
	case s.From == nil:
		origin = "value: " + constant(s.Value)
	case s.Values == nil:
		return names(s.From)
	default:
		origin = "from: " + names(s.From)
	}
	if s.Values == nil {
		return "{" + origin + "}"
	}
	var values []string
	for _, t := range s.Values {
		values = append(values, scalar(t.From)+": "+constant(t.To))
	}
	return "{" + origin + ", values: {" + strings.Join(values, ", ") + "}}"
}

func constant(c *mapping.Constant) string {
	if c == nil {
		return "null"
	} else if c.IsNumber || c.IsFlag {
		return c.Text
	}
	return scalar(c.Text)
}

func names(list mapping.Names) string {
	if len(list) == 1 {
		return scalar(list[0])
	}
	var items []string
	for _, name := range list {
		items = append(items, scalar(name))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

var plainScalar = regexp.MustCompile(`^\pL[\pL\d_./-]*( [\pL\d_./]+)*$`)

// scalar quotes text unless YAML is sure to read it as it stands.
func scalar(text string) string {
	if plainScalar.MatchString(text) && !slices.Contains([]string{"true", "false", "null"}, strings.ToLower(text)) {
		return text
	}
	return quoted(text)
}

// quoted prefers single quotes, in which an expression's double ones need no escape.
func quoted(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}
