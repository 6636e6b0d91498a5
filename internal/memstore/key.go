package memstore

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"
)

var errWrongType = errors.New("WRONGTYPE Operation against a key holding the wrong kind of value")

// shard holds some of the keys. There are two for each payment, so an entry has
// no pointer: its name, and a string or a list, are on the tape.
type shard struct {
	mu      sync.Mutex
	entries map[digest]entry
	tape    tape
	sorted  []*sortedSet
	tables  []map[string]string // hashes and sets
	found   []row               // scratch for a range
}

// digest stands for a key's name. With a billion keys, the chance that two
// share one is under 1 in 10^20.
type digest [2]uint64

type kind uint8

const (
	absent kind = iota
	aString
	aList
	aSortedSet
	aSet
	aHash
)

type entry struct {
	name     spot
	value    spot   // of a string or a list's last element; for another kind, block is its index in the shard
	lifetime uint32 // in seconds, of which 136 years fit; 0 for ever
	kind     kind
}

// key is one key, with its shard locked.
type key struct {
	*shard
	name string
	id   digest
	entry
}

// expect ends the reading of a call on a key that is of one kind, or absent.
func (k key) expect(c *call, want kind) error {
	if err := c.end(); err != nil || k.kind == absent || k.kind == want {
		return err
	}
	return errWrongType
}

// save stores the entry, and makes the key if it is absent.
func (k key) save(as kind) {
	if k.kind == absent {
		k.entry.name = k.tape.add(nil, k.name)
	}
	if k.entries == nil {
		k.entries = map[digest]entry{}
	}
	k.kind = as
	k.entries[k.id] = k.entry
}

func (k *key) live(seconds int64) { k.lifetime = uint32(min(seconds, math.MaxUint32)) }

func (s *shard) appendNames(names []string, pattern *regexp.Regexp) []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range s.entries {
		if name := s.tape.read(e.name); pattern.Match(name) {
			names = append(names, string(name))
		}
	}
	return names
}

func (k key) get(c *call) error {
	seconds := c.lifetime()
	if err := k.expect(c, aString); err != nil || k.kind == absent {
		return cmp.Or(err, error(redis.Nil))
	}
	if seconds > 0 {
		k.live(seconds)
		k.save(aString)
	}
	return reply(c, string(k.tape.read(k.value)))
}

func (k key) set(c *call) error {
	value, seconds := c.text(), c.lifetime()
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
		answer = string(k.tape.read(k.value))
	}
	done := present && !ifAbsent || !present && !ifPresent
	if done {
		k.value = k.tape.add(nil, value)
		k.live(seconds)
		k.save(aString)
	}
	if _, ok := c.cmd.(*redis.BoolCmd); ok {
		return reply(c, done)
	} else if get && !present || !get && !done {
		return redis.Nil
	}
	return reply(c, answer)
}

func (k key) del(c *call) error {
	if err := c.end(); err != nil || k.kind == absent {
		return err
	}
	delete(k.entries, k.id)
	return reply(c, int64(1))
}

func (k key) expire(c *call) error {
	seconds, applies := c.integer(), k.kind != absent
	if c.option("nx") {
		applies = applies && k.lifetime == 0
	} else if c.option("gt") {
		applies = applies && k.lifetime != 0 && seconds > int64(k.lifetime)
	}
	switch err := c.end(); {
	case err != nil || !applies:
		return err
	case seconds <= 0:
		delete(k.entries, k.id)
	default:
		k.live(seconds)
		k.save(k.kind)
	}
	return reply(c, true)
}

func (k key) ttl(c *call) error {
	switch err := c.end(); {
	case err != nil:
		return err
	case k.kind == absent:
		return reply(c, time.Duration(-2))
	case k.lifetime == 0:
		return reply(c, time.Duration(-1))
	}
	return reply(c, time.Duration(k.lifetime)*time.Second)
}
