package memstore

import (
	"errors"
	"time"
)

var errWrongType = errors.New("WRONGTYPE Operation against a key holding the wrong kind of value")

// key is one key at one instant, with its shard locked.
type key struct {
	*shard
	name string
	id   digest
	now  int64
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
		k.entry.name = k.records.add(nil, k.name)
	}
	if k.entries == nil {
		k.entries = map[digest]entry{}
	}
	k.kind = as
	k.entries[k.id] = k.entry
}

func (k key) freeValue() {
	switch k.kind {
	case aString:
		k.records.free(k.value)
	case aList:
		k.freeList()
	case aSortedSet:
		k.sorted.free(k.value.block)
	case aSet, aHash:
		k.tables.free(k.value.block)
	}
}

// remove takes a key that is present.
func (k key) remove() {
	k.freeValue()
	k.records.free(k.entry.name)
	delete(k.entries, k.id)
}

func (k key) exists(c *call) error {
	if err := c.end(); err != nil || k.kind == absent {
		return err
	}
	return reply(c, int64(1))
}

func (k key) del(c *call) error {
	if err := c.end(); err != nil || k.kind == absent {
		return err
	}
	k.remove()
	return reply(c, int64(1))
}

func (k key) expire(c *call) error {
	deadline, applies := k.now+c.integer()*1000, k.kind != absent
	if c.option("nx") {
		applies = applies && k.deadline() == never
	} else if c.option("gt") {
		applies = applies && k.deadline() != never && deadline > k.deadline()
	}
	switch err := c.end(); {
	case err != nil || !applies:
		return err
	case deadline <= k.now:
		k.remove()
	default:
		k.setDeadline(deadline)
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
	case k.deadline() == never:
		return reply(c, time.Duration(-1))
	}
	return reply(c, (time.Duration(k.deadline()-k.now) * time.Millisecond).Round(time.Second))
}
