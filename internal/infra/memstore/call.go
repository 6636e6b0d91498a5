package memstore

import (
	"math"
	"strconv"
	"strings"

	"github.com/redis/go-redis/v9"
)

// call is a command, and those of its arguments that are yet to be read. One
// that is missing or of the wrong type reads as zero, and fails at the end.
type call struct {
	cmd  redis.Cmder
	args []any
	bad  bool
}

func (c *call) more() bool { return len(c.args) > 0 }

func (c *call) next() (arg any) {
	if c.more() {
		arg, c.args = c.args[0], c.args[1:]
	}
	return arg
}

// end must be asked before anything is changed.
func (c *call) end() error {
	if c.bad || c.more() {
		return ErrUnsupported
	}
	return nil
}

func (c *call) text() string {
	switch arg := c.next().(type) {
	case string:
		return arg
	case []byte:
		return string(arg)
	case int:
		return strconv.Itoa(arg)
	}
	c.bad = true
	return ""
}

// texts reads all that is left, which must be something.
func (c *call) texts() []string {
	texts := append(make([]string, 0, len(c.args)), c.text())
	for c.more() {
		texts = append(texts, c.text())
	}
	return texts
}

func (c *call) integer() int64 {
	switch arg := c.next().(type) {
	case int64:
		return arg
	case uint64:
		return int64(arg)
	}
	c.bad = true
	return 0
}

func (c *call) score() float64 { return c.number(c.next()) }

// bound reads one end of a range of scores, and returns the outermost score
// that is within it. inwards is the sign of the way to the other end.
func (c *call) bound(inwards int) float64 {
	arg := c.next()
	if text, ok := arg.(string); ok && strings.HasPrefix(text, "(") {
		outside := c.number(text[1:])
		c.bad = c.bad || math.IsInf(outside, inwards)
		return math.Nextafter(outside, math.Inf(inwards))
	}
	return c.number(arg)
}

func (c *call) number(arg any) float64 {
	x := math.NaN()
	switch arg := arg.(type) {
	case float64:
		x = arg
	case string:
		if n, err := strconv.ParseInt(arg, 10, 64); err == nil {
			x = float64(n)
		} else if parsed, err := strconv.ParseFloat(arg, 64); err == nil {
			x = parsed
		}
	}
	c.bad = c.bad || math.IsNaN(x)
	return x
}

// option reads the next argument if it is that word.
func (c *call) option(word string) bool {
	if c.more() {
		if arg, ok := c.args[0].(string); ok && strings.EqualFold(arg, word) {
			c.next()
			return true
		}
	}
	return false
}

// lifetime reads an EX or a PX option, as milliseconds. It returns 0 if there is none.
func (c *call) lifetime() (ms int64) {
	switch {
	case c.option("ex"):
		ms = c.integer() * 1000
	case c.option("px"):
		ms = c.integer()
	default:
		return 0
	}
	c.bad = c.bad || ms <= 0
	return ms
}

func reply[T any](c *call, value T) error {
	cmd, ok := c.cmd.(interface{ SetVal(T) })
	if !ok {
		return ErrUnsupported
	}
	cmd.SetVal(value)
	return nil
}
