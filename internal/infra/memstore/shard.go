package memstore

import "sync"

// shard holds some of the keys. There are two for each payment, so an entry is
// small and has no pointer: its name, and a string or a list, are records.
type shard struct {
	mu      sync.Mutex
	entries map[digest]entry
	records records
	sorted  slots[*sortedSet]
	tables  slots[map[string]string] // hashes and sets

	found []row          // scratch for a range
	head  [linkSize]byte // scratch for a list's element
}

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
	name  spot
	value spot // of a string or a list's last element; for another kind, block is its slot in the shard
	// The deadline is in 48 bits, which last until the year 10,000.
	deadlineLow  uint32
	deadlineHigh uint16
	kind         kind
}

// never is the deadline of a key that does not expire. Others are by the store's clock.
const never = 0

func (e *entry) deadline() int64 { return int64(e.deadlineHigh)<<32 | int64(e.deadlineLow) }

func (e *entry) setDeadline(ms int64) {
	ms = min(ms, 1<<48-1)
	e.deadlineHigh, e.deadlineLow = uint16(ms>>32), uint32(ms)
}

func (e *entry) expired(now int64) bool { return e.deadline() != never && e.deadline() <= now }

// open finds a key, and removes it first if it has expired. The shard must be locked.
func (s *shard) open(name string, id digest, now int64) key {
	k := key{s, name, id, now, s.entries[id]}
	if k.expired(now) {
		k.remove()
		k.entry = entry{}
	}
	return k
}

func (s *shard) sweep(now int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for id, e := range s.entries {
		if e.expired(now) {
			key{shard: s, id: id, entry: e}.remove()
		}
	}
	for slot, z := range s.sorted.items {
		if z != nil && z.dead > 0 {
			s.sorted.items[slot] = z.compacted()
		}
	}
	s.found = nil
}
