package cardknn

import (
	"math"
	"math/bits"
)

const voters = 5

// A rank is a squared distance and then a tag, so the lower rank is the nearer
// row or, at equal distance, the earlier one.
type rank uint64

// vacant ranks after every row.
const vacant = rank(math.MaxInt32)<<32 | math.MaxUint32

func newRank(distance int32, t tag) rank { return rank(distance)<<32 | rank(t) }

func (r rank) distance() int32 { return int32(r >> 32) }

func (r rank) label() label { return tag(r).label() }

// A branch is a part of a tree in which no row ranks before floor.
type branch struct {
	floor rank
	link  link
}

// A walk is a depth-first pass over one tree that can be paused. Each row of
// the tree has been met, is under a pending branch, or cannot alter the vote.
type walk struct {
	size    int
	pending [maxDepth * lanes]branch
}

func (w *walk) done() bool { return w.size == 0 }

func (w *walk) next() *branch { return &w.pending[w.size-1] }

type search struct {
	kernel kernel
	query  vector
	// nearest are the best rows met so far, in order.
	nearest [voters]rank
	frauds  int
	walks   [2]walk
}

// vote counts the frauds among the five rows nearest to the query.
//
// It mostly walks the tree of the label that is losing. If that walk ends with
// none of its rows among the five, any row left in the other tree could only
// replace one of its own label, and that tree is never searched.
func (f *forest) vote(k kernel, query *vector) int {
	var s search
	s.kernel, s.query = k, *query
	for i := range s.nearest {
		s.nearest[i] = vacant
	}
	for root := range s.walks {
		s.open(&s.walks[root], &f.nodes[root], vacant)
	}
	for !s.walks[legit].done() || !s.walks[fraud].done() {
		l := s.turn()
		w, limit := &s.walks[l], s.limit(l)
		for w.size > 0 && w.next().floor >= limit {
			w.size--
		}
		if w.done() {
			continue
		}
		to := w.next().link
		w.size--
		if to.blocks() == 0 {
			s.open(w, &f.nodes[to.index()], limit)
		} else {
			s.scan(f.blocks[to.index():][:to.blocks()], limit)
		}
	}
	return s.frauds
}

// turn picks an unfinished walk. The choice affects only the speed.
func (s *search) turn() label {
	switch {
	case s.walks[legit].done():
		return fraud
	case s.walks[fraud].done():
		return legit
	case s.nearest[voters-1] == vacant:
		if s.walks[fraud].next().floor < s.walks[legit].next().floor {
			return fraud
		}
		return legit
	case s.frauds > voters/2:
		return legit
	}
	return fraud
}

// limit is the rank that a row of label l must beat to alter the vote. Once
// the other label's walk is done, its rows among the five are all it can have
// there, and only a row that overtakes one of them matters.
func (s *search) limit(l label) rank {
	if last := s.nearest[voters-1]; last == vacant || !s.walks[l.other()].done() {
		return last
	}
	for i := voters - 1; i >= 0; i-- {
		if s.nearest[i].label() != l {
			return s.nearest[i]
		}
	}
	return 0
}

// open queues the children that may hold a row under the limit, with the most
// promising on top.
func (s *search) open(w *walk, n *node, limit rank) {
	var distances [lanes]int32
	base := w.size
	for near := s.kernel.boxes(&s.query, n, limit.distance(), &distances); near != 0; near &= near - 1 {
		lane := bits.TrailingZeros32(near) % lanes
		child := branch{newRank(distances[lane], n.first[lane]), n.children[lane]}
		if child.link == 0 {
			break
		}
		i := w.size
		for ; i > base && w.pending[i-1].floor < child.floor; i-- {
			w.pending[i] = w.pending[i-1]
		}
		w.pending[i] = child
		w.size++
	}
}

func (s *search) scan(leaf []block, limit rank) {
	var distances [leafRows]int32
	for near := s.kernel.rows(&s.query, leaf, limit.distance(), &distances); near != 0; near &= near - 1 {
		i := uint(bits.TrailingZeros32(near)) % leafRows
		if r := newRank(distances[i], leaf[i/lanes].tags[i%lanes]); r < s.nearest[voters-1] {
			s.admit(r)
		}
	}
}

// admit takes a row that beats the fifth, unless it is already among the five.
func (s *search) admit(r rank) {
	for _, held := range s.nearest {
		if held == r {
			return
		}
	}
	i := voters - 1
	if s.nearest[i] != vacant {
		s.frauds -= int(s.nearest[i].label())
	}
	s.frauds += int(r.label())
	for ; i > 0 && s.nearest[i-1] > r; i-- {
		s.nearest[i] = s.nearest[i-1]
	}
	s.nearest[i] = r
}
