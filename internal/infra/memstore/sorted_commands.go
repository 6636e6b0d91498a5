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
	return k.sorted.items[k.value.block]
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
		k.value.block = k.sorted.add(z)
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
			z.unlink(r)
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
	return k.shrunk(c, before)
}

func (k key) zremrangeByScore(c *call) error {
	w := window{low: c.bound(+1), high: c.bound(-1), most: -1}
	if err := k.expect(c, aSortedSet); err != nil || k.kind == absent {
		return err
	}
	z := k.sortedSet()
	before := z.rows.Len()
	for _, r := range z.appendRows(nil, w) {
		z.remove(r)
	}
	return k.shrunk(c, before)
}

// shrunk ends a removal from a set that had so many rows.
func (k key) shrunk(c *call, before int) error {
	z := k.sortedSet()
	if z.rows.Len() == 0 {
		k.remove()
	} else if z.dead > z.text.Len()/2 {
		k.sorted.items[k.value.block] = z.compacted()
	}
	return reply(c, int64(before-z.rows.Len()))
}

func (k key) zcount(c *call) error {
	low, high := c.bound(+1), c.bound(-1)
	if err := k.expect(c, aSortedSet); err != nil {
		return err
	}
	from, to := k.sortedSet().ranks(low, high)
	return reply(c, int64(to-from))
}

// zrange reads a whole set, and no part of one.
func (k key) zrange(c *call) error {
	if c.integer() != 0 || c.integer() != -1 {
		return ErrUnsupported
	}
	return k.page(c, window{low: math.Inf(-1), high: math.Inf(1)})
}

func (k key) zrangeByScore(c *call) error {
	return k.page(c, window{low: c.bound(+1), high: c.bound(-1)})
}

func (k key) zrevrangeByScore(c *call) error {
	return k.page(c, window{high: c.bound(-1), low: c.bound(+1), downwards: true})
}

func (k key) page(c *call, w window) error {
	withScores := c.option("withscores")
	if w.most = -1; c.option("limit") {
		w.skip, w.most = c.integer(), c.integer()
	}
	if w.skip < 0 {
		return ErrUnsupported
	} else if err := k.expect(c, aSortedSet); err != nil {
		return err
	}
	z := k.sortedSet()
	rows := z.appendRows(k.found[:0], w)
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
