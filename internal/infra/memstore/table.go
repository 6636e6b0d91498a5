package memstore

import (
	"maps"
	"slices"
	"strings"
)

// Hashes and sets serve only those who read files, so they are plain maps. What
// they take is cloned, as a part of a longer text would keep all of it.

// table returns nil for a key that is absent.
func (k key) table() map[string]string {
	if k.kind == absent {
		return nil
	}
	return k.tables.items[k.value.block]
}

// fill has put write to the key's table, and answers with how much it grew.
func (k key) fill(c *call, as kind, put func(map[string]string)) error {
	if err := k.expect(c, as); err != nil {
		return err
	}
	table := k.table()
	if table == nil {
		table = map[string]string{}
		k.value.block = k.tables.add(table)
		k.save(as)
	}
	before := len(table)
	put(table)
	return reply(c, int64(len(table)-before))
}

// drain deletes from the key's table, and answers with how much it shrank.
func (k key) drain(c *call, as kind) error {
	names := c.texts()
	if err := k.expect(c, as); err != nil || k.kind == absent {
		return err
	}
	table := k.table()
	before := len(table)
	for _, name := range names {
		delete(table, name)
	}
	if len(table) == 0 {
		k.remove()
	}
	return reply(c, int64(before-len(table)))
}

func (k key) sadd(c *call) error {
	members := c.texts()
	return k.fill(c, aSet, func(set map[string]string) {
		for _, member := range members {
			set[strings.Clone(member)] = ""
		}
	})
}

func (k key) srem(c *call) error { return k.drain(c, aSet) }

func (k key) scard(c *call) error {
	if err := k.expect(c, aSet); err != nil {
		return err
	}
	return reply(c, int64(len(k.table())))
}

func (k key) smembers(c *call) error {
	if err := k.expect(c, aSet); err != nil {
		return err
	}
	return reply(c, slices.AppendSeq([]string{}, maps.Keys(k.table())))
}

func (k key) hset(c *call) error {
	pairs := c.texts()
	if len(pairs)%2 != 0 {
		return ErrUnsupported
	}
	return k.fill(c, aHash, func(hash map[string]string) {
		for pair := range slices.Chunk(pairs, 2) {
			hash[strings.Clone(pair[0])] = strings.Clone(pair[1])
		}
	})
}

func (k key) hdel(c *call) error { return k.drain(c, aHash) }

func (k key) hgetall(c *call) error {
	if err := k.expect(c, aHash); err != nil {
		return err
	}
	hash := map[string]string{}
	maps.Copy(hash, k.table())
	return reply(c, hash)
}
