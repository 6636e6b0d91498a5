package rules

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"sync"
	"time"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/checker"
	"github.com/expr-lang/expr/compiler"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/optimizer"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/types"
	"github.com/expr-lang/expr/vm"
)

const maxExpressionSize = 16 << 10

// expression is a program and what it reads. Without a program, it is its one input.
type expression struct {
	program   *vm.Program
	inputs    []input
	canonical string // the source, whatever its layout
	machines  sync.Pool
}

// machine runs one expression. Making it costs more than a run does, so it is used again.
type machine struct {
	vm.VM
	env map[string]any // the inputs, as expr takes them
}

func (e *expression) holds(f *Facts) bool {
	held, _ := e.run(f).(bool)
	return held
}

// number returns NaN for a value that is missing.
func (e *expression) number(f *Facts) float64 {
	if e.program == nil {
		return e.inputs[0].number(f)
	}
	return toNumber(e.run(f))
}

// run returns nil if the program fails, as it can on a text that is no date.
func (e *expression) run(f *Facts) any {
	m, ok := e.machines.Get().(*machine)
	if !ok {
		m = &machine{env: make(map[string]any, len(e.inputs))}
	}
	defer e.machines.Put(m)
	for i := range e.inputs {
		m.env[e.inputs[i].name] = e.inputs[i].read(f)
	}
	value, _ := m.Run(e.program, m.env)
	return value
}

// compile takes expr's own steps, with two between them: names are resolved
// before the types are checked, and missing values are guarded against after.
func compile(source string, want valueType, names scope) (*expression, error) {
	if strings.TrimSpace(source) == "" {
		return nil, errors.New("is required")
	} else if len(source) > maxExpressionSize {
		return nil, fmt.Errorf("is over the limit of %d KiB", maxExpressionSize>>10)
	}
	tree, err := parser.ParseWithConfig(source, language(nil))
	if err != nil {
		return nil, reworded(err)
	}
	e, r := &expression{canonical: tree.Node.String()}, resolver{scope: names}
	if _, err := r.resolve(&tree.Node, want); err != nil {
		return nil, err
	}
	e.inputs = r.inputs
	config := language(e.inputs)
	if _, err := checker.Check(tree, config); err != nil {
		return nil, reworded(err)
	}
	if err := checkResult(tree.Node, want); err != nil {
		return nil, err
	}

	tree.Node = new(guard).value(tree.Node)
	if _, err = checker.Check(tree, config); err == nil {
		err = optimizer.Optimize(&tree.Node, config)
	}
	if err == nil {
		e.program, err = compiler.Compile(tree, config)
	}
	return e, reworded(err)
}

func language(inputs []input) *conf.Config {
	env := types.Map{}
	for _, in := range inputs {
		env[in.name] = [...]types.Type{types.Float64, types.String, types.TypeOf(time.Time{}), types.Bool}[in.holds]
	}
	config := conf.CreateNew()
	config.MaxNodes = 2000
	expr.Env(env)(config)
	for _, f := range functions {
		expr.Function(f.name, func(args ...any) (any, error) { return f.call(args), nil }, f.signature)(config)
	}
	return config
}

func checkResult(node ast.Node, want valueType) error {
	switch {
	case isFlag(node) || want == numberType && isNumber(node):
		return nil
	case want == numberType:
		return errors.New("must give a number, or true or false")
	case isNumber(node):
		return errors.New("gives a number, and must give true or false; compare it, as in has_chargeback == 1")
	}
	return errors.New("must give true or false")
}

func isFlag(node ast.Node) bool { return node.Type().Kind() == reflect.Bool }

// isNumber looks into the forms that expr gives no one type, as they may mix integers with fractions.
func isNumber(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.ConditionalNode:
		return isNumber(n.Exp1) && isNumber(n.Exp2)
	case *ast.UnaryNode:
		return isNumber(n.Node) && n.Operator != "!" && n.Operator != "not"
	case *ast.BinaryNode:
		return !isFlag(n) && n.Operator != ".." && isNumber(n.Left) && isNumber(n.Right)
	case *ast.BuiltinNode:
		if n.Name == "max" || n.Name == "min" || n.Name == "abs" {
			return len(n.Arguments) > 0 && isNumber(n.Arguments[0])
		}
	}
	return node.Type() == reflect.TypeFor[float64]() || node.Type() == reflect.TypeFor[int]()
}

// reworded names types as the manual does, and leaves out expr's excerpt, which may show a guest's details.
func reworded(err error) error {
	fault, ok := errors.AsType[*file.Error](err)
	if !ok {
		return err
	}
	words := strings.NewReplacer("float64", "number", " int ", " number ", " int)", " number)", "string", "text", "time.Time", "time",
		"unexpected token EOF", "the expression ends too soon")
	message := words.Replace(fault.Message)
	return fmt.Errorf("%s, at character %d%s", message, fault.From+1, hint(message))
}

// hint mends the slips of those who know SQL or a spreadsheet.
func hint(message string) string {
	for _, h := range [...][2]string{
		{`Operator("=")`, "equality is =="},
		{`Operator(">")`, "inequality is !="},
		{`Identifier("AND")`, "write and, or and not in lower case"},
		{`Identifier("OR")`, "write and, or and not in lower case"},
		{"number and bool", "a yes or no is 1 or 0, as in has_chargeback == 1"},
		{"time and text", `a time is written date("2026-07-01")`},
	} {
		if strings.Contains(message, h[0]) {
			return "; " + h[1]
		}
	}
	return ""
}

func notANumber() ast.Node { return &ast.FloatNode{Value: math.NaN()} }
