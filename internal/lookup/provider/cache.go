package provider

import (
	"crypto/sha256"
	"net/http"
	"strings"
	"sync"
	"time"
)

const (
	cacheBytes = 16 << 20
	entryBytes = 512 // what an entry takes beside its reply, about
)

// question is the hash of a request, so that the cache holds no address that was asked about.
type question [sha256.Size]byte

type entry struct {
	reply   Reply
	size    int
	expires time.Time
}

// cache holds replies in one instance's memory. All have the same lifetime, so
// the oldest is the first both to expire and to make room.
type cache struct {
	lifetime time.Duration
	now      func() time.Time

	mu      sync.Mutex
	entries map[question]entry
	order   []question
	size    int
	// idle empties a cache that nobody uses any more, as replies tell of people.
	idle *time.Timer
}

func newCache(lifetime time.Duration, now func() time.Time) *cache {
	return &cache{lifetime: lifetime, now: now, entries: map[question]entry{}}
}

func (c *cache) get(key question) (Reply, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.trim()
	e, ok := c.entries[key]
	return e.reply, ok
}

// put takes a key that get has just missed.
func (c *cache) put(key question, reply Reply) {
	mediaType := strings.Clone(reply.Header.Get("Content-Type"))
	reply.Header = http.Header{"Content-Type": {mediaType}}
	e := entry{reply, entryBytes + len(mediaType) + cap(reply.Body), c.now().Add(c.lifetime)}

	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries[key], c.order, c.size = e, append(c.order, key), c.size+e.size
	c.trim()
	if c.idle != nil {
		c.idle.Stop()
	}
	c.idle = time.AfterFunc(c.lifetime, func() { c.get(question{}) })
}

func (c *cache) trim() {
	for now := c.now(); len(c.order) > 0; c.order = c.order[1:] {
		oldest := c.entries[c.order[0]]
		if c.size <= cacheBytes && now.Before(oldest.expires) {
			return
		}
		c.size -= oldest.size
		delete(c.entries, c.order[0])
	}
}
