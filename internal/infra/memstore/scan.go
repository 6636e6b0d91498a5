package memstore

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/redis/go-redis/v9"
)

// scan's cursor is the number of a shard, which a key never leaves. A page takes
// whole shards until it has looked at as many keys as were asked for.
func (s *store) scan(c *call) error {
	cursor, match, count := c.integer(), "*", int64(10)
	if c.option("match") {
		match = c.text()
	}
	if c.option("count") {
		count = c.integer()
	}
	page, ok := c.cmd.(*redis.ScanCmd)
	pattern, err := glob(match)
	if err = cmp.Or(err, c.end()); err != nil {
		return err
	} else if !ok || cursor < 0 || count < 1 {
		return ErrUnsupported
	}
	names, end := []string{}, int64(len(s.shards))
	for ; cursor < end && count > 0; cursor++ {
		var seen int
		names, seen = s.shards[cursor].appendNames(names, pattern, s.now())
		count -= int64(seen)
	}
	page.SetVal(names, uint64(min(cursor, end)%end))
	return nil
}

func (s *store) keys(c *call) error {
	pattern, err := glob(c.text())
	if err = cmp.Or(err, c.end()); err != nil {
		return err
	}
	names := []string{}
	for i := range s.shards {
		names, _ = s.shards[i].appendNames(names, pattern, s.now())
	}
	return reply(c, names)
}

// flush holds every shard to the end, so that it is atomic.
func (s *store) flush(c *call) error {
	if err := c.end(); err != nil {
		return err
	}
	for i := range s.shards {
		shard := &s.shards[i]
		shard.mu.Lock()
		defer shard.mu.Unlock()
		for id, e := range shard.entries {
			key{shard: shard, id: id, entry: e}.remove()
		}
	}
	return reply(c, "OK")
}

// appendNames also returns how many keys it looked at.
func (s *shard) appendNames(names []string, pattern *regexp.Regexp, now int64) ([]string, int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, e := range s.entries {
		if name := s.records.read(e.name); !e.expired(now) && pattern.Match(name) {
			names = append(names, string(name))
		}
	}
	return names, len(s.entries)
}

// glob reads a pattern whose only wildcard is the star.
func glob(pattern string) (*regexp.Regexp, error) {
	var source strings.Builder
	for i := 0; i < len(pattern); i++ {
		switch pattern[i] {
		case '*':
			source.WriteString(".*")
			continue
		case '?', '[':
			return nil, ErrUnsupported
		case '\\':
			i = min(i+1, len(pattern)-1)
		}
		source.WriteString(regexp.QuoteMeta(pattern[i : i+1]))
	}
	return regexp.Compile("(?s)^" + source.String() + "$")
}
