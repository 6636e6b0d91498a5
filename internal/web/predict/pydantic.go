package predict

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// A complaint is what Pydantic 2 says of a wrong value, which is what clients
// of the two /predict routes expect. The zero complaint is none.
type complaint struct{ kind, msg string }

func notAFloat() complaint { return complaint{"float_type", "Input should be a valid number"} }

func notAnInt() complaint { return complaint{"int_type", "Input should be a valid integer"} }

func notFinite() complaint { return complaint{"finite_number", "Input should be a finite number"} }

// pydanticFloat reads a JSON number, or a number within a string. The result
// may be infinite or NaN.
func pydanticFloat(text string) (float64, complaint) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if errors.Is(err, strconv.ErrSyntax) || strings.ContainsAny(text, "xX") {
		return 0, complaint{"float_parsing", "Input should be a valid number, unable to parse string as a number"}
	}
	return x, complaint{}
}

// pydanticRange takes NaN to be too great, as Pydantic does.
func pydanticRange(x, least, most float64) complaint {
	switch {
	case x < least:
		return complaint{"greater_than_equal", "Input should be greater than or equal to " + strconv.FormatFloat(least, 'f', -1, 64)}
	case !(x <= most):
		return complaint{"less_than_equal", "Input should be less than or equal to " + strconv.FormatFloat(most, 'f', -1, 64)}
	}
	return complaint{}
}

// pydanticIntOfNumber reads a JSON number that must be whole. The result is a
// float so that one of any size can still be compared with its range.
func pydanticIntOfNumber(digits string) (float64, complaint) {
	x, _ := pydanticFloat(digits)
	switch {
	case !strings.ContainsAny(digits, ".eE"):
	case math.IsInf(x, 0):
		return 0, notFinite()
	case x != math.Trunc(x):
		return 0, complaint{"int_from_float", "Input should be a valid integer, got a number with a fractional part"}
	case math.Abs(x) >= 1<<63:
		return 0, complaint{"int_parsing_size", "Unable to parse input string as an integer, exceeded maximum size"}
	}
	return x, complaint{}
}

// pydanticIntOfString reads a whole number within a string, where only zeros
// may follow a point.
func pydanticIntOfString(text string) (float64, complaint) {
	whole, zeros, point := strings.Cut(strings.TrimSpace(text), ".")
	x, wrong := pydanticFloat(whole)
	if wrong.kind != "" || strings.Trim(whole, "+-_0123456789") != "" || point && (zeros == "" || strings.Trim(zeros, "0") != "") {
		return 0, complaint{"int_parsing", "Input should be a valid integer, unable to parse string as an integer"}
	}
	return x, complaint{}
}

// appendPythonFloat writes a point even in a whole number, so that a client in
// Python reads it as a float.
func appendPythonFloat(out []byte, x float64) []byte {
	out = strconv.AppendFloat(out, x, 'f', -1, 64)
	if x == math.Trunc(x) {
		out = append(out, ".0"...)
	}
	return out
}
