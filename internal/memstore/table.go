package memstore

import (
	"maps"
	"slices"
)

// Hashes and sets serve only those who read files, so they are plain maps.

// table returns nil for a key that is absent.
func (k key) table() map[string]string {
	if k.kind == absent {
		return nil
	}
	return k.tables[k.value.block]
}

// fill has put write to the key's table, and answers with how much it grew.
func (k key) fill(c *call, as kind, put func(map[string]string)) error {
	if err := k.expect(c, as); err != nil {
		return err
	}
	table := k.table()
	if table == nil {
		table = map[string]string{}
		k.value.block, k.tables = uint32(len(k.tables)), append(k.tables, table)
		k.save(as)
	}
	before := len(table)
	put(table)
	return reply(c, int64(len(table)-before))
}

func (k key) sadd(c *call) error {
	members := c.texts()
	return k.fill(c, aSet, func(set map[string]string) {
		for _, member := range members {
			set[member] = ""
		}
	})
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
			hash[pair[0]] = pair[1]
		}
	})
}

func (k key) hdel(c *call) error {
	fields := c.texts()
	if err := k.expect(c, aHash); err != nil {
		return err
	}
	hash := k.table()
	before := len(hash)
	for _, field := range fields {
		delete(hash, field)
	}
	if len(hash) == 0 {
		delete(k.entries, k.id)
	}
	return reply(c, int64(before-len(hash)))
}

func (k key) hgetall(c *call) error {
	if err := k.expect(c, aHash); err != nil {
		return err
	}
	hash := map[string]string{}
	maps.Copy(hash, k.table())
	return reply(c, hash)
}
