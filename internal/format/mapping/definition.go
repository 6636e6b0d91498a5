// Package mapping is the one engine that turns rows and records of any shape
// into Latchkey's events, for files, topics and webhooks alike.
//
// A [Definition] is a source as a config or a preset writes it, and compiles to
// a [Source]. Bound to a table's header or to a record's paths, a source gives
// a [Plan], which makes the events of each row. Latchkey's own shape is a source
// with no mapping, whose columns bear the fields' names.
package mapping

import (
	"fmt"
	"slices"

	"github.com/goccy/go-yaml/ast"
)

// Definition is an entry of a config's sources, or a preset.
type Definition struct {
	Name string `yaml:"name"`
	// Title says in words what it reads.
	Title  string `yaml:"title"`
	Events string `yaml:"events"`
	Preset string `yaml:"preset"`
	Topic  string `yaml:"topic"`

	// Columns give one name to the headers or paths that a column has in different layouts.
	Columns map[string]Names `yaml:"columns"`
	// Recognise lists the columns by which a file is known. Of a|b, either will do.
	Recognise Names `yaml:"recognise"`
	// Unused lists the columns that are neither kept as attributes nor reported.
	Unused Names `yaml:"unused"`

	DateOrder string `yaml:"date_order"`
	Decimal   string `yaml:"decimal"`
	Timezone  string `yaml:"timezone"`

	When   *Spec           `yaml:"when"`
	Fields map[string]Spec `yaml:"fields"`
	Also   []Also          `yaml:"also"`
	Fraud  *Spec           `yaml:"fraud"`
}

// Also is a further event that a row may state, such as a charge's refund. Its
// fields replace those of the row's first event.
type Also struct {
	When   *Spec           `yaml:"when"`
	Fields map[string]Spec `yaml:"fields"`
}

// Spec says where a value comes from. With none of From, Value and Expr, there is no value.
type Spec struct {
	From  Names
	Value *Constant
	Expr  string
	// Values translates the result, and keeps the order in which it was written.
	Values []Translation
}

// Constant is a scalar as it was typed. YAML would take 007 for a number, and no for false.
type Constant struct {
	Text     string
	IsNumber bool
	IsFlag   bool
}

// Translation is one entry of a spec's values. To is nil for no value.
type Translation struct {
	From string
	To   *Constant
}

// Names are one name or a list of them.
type Names []string

// UnmarshalYAML keeps each name as it was typed.
func (n *Names) UnmarshalYAML(node ast.Node) error {
	items := []ast.Node{node}
	if list, ok := node.(*ast.SequenceNode); ok {
		items = list.Values
	}
	*n = nil
	for _, item := range items {
		name, err := constantOf(item)
		if err != nil || name == nil {
			return at(item, "must be a column's name, or a list of them")
		}
		*n = append(*n, name.Text)
	}
	return nil
}

// UnmarshalYAML reads a name, a list of names, or a mapping.
func (s *Spec) UnmarshalYAML(node ast.Node) error {
	*s = Spec{}
	pairs, isMapping := pairsOf(node)
	if !isMapping {
		return s.From.UnmarshalYAML(node)
	}
	var origins []string
	for _, pair := range pairs {
		key := pair.Key.GetToken().Value
		if err := s.set(key, pair.Value); err != nil {
			return err
		}
		if key != "values" {
			origins = append(origins, key)
		}
	}
	if len(origins) != 1 || s.Values != nil && slices.Contains(origins, "value") {
		return at(node, "needs one of from, value and expr; values may follow from or expr")
	}
	return nil
}

func (s *Spec) set(key string, node ast.Node) (err error) {
	switch key {
	case "from":
		return s.From.UnmarshalYAML(node)
	case "value":
		s.Value, err = constantOf(node)
		return err
	case "expr":
		text, err := constantOf(node)
		if err != nil || text == nil || text.Text == "" {
			return at(node, "expr must be an expression; put it in single quotes")
		}
		s.Expr = text.Text
		return nil
	case "values":
		return s.setValues(node)
	}
	return at(node, fmt.Sprintf("%.40q is none of from, value, expr and values; put an expression with a comma in single quotes, "+
		"and write a nested field as guest.email", key))
}

func (s *Spec) setValues(node ast.Node) error {
	pairs, isMapping := pairsOf(node)
	if !isMapping {
		return at(node, "values must be a mapping, as in {ok: CONFIRMED, cxl: CANCELED}")
	}
	for _, pair := range pairs {
		to, err := constantOf(pair.Value)
		if err != nil {
			return err
		}
		s.Values = append(s.Values, Translation{pair.Key.GetToken().Value, to})
	}
	return nil
}

func pairsOf(node ast.Node) ([]*ast.MappingValueNode, bool) {
	switch n := node.(type) {
	case *ast.MappingNode:
		return n.Values, true
	case *ast.MappingValueNode:
		return []*ast.MappingValueNode{n}, true
	}
	return nil, false
}

// constantOf returns nil for null.
func constantOf(node ast.Node) (*Constant, error) {
	switch n := node.(type) {
	case *ast.NullNode:
		return nil, nil
	case *ast.LiteralNode:
		return &Constant{Text: n.Value.Value}, nil
	case *ast.StringNode:
		return &Constant{Text: n.Value}, nil
	case *ast.BoolNode:
		return &Constant{Text: fmt.Sprint(n.Value), IsFlag: true}, nil
	case *ast.IntegerNode, *ast.FloatNode:
		return &Constant{Text: n.GetToken().Value, IsNumber: true}, nil
	case *ast.AliasNode, *ast.AnchorNode:
		return nil, at(node, "anchors and aliases are not read in a source; put a word that starts with * or & in quotes")
	}
	return nil, at(node, "must be one value, and not a list or a mapping")
}

func at(node ast.Node, problem string) error {
	return fmt.Errorf("line %d: %s", node.GetToken().Position.Line, problem)
}
