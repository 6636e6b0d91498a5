package memstore

// records holds a shard's names, strings and list elements. A record is written
// in two parts, and read as one.
type records interface {
	add(head []byte, body string) spot
	// read returns bytes that are good until the next call of any method.
	read(spot) []byte
	replace(at spot, head []byte, body string)
	free(spot)
}

// spot is where a record is.
type spot struct{ block, at uint32 }

// heap allocates each record apart, and wipes one that it lets go.
type heap struct{ slots slots[[]byte] }

func join(head []byte, body string) []byte {
	return append(append(make([]byte, 0, len(head)+len(body)), head...), body...)
}

func (h *heap) add(head []byte, body string) spot { return spot{block: h.slots.add(join(head, body))} }

func (h *heap) read(at spot) []byte { return h.slots.items[at.block] }

func (h *heap) replace(at spot, head []byte, body string) {
	clear(h.read(at))
	h.slots.items[at.block] = join(head, body)
}

func (h *heap) free(at spot) {
	clear(h.read(at))
	h.slots.free(at.block)
}

// slots numbers things, so that what refers to them needs no pointer.
type slots[T any] struct {
	items  []T
	vacant []uint32
}

func (s *slots[T]) add(item T) (slot uint32) {
	if n := len(s.vacant); n > 0 {
		slot, s.vacant = s.vacant[n-1], s.vacant[:n-1]
		s.items[slot] = item
		return slot
	}
	s.items = append(s.items, item)
	return uint32(len(s.items) - 1)
}

func (s *slots[T]) free(slot uint32) {
	clear(s.items[slot : slot+1])
	s.vacant = append(s.vacant, slot)
}
