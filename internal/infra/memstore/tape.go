package memstore

import (
	"bytes"
	"encoding/binary"

	"github.com/klauspost/compress/s2"
)

// Reading one record unpacks its whole block, so blocks are small.
const blockSize = 16 << 10

// tape holds the records of one run, and frees none. Reservations' histories are most of the
// state, seldom read and much alike, so each block is compressed when it is full.
type tape struct {
	full [][]byte
	open []byte

	moved map[spot]spot // where those that were replaced are now

	unpacked []byte // the block that was read last, or scratch
	holds    uint32 // its number plus one, or 0
}

func (t *tape) add(head []byte, body string) spot {
	at := spot{uint32(len(t.full)), uint32(len(t.open))}
	t.open = append(append(binary.AppendUvarint(t.open, uint64(len(head)+len(body))), head...), body...)
	if len(t.open) >= blockSize {
		t.unpacked, t.holds = s2.Encode(t.unpacked[:cap(t.unpacked)], t.open), 0
		t.full, t.open = append(t.full, bytes.Clone(t.unpacked)), t.open[:0]
	}
	return at
}

func (t *tape) replace(at spot, head []byte, body string) {
	if t.moved == nil {
		t.moved = map[spot]spot{}
	}
	t.moved[at] = t.add(head, body)
}

func (*tape) free(spot) {}

func (t *tape) read(at spot) []byte {
	if to, ok := t.moved[at]; ok {
		at = to
	}
	block := t.open
	if int(at.block) < len(t.full) {
		if t.holds != at.block+1 {
			t.unpacked, _ = s2.Decode(t.unpacked[:cap(t.unpacked)], t.full[at.block]) // It is Encode's own output.
			t.holds = at.block + 1
		}
		block = t.unpacked
	}
	size, n := binary.Uvarint(block[at.at:])
	return block[int(at.at)+n:][:size]
}
