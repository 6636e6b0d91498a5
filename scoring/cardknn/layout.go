package cardknn

import "unsafe"

// The types here are what the cache file holds and what the assembly reads.
// A change to one needs a new cacheVersion and a matching change in asmgen.

const (
	lanes = 8 // the int32 sums in one AVX2 register
	pairs = dims / 2

	leafBlocks = 4
	leafRows   = leafBlocks * lanes

	// maxRows keeps tags and links within 32 bits.
	maxRows = 1 << 30
	// maxDepth is the most nodes on a path from a root. It sizes a search's stack.
	maxDepth = 20
)

// A label is also the number of the root of that label's tree.
type label uint8

const (
	legit label = iota
	fraud
)

func (l label) other() label { return l ^ 1 }

// A tag is a row's place in the references and then its label, in the lowest
// bit. Tags order as places do, and no two rows share one.
type tag uint32

func newTag(place int, l label) tag { return tag(place)<<1 | tag(l) }

func (t tag) label() label { return label(t & 1) }

type row struct {
	vector vector
	tag    tag
}

// A bundle is eight vectors, interleaved two dimensions at a time so that one
// VPMADDWD squares and adds a pair for all eight.
type bundle [pairs][lanes][2]int16

func (b *bundle) set(lane int, v *vector) {
	for p := range b {
		b[p][lane] = [2]int16{v[2*p], v[2*p+1]}
	}
}

// A block is eight rows, in the same 256 bytes as eight of type row.
type block struct {
	vectors bundle
	tags    [lanes]tag
}

// A node has up to eight children. No row under a child lies outside its box,
// low to high, or has a tag below its first.
type node struct {
	low, high bundle
	first     [lanes]tag
	children  [lanes]link
}

// A link leads to a node, or to a leaf, which is a run of blocks. As a child,
// zero means none: it would lead to a root.
type link uint32

func nodeLink(index int) link { return link(index) << 3 }

func leafLink(index, blocks int) link { return link(index)<<3 | link(blocks) }

func (l link) index() int { return int(l >> 3) }

// blocks is zero for a link to a node.
func (l link) blocks() int { return int(l & 7) }

// A forest is one tree for each label, over shared blocks. Two leaves may
// share the block in which they meet, and the last row is repeated to fill its
// block, so a search may meet a row more than once.
type forest struct {
	nodes  []node
	blocks []block
}

// recast views the same memory as another type. Neither may hold pointers, and
// the memory must be aligned for To.
func recast[To, From any](s []From) []To {
	size := uintptr(len(s)) * unsafe.Sizeof(*new(From))
	if size < unsafe.Sizeof(*new(To)) {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), size/unsafe.Sizeof(*new(To)))
}
