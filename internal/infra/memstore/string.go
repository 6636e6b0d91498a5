package memstore

import (
	"cmp"
	"errors"
	"strconv"

	"github.com/redis/go-redis/v9"
)

var (
	errNotInteger = errors.New("ERR value is not an integer or out of range")
	errOverflow   = errors.New("ERR increment or decrement would overflow")
)

// write makes the key a string, whatever it was.
func (k key) write(value string) {
	k.freeValue()
	k.value = k.records.add(nil, value)
	k.save(aString)
}

func (k key) get(c *call) error {
	lifetime := c.lifetime()
	if err := k.expect(c, aString); err != nil || k.kind == absent {
		return cmp.Or(err, error(redis.Nil))
	}
	if lifetime > 0 {
		k.setDeadline(k.now + lifetime)
		k.save(aString)
	}
	return reply(c, string(k.records.read(k.value)))
}

func (k key) set(c *call) error {
	value, lifetime := c.text(), c.lifetime()
	ifAbsent := c.option("nx")
	ifPresent, get := !ifAbsent && c.option("xx"), c.option("get")
	if err := c.end(); err != nil {
		return err
	}
	present, answer := k.kind != absent, "OK"
	if get && present {
		if k.kind != aString {
			return errWrongType
		}
		answer = string(k.records.read(k.value))
	}
	done := present && !ifAbsent || !present && !ifPresent
	if done {
		if k.setDeadline(never); lifetime > 0 {
			k.setDeadline(k.now + lifetime)
		}
		k.write(value)
	}
	if _, ok := c.cmd.(*redis.BoolCmd); ok {
		return reply(c, done)
	} else if get && !present || !get && !done {
		return redis.Nil
	}
	return reply(c, answer)
}

func (k key) incrBy(c *call) error {
	step, text := c.integer(), "0"
	if err := k.expect(c, aString); err != nil {
		return err
	} else if k.kind != absent {
		text = string(k.records.read(k.value))
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || strconv.FormatInt(n, 10) != text {
		return errNotInteger
	} else if (n+step < n) != (step < 0) {
		return errOverflow
	}
	k.write(strconv.FormatInt(n+step, 10))
	return reply(c, n+step)
}
