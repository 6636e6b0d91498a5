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

// score reads a score, or an inclusive bound on one.
func (c *call) score() float64 {
	x := math.NaN()
	switch arg := c.next().(type) {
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

// lifetime reads an EX option. It returns 0 if there is none.
func (c *call) lifetime() (seconds int64) {
	if c.option("ex") {
		seconds = c.integer()
		c.bad = c.bad || seconds <= 0
	}
	return seconds
}

func reply[T any](c *call, value T) error {
	cmd, ok := c.cmd.(interface{ SetVal(T) })
	if !ok {
		return ErrUnsupported
	}
	cmd.SetVal(value)
	return nil
}
