package rules

import (
	"fmt"

	"github.com/expr-lang/expr/ast"
)

// guard rewrites a checked expression so that missing values act as SQL's NULL
// does: what is computed from one is missing, and a comparison with one matches
// neither as it is nor under a not. Only missing(), ?? and a choice absorb them.
type guard struct{ variables int }

// value returns a node that is false if it cannot be told, or NaN if it is a number.
func (g *guard) value(node ast.Node) ast.Node {
	if isFlag(node) {
		return g.condition(node, false)
	}
	number := isNumber(node)
	if needs := g.needs(&node); number && len(needs) > 0 {
		return &ast.ConditionalNode{Cond: known(needs), Exp1: node, Exp2: notANumber()}
	}
	return node
}

// condition returns a node that gives unsure if it cannot be told.
func (g *guard) condition(node ast.Node, unsure bool) ast.Node {
	switch n := node.(type) {
	case *ast.UnaryNode:
		n.Node = g.condition(n.Node, !unsure)
		return n
	case *ast.ConditionalNode:
		n.Cond, n.Exp1, n.Exp2 = g.condition(n.Cond, false), g.condition(n.Exp1, unsure), g.condition(n.Exp2, unsure)
		return n
	case *ast.BinaryNode:
		switch n.Operator {
		case "&&", "and", "||", "or":
			n.Left, n.Right = g.condition(n.Left, unsure), g.condition(n.Right, unsure)
			return n
		}
	}
	return g.comparison(node, unsure)
}

// comparison also checks the numbers that it computes, which may be missing though their inputs are not.
func (g *guard) comparison(node ast.Node, unsure bool) ast.Node {
	var computed []*ast.Node
	if n, ok := node.(*ast.BinaryNode); ok {
		for _, operand := range []*ast.Node{&n.Left, &n.Right} {
			switch (*operand).(type) {
			case *ast.IdentifierNode, *ast.IntegerNode, *ast.FloatNode:
			default:
				if isNumber(*operand) {
					computed = append(computed, operand)
				}
			}
		}
	}
	needs := g.needsOfParts(&node)
	var variables []*ast.VariableDeclaratorNode
	for _, operand := range computed {
		v := g.variable(*operand)
		*operand, needs, variables = identifier(v.Name), append(needs, v.Name), append(variables, v)
	}
	if len(needs) > 0 {
		node = &ast.ConditionalNode{Cond: known(needs), Exp1: node, Exp2: &ast.BoolNode{Value: unsure}}
	}
	for _, v := range variables {
		v.Expr, node = node, v
	}
	return node
}

// needs returns the names without which a node has no value, and rewrites the parts that absorb the others.
func (g *guard) needs(node *ast.Node) []string {
	if isFlag(*node) {
		*node = g.condition(*node, false)
		return nil
	}
	return g.needsOfParts(node)
}

func (g *guard) needsOfParts(node *ast.Node) []string {
	switch n := (*node).(type) {
	case *ast.IdentifierNode:
		return []string{n.Value}
	case *ast.UnaryNode:
		return g.needs(&n.Node)
	case *ast.ArrayNode:
		return g.needsOfAll(n.Nodes)
	case *ast.BuiltinNode:
		if (n.Name == "min" || n.Name == "max") && isNumber(n) {
			*node = call("#"+n.Name, n.Arguments...) // It shares the arguments.
		}
		return g.needsOfAll(n.Arguments)
	case *ast.ConditionalNode:
		n.Cond, n.Exp1, n.Exp2 = g.condition(n.Cond, false), g.value(n.Exp1), g.value(n.Exp2)
	case *ast.CallNode:
		needs := g.needsOfAll(n.Arguments)
		if name, _ := dottedName(n.Callee); name != "missing" {
			return needs
		}
		*node = not(known(needs, n.Arguments...))
	case *ast.BinaryNode:
		if n.Operator == "/" {
			*node = call(finiteFunction, n)
		}
		needs := g.needs(&n.Left)
		if n.Operator != "??" {
			return append(needs, g.needs(&n.Right)...)
		}
		first := g.variable(n.Left)
		first.Expr = &ast.ConditionalNode{Cond: known(append(needs, first.Name)), Exp1: identifier(first.Name), Exp2: g.value(n.Right)}
		*node = first
	}
	return nil
}

func (g *guard) needsOfAll(nodes []ast.Node) (needs []string) {
	for i := range nodes {
		needs = append(needs, g.needs(&nodes[i])...)
	}
	return needs
}

// variable keeps a node from being evaluated twice. Its Expr is for the caller to set.
func (g *guard) variable(value ast.Node) *ast.VariableDeclaratorNode {
	g.variables++
	return &ast.VariableDeclaratorNode{Name: fmt.Sprint("#", g.variables), Value: value}
}

func known(names []string, more ...ast.Node) ast.Node {
	var arguments []ast.Node
	for _, name := range names {
		arguments = append(arguments, identifier(name))
	}
	return call(knownFunction, append(arguments, more...)...)
}

func identifier(name string) ast.Node { return &ast.IdentifierNode{Value: name} }

func not(node ast.Node) ast.Node { return &ast.UnaryNode{Operator: "!", Node: node} }

func call(function string, arguments ...ast.Node) ast.Node {
	return &ast.CallNode{Callee: identifier(function), Arguments: arguments}
}
