package mapping

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// rule is a compiled [Spec].
type rule struct {
	key  string // where it is written, as in fields.status
	spec Spec
	// stated says that an operator wrote it, and not a preset. Its columns must then exist.
	stated     bool
	expression *expression
	values     *translator
}

func (s *Source) newRule(key string, spec Spec, want valueType) (*rule, *Fault) {
	r := &rule{key: key, spec: spec, stated: !s.isPreset}
	if spec.Values != nil {
		r.values, want = newTranslator(spec.Values), anyType
	}
	if spec.Expr != "" {
		var err error
		if r.expression, err = compileExpression(spec.Expr, want); err != nil {
			return nil, faultf(key, "%v", err)
		}
	}
	return r, nil
}

// withWordsOf adds the values of a preset's rule, which may be nil, to those of the
// spec that overrides it. The spec's words hold over the preset's, and its "*" comes
// after them. The preset's "*" says nothing of another column.
func (s *Source) withWordsOf(inherited *rule, spec Spec) Spec {
	if inherited == nil || spec.Values == nil {
		return spec
	}
	isSameColumn := slices.ContainsFunc(inherited.spec.From, func(name string) bool {
		return len(spec.From) > 0 && (Key(name) == Key(spec.From[0]) || slices.Contains(s.columns[name], Key(spec.From[0])))
	})
	var words, rest []Translation
	stated := map[string]bool{}
	for i, t := range slices.Concat(spec.Values, inherited.spec.Values) {
		switch isOwn := i < len(spec.Values); {
		case t.From == "*" && (isOwn || isSameColumn):
			rest = append(rest, t)
		case isOwn:
			words, stated[looseKey(t.From)] = append(words, t), !strings.Contains(t.From, "*")
		case t.From != "*" && (!stated[looseKey(t.From)] || strings.Contains(t.From, "*")):
			words = append(words, t)
		}
	}
	spec.Values = slices.Concat(words, rest)
	return spec
}

// isEmpty reports whether the rule says that there is no value.
func (r *rule) isEmpty() bool {
	return r.spec.From == nil && r.spec.Value == nil && r.expression == nil
}

// needs returns the columns that the rule reads, in groups of which one column must exist.
func (r *rule) needs() (groups [][]string) {
	if r.expression == nil && r.spec.From != nil {
		return [][]string{r.spec.From}
	} else if r.expression != nil {
		for _, in := range r.expression.inputs {
			if !in.optional {
				groups = append(groups, []string{in.name})
			}
		}
	}
	return groups
}

func (c *Constant) cell() cell.Cell {
	if c == nil {
		return cell.Cell{}
	} else if _, err := strconv.ParseFloat(c.Text, 64); c.IsNumber && err == nil {
		return cell.Cell{Text: c.Text, Form: codec.Number}
	} else if c.IsFlag {
		return cell.Cell{Text: c.Text, Form: codec.Bool}
	}
	return cell.Cell{Text: c.Text}
}

// translator is a spec's values.
type translator struct {
	exact, byKey map[string]cell.Cell
	patterns     []pattern
	patterned    []cell.Cell
}

func newTranslator(values []Translation) *translator {
	t := &translator{exact: map[string]cell.Cell{}, byKey: map[string]cell.Cell{}}
	for _, v := range values {
		if p := newPattern(v.From); p.anyStart || p.anyEnd {
			t.patterns, t.patterned = append(t.patterns, p), append(t.patterned, v.To.cell())
			continue
		}
		t.exact[v.From] = v.To.cell()
		if _, taken := t.byKey[looseKey(v.From)]; !taken {
			t.byKey[looseKey(v.From)] = v.To.cell()
		}
	}
	return t
}

// looseKey leaves a number or a lone sign as it is: -1 is not 1.
func looseKey(text string) string {
	if x, err := strconv.ParseFloat(text, 64); err == nil {
		return "=" + strconv.FormatFloat(x, 'f', -1, 64)
	} else if key := Key(text); key != "" {
		return key
	}
	return "=" + text
}

// remembering returns translate for one goroutine. A column has few different
// words, and a preset may have hundreds of patterns to try on each.
func (t *translator) remembering() func(cell.Cell) cell.Cell {
	const most, longest = 64, 64
	known := map[cell.Cell]cell.Cell{}
	return func(c cell.Cell) cell.Cell {
		to, ok := known[c]
		if !ok {
			to = t.translate(c)
		}
		if !ok && len(known) < most && len(c.Text) <= longest {
			known[c] = to
		}
		return to
	}
}

// translate returns a cell that is not listed as it is. No wildcard matches a blank one.
func (t *translator) translate(c cell.Cell) cell.Cell {
	if to, ok := t.exact[c.Text]; ok {
		return to
	} else if c.Text == "" {
		return c
	} else if to, ok := t.byKey[looseKey(c.Text)]; ok {
		return to
	}
	key := Key(c.Text)
	for i, p := range t.patterns {
		if p.matches(key) {
			return t.patterned[i]
		}
	}
	return c
}

var (
	yesWords = strings.Fields("true t yes y x fraud vrai oui wahr ja j waar si sim s vero verdadero verdadeiro")
	noWords  = strings.Fields("false f no n faux non falsch nein nee onwaar nao falso")
)

// flagOf reads yes or no as tables and spreadsheets in the main languages write them. Blank is no.
func flagOf(c cell.Cell) (bool, error) {
	if x, err := strconv.ParseFloat(c.Text, 64); err == nil {
		return x != 0, nil
	}
	switch key := Key(c.Text); {
	case c.Text == "true", slices.Contains(yesWords, key):
		return true, nil
	case c.Blank(), slices.Contains(noWords, key):
		return false, nil
	}
	return false, fmt.Errorf("must be true or false, got %.20q; say what it means with values", c.Text)
}
