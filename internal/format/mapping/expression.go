package mapping

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/compiler"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// valueType is what a column is read as, or what an expression gives.
type valueType uint8

const (
	anyType valueType = iota // not known yet
	textType
	numberType
	timeType
	durationType
	flagType
	listType
)

func typeOf(f *codec.Field) valueType {
	switch f.Type {
	case codec.IntegerField, codec.NumberField:
		return numberType
	case codec.DateField, codec.TimeField:
		return timeType
	}
	return textType
}

const maxExpressionSize = 4 << 10

// expression is a program, and the columns that it reads.
type expression struct {
	program *vm.Program
	inputs  []input
}

// input is one use of a column. A missing value is NaN, "", the zero time or false.
type input struct {
	name  string
	holds valueType
	// optional says that the expression has an answer without it.
	optional bool
}

func compileExpression(text string, want valueType) (*expression, error) {
	if len(text) > maxExpressionSize {
		return nil, fmt.Errorf("is over the limit of %d KiB", maxExpressionSize>>10)
	}
	config := conf.CreateNew()
	config.MaxNodes = 500
	tree, err := parser.ParseWithConfig(text, config)
	if err != nil {
		return nil, reworded(err)
	}
	var r resolver
	if r.resolve(&tree.Node, want); r.err != nil {
		return nil, r.err
	}
	for name, f := range functions {
		expr.Function(rewritten+name, f.call)(config)
	}
	program, err := compiler.Compile(tree, config)
	return &expression{program, r.inputs}, reworded(err)
}

// reworded leaves out expr's excerpt of the source, which takes several lines.
func reworded(err error) error {
	fault, ok := errors.AsType[*file.Error](err)
	switch {
	case !ok:
		return err
	case fault.Prev != nil:
		return fault.Prev
	}
	words := strings.NewReplacer("float64", "a number", "string", "text", "time.Time", "a date", "unexpected token EOF", "the expression ends too soon")
	return fmt.Errorf("%s, at character %d", words.Replace(fault.Message), fault.From+1)
}

// bind returns what evaluates the expression, given a getter for each input. It is for one goroutine.
func (e *expression) bind(getters []getter) getter {
	var machine vm.VM
	env := &evaluation{inputs: e.inputs, fields: make([]codec.Field, len(e.inputs)), getters: getters}
	for i, in := range e.inputs {
		env.fields[i].Name = in.name
	}
	return func(r *row) (cell.Cell, error) {
		env.row = r
		// A column is read only if the program reaches it, so a branch that is not taken cannot refuse the row.
		value, err := machine.Run(e.program, env)
		if err != nil {
			if err = reworded(err); errors.Is(err, errMissing) {
				err = nil
			}
			return cell.Cell{}, err
		}
		return r.cellOf(value)
	}
}

// evaluation is the environment of one run.
type evaluation struct {
	*row
	inputs  []input
	fields  []codec.Field
	getters []getter
}

// read returns an input as what it holds.
func (e *evaluation) read(i int) (any, error) {
	c, err := e.getters[i](e.row)
	if err != nil {
		return nil, err
	}
	return e.convert(c, e.inputs[i].holds, &e.fields[i])
}

func (r *row) convert(c cell.Cell, to valueType, f *codec.Field) (any, error) {
	if asText := to == textType || to == anyType; asText && r.reader.IsNull(c, codec.TextField) || !asText && r.reader.IsNull(c, codec.NumberField) {
		return [...]any{anyType: "", textType: "", numberType: math.NaN(), timeType: time.Time{}, flagType: false}[to], nil
	}
	switch to {
	case numberType:
		return r.numberOf(c, f)
	case timeType:
		return r.reader.Time(f, c, r.place())
	case flagType:
		return flagOf(c)
	}
	return r.reader.Text(c)
}

// numberOf also notes the currency of an amount, for the field that is being computed.
func (r *row) numberOf(c cell.Cell, f *codec.Field) (float64, error) {
	if c.Form == codec.Bool {
		return map[string]float64{"true": 1}[c.Text], nil
	}
	v, currency, err := r.reader.Amount(f, c, r.stated, r.place())
	if err != nil {
		return 0, err
	}
	x, err := strconv.ParseFloat(v.Text, 64)
	if v.Form != codec.Number || err != nil {
		return 0, fmt.Errorf("%.80s must be a number, got %.40q", f.Name, c.Text)
	}
	if currency != r.stated {
		r.written = currency
	}
	return x, nil
}

// cellOf turns an expression's result back into a cell, for its field to read.
func (r *row) cellOf(value any) (cell.Cell, error) {
	if isMissing(value) {
		return cell.Cell{}, nil
	}
	switch v := value.(type) {
	case string:
		return cell.Cell{Text: cell.Trim(v)}, nil
	case bool:
		return cell.Cell{Text: strconv.FormatBool(v), Form: codec.Bool}, nil
	case int, float64:
		return cell.Cell{Text: formatNumber(toNumber(v)), Form: codec.Number}, nil
	case time.Time:
		if v.Location() == r.reader.Location() {
			return cell.Cell{Text: strings.TrimSuffix(v.Format("2006-01-02T15:04:05.999999999"), "T00:00:00")}, nil
		}
		return cell.Cell{Text: v.Format(time.RFC3339Nano)}, nil
	}
	return cell.Cell{}, errors.New("the expression must give text, a number, a date, or true or false")
}

// formatNumber rounds away the noise of binary fractions: 0.1 * 3 is 0.3.
func formatNumber(x float64) string {
	const exactDigits = 15
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatInt(int64(x), 10)
	}
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if len(text) > exactDigits {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', exactDigits, 64), 64)
		text = strconv.FormatFloat(x, 'f', -1, 64)
	}
	return text
}
