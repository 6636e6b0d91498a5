package memstore

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"strings"

	"github.com/tidwall/btree"
)

// A set of up to this many is searched for a member. A larger one has an index.
const mostSearched = 1024

// sortedSet keeps its members end to end in one text, so that its rows have no
// pointers and a range is read without copying.
type sortedSet struct {
	text  strings.Builder // each member after its length
	dead  int             // bytes of the text whose members have been removed
	rows  *btree.BTreeG[row]
	index map[string]row
	sieve sieve // until there is an index
}

type row struct {
	score float64
	at    uint32 // where its member starts in the text, or one of the two below
	sum   uint32 // of its member
}

// These stand before and after every member of a score.
const first, last = 0, math.MaxUint32

func newSortedSet() *sortedSet {
	z := new(sortedSet)
	z.rows = btree.NewBTreeGOptions(z.less, btree.Options{NoLocks: true})
	return z
}

func (z *sortedSet) less(a, b row) bool {
	switch {
	case a.score != b.score:
		return a.score < b.score
	case a.at == first || a.at == last || b.at == first || b.at == last:
		return a.at < b.at
	}
	return z.member(a) < z.member(b)
}

// A member's length is the byte before it, or if that is long, the four bytes before that.
const long = 255

func (z *sortedSet) member(r row) string {
	text := z.text.String()
	size := uint32(text[r.at-1])
	if size == long {
		size = binary.LittleEndian.Uint32([]byte(text[r.at-5 : r.at-1]))
	}
	return text[r.at : r.at+size]
}

// hasRoom reports whether rows can point at so many more bytes.
func (z *sortedSet) hasRoom(member string) bool {
	return uint64(z.text.Len())+uint64(len(member))+5 < last
}

func checksum(member string) uint32 { return crc32.ChecksumIEEE([]byte(member)) }

func (z *sortedSet) find(member string) (found row, ok bool) {
	if z.index != nil {
		found, ok = z.index[member]
		return found, ok
	}
	sum := checksum(member)
	if !z.sieve.mayHave(sum) {
		return row{}, false
	}
	z.rows.Walk(func(rows []row) bool {
		for _, r := range rows {
			if r.sum == sum && z.member(r) == member {
				found, ok = r, true
			}
		}
		return !ok
	})
	return found, ok
}

// write adds a member to the text, and returns where it starts.
func (z *sortedSet) write(member string) (at uint32) {
	if len(member) >= long {
		z.text.Write(binary.LittleEndian.AppendUint32(nil, uint32(len(member))))
	}
	z.text.WriteByte(byte(min(len(member), long)))
	at = uint32(z.text.Len())
	z.text.WriteString(member)
	return at
}

// add takes a member that the set does not have.
func (z *sortedSet) add(member string, score float64) {
	r := row{score, z.write(member), checksum(member)}
	z.put(member, r)
	switch n := z.rows.Len(); {
	case z.index != nil:
	case n > mostSearched || n > 4*len(z.sieve):
		z.reindex()
	default:
		z.sieve.add(r.sum)
	}
}

// reindex makes the index or the sieve, whichever suits the set's size.
func (z *sortedSet) reindex() {
	if n := z.rows.Len(); n > mostSearched {
		z.index, z.sieve = make(map[string]row, n), nil
		for r := range z.rows.Scan {
			z.index[z.member(r)] = r
		}
	} else {
		z.sieve = make(sieve, n/2+1)
		for r := range z.rows.Scan {
			z.sieve.add(r.sum)
		}
	}
}

func (z *sortedSet) put(member string, r row) {
	if z.rows.Set(r); z.index != nil {
		z.index[member] = r
	}
}

// unlink leaves the member in the text, for the row to be put back.
func (z *sortedSet) unlink(r row) {
	z.rows.Delete(r)
	delete(z.index, z.member(r))
}

func (z *sortedSet) remove(r row) {
	z.unlink(r)
	z.dead += 1 + len(z.member(r))
}

// compacted returns the set without the text of what was removed. It must be
// a new one, as replies point into the text.
func (z *sortedSet) compacted() *sortedSet {
	fresh := newSortedSet()
	fresh.text.Grow(z.text.Len() - z.dead)
	for r := range z.rows.Scan {
		r.at = fresh.write(z.member(r))
		fresh.rows.Load(r)
	}
	fresh.reindex()
	return fresh
}
