package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/expr-lang/expr/ast"
)

// resolver gives each column in an expression a type, since a table's cells
// have none. The type comes from where the column stands: cents / 100 reads a
// number, and first + " " + last reads text. If nothing in the expression says,
// as in a + b, the field's own type does.
type resolver struct {
	inputs   []input
	optional bool // it is within the left side of ??, or missing()
	err      error
}

// shows returns the type that a node has whatever its columns hold, or anyType.
func shows(node ast.Node) valueType {
	switch n := node.(type) {
	case *ast.StringNode:
		return textType
	case *ast.IntegerNode, *ast.FloatNode:
		return numberType
	case *ast.BoolNode:
		return flagType
	case *ast.ArrayNode:
		return listType
	case *ast.SliceNode:
		return cmp.Or(shows(n.Node), textType)
	case *ast.MemberNode:
		if _, isPath := pathOf(n); !isPath {
			return textType // an item of split's
		}
	case *ast.UnaryNode:
		return map[bool]valueType{true: flagType, false: numberType}[n.Operator == "!" || n.Operator == "not"]
	case *ast.ConditionalNode:
		return cmp.Or(shows(n.Exp1), shows(n.Exp2))
	case *ast.BinaryNode:
		return binaryShows(n)
	case *ast.BuiltinNode, *ast.CallNode:
		name, _ := callOf(n)
		return signatures[name].gives
	}
	return anyType
}

func binaryShows(n *ast.BinaryNode) valueType {
	switch n.Operator {
	case "*", "/", "%", "**", "^":
		return numberType
	case "+", "-", "??":
		left, right := shows(n.Left), shows(n.Right)
		switch {
		case n.Operator == "-" && (left == timeType && right != durationType || right == timeType):
			return durationType
		case n.Operator != "??" && (left == durationType) != (right == durationType):
			return timeType
		case n.Operator == "+" && (left == textType || right == textType):
			return textType
		case n.Operator == "-" && left != durationType:
			return numberType
		}
		return cmp.Or(left, right)
	}
	return flagType
}

// resolve rewrites a node so that it gives want, where that can be had.
func (r *resolver) resolve(node *ast.Node, want valueType) {
	if name, isColumn := columnOf(*node); isColumn {
		if want == listType || want == durationType {
			r.fail(fmt.Errorf("%.80s is a column: use split for a list, and days or duration for a length of time", name))
			return
		}
		r.inputs = append(r.inputs, input{name, want, r.optional})
		*node = call("column", &ast.IntegerNode{Value: len(r.inputs) - 1})
		return
	}
	has := shows(*node)
	switch n := (*node).(type) {
	case *ast.StringNode, *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.NilNode:
	case *ast.ArrayNode:
		for i := range n.Nodes {
			r.resolve(&n.Nodes[i], anyType)
		}
	case *ast.UnaryNode:
		r.resolve(&n.Node, has)
	case *ast.ConditionalNode:
		r.resolve(&n.Cond, flagType)
		r.resolve(&n.Exp1, cmp.Or(want, has))
		r.resolve(&n.Exp2, cmp.Or(want, has))
		return
	case *ast.BinaryNode:
		*node = r.binary(n, cmp.Or(has, want))
	case *ast.MemberNode:
		r.resolve(&n.Node, listType)
		r.resolve(&n.Property, numberType)
		*node = call("item", n.Node, n.Property)
	case *ast.SliceNode:
		r.resolve(&n.Node, has)
		for _, end := range []*ast.Node{&n.From, &n.To} {
			if *end != nil {
				r.resolve(end, numberType)
			}
		}
	case *ast.BuiltinNode, *ast.CallNode:
		r.call(node)
	default:
		r.fail(fmt.Errorf("%.40s cannot be used in a source", n.String()))
	}
	*node = converted(*node, has, want)
}

// converted reads computed text as a number or a date, or writes a number as text.
func converted(node ast.Node, has, want valueType) ast.Node {
	switch {
	case has == textType && want == numberType:
		return call("float", node)
	case has == textType && want == timeType:
		return call("date", node)
	case has == numberType && want == textType:
		return call("string", node)
	}
	return node
}

// binary takes the type that the node is to give.
func (r *resolver) binary(n *ast.BinaryNode, gives valueType) ast.Node {
	left, right := gives, gives
	switch n.Operator {
	case "??":
		r.optionally(func() { r.resolve(&n.Left, gives) })
		r.resolve(&n.Right, gives)
		n.Left = call("orNil", n.Left)
		return n
	case "+", "-":
		switch {
		case gives == timeType && shows(n.Left) == durationType:
			left = durationType
		case gives == timeType && shows(n.Right) == durationType:
			right = durationType
		case gives == timeType:
			r.fail(errors.New("a date moves by a length of time, as in arrival + days(nights)"))
		case gives == durationType && shows(n.Right) != durationType:
			left, right = timeType, timeType
		case gives == anyType || gives == flagType:
			left, right = numberType, numberType
		}
	case "==", "!=", "<", "<=", ">", ">=":
		both := [...]valueType{shows(n.Left), shows(n.Right)}
		if left = cmp.Or(both[0], both[1]); slices.Contains(both[:], timeType) {
			left = timeType
		} else if left == anyType && n.Operator != "==" && n.Operator != "!=" {
			left = numberType
		}
		right = left
	case "in":
		left, right = textType, listType
		if list, ok := n.Right.(*ast.ArrayNode); ok && len(list.Nodes) > 0 {
			left = shows(list.Nodes[0])
		}
	case "matches", "contains", "startsWith", "endsWith":
		left, right = textType, textType
	}
	r.resolve(&n.Left, left)
	r.resolve(&n.Right, right)
	switch {
	case n.Operator == "%":
		return call("remainder", n.Left, n.Right)
	case n.Operator == "!=" && left == numberType:
		return call("differs", n.Left, n.Right)
	}
	return n
}

func (r *resolver) call(node *ast.Node) {
	name, arguments := callOf(*node)
	s, known := signatures[name]
	switch {
	case !known:
		r.fail(fmt.Errorf("there is no function %.40s; there are %s and column", name, strings.Join(slices.Sorted(maps.Keys(signatures)), ", ")))
		return
	case len(arguments) < s.least || len(arguments) > len(s.takes):
		r.fail(fmt.Errorf("%s cannot take %d arguments", name, len(arguments)))
		return
	}
	if name == "date" && len(arguments) == 3 {
		if zone, isConstant := arguments[2].(*ast.StringNode); isConstant {
			if _, err := time.LoadLocation(zone.Value); err != nil {
				r.fail(fmt.Errorf("%.40q is not an IANA time zone, like Europe/Lisbon", zone.Value))
			}
		}
	}
	for i := range arguments {
		switch {
		case name == "missing":
			r.optionally(func() { r.resolve(&arguments[i], anyType) })
		case name == "date" && len(arguments) > 1:
			r.resolve(&arguments[i], textType)
		default:
			r.resolve(&arguments[i], s.takes[i])
		}
	}
	if _, own := functions[name]; own {
		*node = call(name, arguments...)
	}
}

func (r *resolver) optionally(resolve func()) {
	was := r.optional
	r.optional = true
	resolve()
	r.optional = was
}

func (r *resolver) fail(err error) { r.err = cmp.Or(r.err, err) }

// columnOf knows a name, a path such as guests[0].email, and column("Any header").
func columnOf(node ast.Node) (string, bool) {
	if name, arguments := callOf(node); name == "column" && len(arguments) == 1 {
		if header, ok := arguments[0].(*ast.StringNode); ok {
			return header.Value, true
		}
	}
	return pathOf(node)
}

func pathOf(node ast.Node) (string, bool) {
	switch n := node.(type) {
	case *ast.IdentifierNode:
		return n.Value, true
	case *ast.ChainNode:
		return pathOf(n.Node)
	case *ast.MemberNode:
		parent, ok := pathOf(n.Node)
		switch property := n.Property.(type) {
		case *ast.StringNode:
			return parent + "." + property.Value, ok
		case *ast.IntegerNode:
			return fmt.Sprintf("%s.%d", parent, property.Value), ok
		}
	}
	return "", false
}

func callOf(node ast.Node) (name string, arguments []ast.Node) {
	switch n := node.(type) {
	case *ast.BuiltinNode:
		return n.Name, n.Arguments
	case *ast.CallNode:
		return n.Callee.String(), n.Arguments
	}
	return "", nil
}

// rewritten starts the names of the functions that the resolver calls. No expression can spell it.
const rewritten = "#"

// call passes the evaluation first, as expr's $env.
func call(name string, arguments ...ast.Node) ast.Node {
	return &ast.CallNode{
		Callee:    &ast.IdentifierNode{Value: rewritten + name},
		Arguments: append([]ast.Node{&ast.IdentifierNode{Value: "$env"}}, arguments...),
	}
}
