package rules

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"latchkey/internal/format/codec"
)

// resolver turns each name of an expression, dotted or not, into one identifier
// with a type, and refuses the forms that the language leaves out.
type resolver struct {
	scope  scope
	inputs []input
}

// resolve returns what a node holds, as far as that tells how to read an
// attribute beside it. want is how to read the node if it is one.
func (r *resolver) resolve(node *ast.Node, want valueType) (valueType, error) {
	if name, ok := dottedName(*node); ok {
		return r.name(node, name, want)
	}
	switch n := (*node).(type) {
	case *ast.IntegerNode, *ast.FloatNode:
		return numberType, nil
	case *ast.StringNode:
		return textType, nil
	case *ast.BoolNode:
		return flagType, nil
	case *ast.ArrayNode:
		return r.all(n.Nodes, want)
	case *ast.UnaryNode:
		if n.Operator == "-" || n.Operator == "+" {
			return r.resolve(&n.Node, numberType)
		}
		return r.resolve(&n.Node, flagType)
	case *ast.BinaryNode:
		return r.binary(node, n)
	case *ast.ConditionalNode:
		_, condErr := r.resolve(&n.Cond, flagType)
		holds, err := r.choice(&n.Exp1, &n.Exp2, want)
		return holds, cmp.Or(condErr, err)
	case *ast.BuiltinNode:
		return r.call(n.Name, slices.Contains(builtins, n.Name), n.Arguments)
	case *ast.CallNode:
		name, _ := dottedName(n.Callee)
		return r.call(name, slices.ContainsFunc(functions, func(f function) bool { return f.name == name }), n.Arguments)
	case *ast.NilNode:
		return 0, errors.New("nil can only be compared with; missing(x) says the same")
	}
	return 0, fmt.Errorf("the form at character %d is not part of the language of rules", (*node).Location().From+1)
}

func dottedName(node ast.Node) (string, bool) {
	switch n := node.(type) {
	case *ast.IdentifierNode:
		return n.Value, true
	case *ast.ChainNode:
		return dottedName(n.Node)
	case *ast.MemberNode:
		property, isText := n.Property.(*ast.StringNode)
		if group, ok := dottedName(n.Node); ok && isText {
			return group + "." + property.Value, true
		}
	}
	return "", false
}

func isAttribute(node ast.Node) bool {
	name, _ := dottedName(node)
	return strings.Contains("."+name, "."+codec.AttributePrefix)
}

func (r *resolver) name(node *ast.Node, name string, want valueType) (valueType, error) {
	in, err := r.scope.find(name, want)
	if err != nil {
		return 0, err
	}
	if isAttribute(*node) {
		in.name += "\x00" + in.holds.String() // One attribute may be read in two ways.
	}
	if !slices.ContainsFunc(r.inputs, func(known input) bool { return known.name == in.name }) {
		r.inputs = append(r.inputs, in)
	}
	ast.Patch(node, &ast.IdentifierNode{Value: in.name})
	return in.holds, nil
}

func (r *resolver) all(nodes []ast.Node, want valueType) (holds valueType, err error) {
	for i := range nodes {
		if holds, err = r.resolve(&nodes[i], want); err != nil {
			return 0, err
		}
	}
	return holds, nil
}

// pair reads an attribute as whatever the other node holds.
func (r *resolver) pair(a, b *ast.Node, want valueType) (first, second valueType, err error) {
	if isAttribute(*a) {
		a, b = b, a
	}
	if first, err = r.resolve(a, want); err == nil {
		second, err = r.resolve(b, first)
	}
	return first, second, err
}

// choice is a pair of which either may be the value. expr would let them differ in type.
func (r *resolver) choice(a, b *ast.Node, want valueType) (valueType, error) {
	first, second, err := r.pair(a, b, want)
	if err == nil && first != second {
		err = fmt.Errorf("mismatched types: one choice is %s, and the other %s", first, second)
	}
	return first, err
}

func (r *resolver) call(name string, exists bool, arguments []ast.Node) (valueType, error) {
	if !exists {
		names := slices.Clone(builtins)
		for _, f := range functions {
			if f.name[0] != '#' {
				names = append(names, f.name)
			}
		}
		slices.Sort(names)
		return 0, fmt.Errorf("%.70q is no function; there are %s", name, strings.Join(names, ", "))
	}
	takes, gives := numberType, numberType
	if takesText(name) {
		takes = textType
	}
	switch name {
	case "lower", "upper", "trim":
		gives = textType
	case "missing", "hasPrefix", "hasSuffix":
		gives = flagType
	case "date":
		gives = timeType
	}
	_, err := r.all(arguments, takes)
	return gives, err
}

func (r *resolver) binary(node *ast.Node, n *ast.BinaryNode) (holds valueType, err error) {
	switch n.Operator {
	case "&&", "and", "||", "or":
		return r.both(n, flagType)
	case "matches", "contains", "startsWith", "endsWith":
		if pattern, ok := n.Right.(*ast.StringNode); ok && n.Operator == "matches" {
			if _, err := regexp.Compile(pattern.Value); err != nil {
				return 0, err
			}
		}
		_, err = r.both(n, textType)
		if part, ok := n.Right.(*ast.StringNode); ok && n.Operator != "matches" && r.isLowerCase(n.Left) {
			part.Value = strings.ToLower(part.Value)
		}
		return flagType, err
	case "==", "!=", "in":
		return flagType, r.equality(node, n)
	case "<", "<=", ">", ">=":
		_, _, err = r.pair(&n.Left, &n.Right, numberType)
		return flagType, err
	case "+":
		holds, _, err = r.pair(&n.Left, &n.Right, numberType)
		return holds, err
	case "??":
		return r.choice(&n.Left, &n.Right, numberType)
	case "%": // expr takes it for whole numbers only.
		left, leftErr := r.resolve(&n.Left, numberType)
		right, rightErr := r.resolve(&n.Right, numberType)
		if err = cmp.Or(leftErr, rightErr); err == nil && (left != numberType || right != numberType) {
			err = errors.New("% needs two numbers")
		}
		ast.Patch(node, call(remainderFunction, n.Left, n.Right))
		return numberType, err
	}
	return r.both(n, numberType)
}

func (r *resolver) both(n *ast.BinaryNode, want valueType) (valueType, error) {
	_, leftErr := r.resolve(&n.Left, want)
	_, rightErr := r.resolve(&n.Right, want)
	return want, cmp.Or(leftErr, rightErr)
}

func (r *resolver) equality(node *ast.Node, n *ast.BinaryNode) error {
	if _, named := dottedName(n.Right); n.Operator != "in" && (named || isNothing(n.Left)) && isLiteral(n.Left) {
		n.Left, n.Right = n.Right, n.Left
	}
	if isNothing(n.Right) && n.Operator != "in" {
		if ast.Patch(node, call("missing", n.Left)); n.Operator == "!=" {
			ast.Patch(node, not(*node))
		}
		_, err := r.resolve(node, flagType)
		return err
	}
	if on, ok := n.Right.(*ast.BoolNode); ok && isAttribute(n.Left) {
		ast.Patch(&n.Right, &ast.FloatNode{Value: toNumber(on.Value)}) // so that a missing one is neither
	}
	if _, _, err := r.pair(&n.Left, &n.Right, textType); err != nil {
		return err
	}
	return r.respell(n)
}

func (r *resolver) isLowerCase(node ast.Node) bool {
	name, _ := dottedName(node)
	return slices.ContainsFunc(r.inputs, func(in input) bool {
		return in.name == name && (in.identifier == "email" || strings.HasSuffix(name, emailDomain))
	})
}

func isLiteral(node ast.Node) bool {
	switch node.(type) {
	case *ast.StringNode, *ast.BoolNode, *ast.NilNode:
		return true
	}
	return false
}

func isNothing(node ast.Node) bool {
	text, isText := node.(*ast.StringNode)
	_, isNil := node.(*ast.NilNode)
	return isNil || isText && text.Value == ""
}

// respell writes the texts that a field is compared with as the field would
// hold them, and refuses one that it never could, such as a mistyped status.
func (r *resolver) respell(n *ast.BinaryNode) (err error) {
	name, _ := dottedName(n.Left)
	i := slices.IndexFunc(r.inputs, func(in input) bool { return in.name == name && in.spell != nil })
	if i < 0 {
		return nil
	}
	literals := []ast.Node{n.Right}
	if list, ok := n.Right.(*ast.ArrayNode); ok {
		literals = list.Nodes
	}
	for _, literal := range literals {
		if text, ok := literal.(*ast.StringNode); ok && text.Value != "" {
			if text.Value, err = r.inputs[i].spell(text.Value); err != nil {
				return err
			}
		}
	}
	return nil
}
