package memstore

import (
	"errors"
	"math"
	"reflect"

	"github.com/redis/go-redis/v9"
)

var errFull = errors.New("the in-memory store holds at most 4 GiB under one identifier")

// sortedSet returns nil for a key that is absent.
func (k key) sortedSet() *sortedSet {
	if k.kind == absent {
		return nil
	}
	return k.sorted[k.value.block]
}

func (k key) zadd(c *call) error {
	type addition struct {
		score  float64
		member string
	}
	onlyLower := c.option("lt")
	onlyHigher := !onlyLower && c.option("gt")
	additions := append(make([]addition, 0, 4), addition{c.score(), c.text()})
	for c.more() {
		additions = append(additions, addition{c.score(), c.text()})
	}
	if err := k.expect(c, aSortedSet); err != nil {
		return err
	}
	z := k.sortedSet()
	if z == nil {
		z = newSortedSet()
		k.value.block, k.sorted = uint32(len(k.sorted)), append(k.sorted, z)
		k.save(aSortedSet)
	}
	before := z.rows.Len()
	for _, a := range additions {
		switch r, known := z.find(a.member); {
		case !known && !z.hasRoom(a.member):
			return errFull
		case !known:
			z.add(a.member, a.score)
		case a.score < r.score && !onlyHigher || a.score > r.score && !onlyLower:
			z.remove(r)
			r.score = a.score
			z.put(a.member, r)
		}
	}
	return reply(c, int64(z.rows.Len()-before))
}

func (k key) zrem(c *call) error {
	members := c.texts()
	if err := k.expect(c, aSortedSet); err != nil || k.kind == absent {
		return err
	}
	z := k.sortedSet()
	before := z.rows.Len()
	for _, member := range members {
		if r, ok := z.find(member); ok {
			z.remove(r)
		}
	}
	if z.rows.Len() == 0 {
		k.sorted[k.value.block] = nil
		delete(k.entries, k.id)
	}
	return reply(c, int64(before-z.rows.Len()))
}

func (k key) zcount(c *call) error {
	from, to := c.score(), c.score()
	if err := k.expect(c, aSortedSet); err != nil {
		return err
	}
	var n int64
	for range k.sortedSet().between(from, to, false) {
		n++
	}
	return reply(c, n)
}

// zrange reads a whole set, and no part of one.
func (k key) zrange(c *call) error {
	if c.integer() != 0 || c.integer() != -1 {
		return ErrUnsupported
	}
	return k.page(c, math.Inf(-1), math.Inf(1), false)
}

func (k key) zrangeByScore(c *call) error    { return k.page(c, c.score(), c.score(), false) }
func (k key) zrevrangeByScore(c *call) error { return k.page(c, c.score(), c.score(), true) }

func (k key) page(c *call, from, to float64, downwards bool) error {
	withScores, skip, most := c.option("withscores"), int64(0), int64(-1)
	if c.option("limit") {
		skip, most = c.integer(), c.integer()
	}
	if skip < 0 {
		return ErrUnsupported
	} else if err := k.expect(c, aSortedSet); err != nil {
		return err
	}
	z, rows := k.sortedSet(), k.found[:0]
	for r := range z.between(from, to, downwards) {
		if int64(len(rows)) == most {
			break
		} else if skip--; skip < 0 {
			rows = append(rows, r)
		}
	}
	k.found = rows
	if !withScores {
		members := make([]string, len(rows))
		for i, r := range rows {
			members[i] = z.member(r)
		}
		return reply(c, members)
	}
	page := make([]redis.Z, len(rows))
	// Boxing a string allocates, and would be half of the work. An element of a
	// boxed array is boxed where it lies.
	var members [16]string
	for start := 0; start < len(rows); start += len(members) {
		part := rows[start:min(start+len(members), len(rows))]
		for i, r := range part {
			members[i] = z.member(r)
		}
		boxed := reflect.ValueOf(members)
		for i, r := range part {
			page[start+i] = redis.Z{Score: r.score, Member: boxed.Index(i).Interface()}
		}
	}
	return reply(c, page)
}
