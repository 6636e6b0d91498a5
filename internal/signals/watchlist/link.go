package watchlist

import (
	"math/bits"
	"slices"
	"strings"

	"latchkey/internal/signals/names"
)

const (
	maxWordEdits = 2
	// maxJoined words may be written as one: Abd al-Rahman as Abdulrahman.
	maxJoined = 3
)

// piece is a word of the query, or a few neighbours written as one.
type piece struct {
	text, key string
	letters   uint64
	words     uint32
	rarity    float64
	// known says that some entry has this very word.
	known bool
}

func (x *index) piecesOf(query name) (pieces []piece) {
	for i, w := range query.words {
		p := piece{w.text, w.key, w.letters, 1 << i, x.rarity.of(w.text, w.entries), w.entries > 0}
		pieces = append(pieces, p)
		for j := i + 1; j < min(i+maxJoined, len(query.words)); j++ {
			next := query.words[j]
			p = piece{p.text + next.text, "", p.letters | next.letters, p.words | 1<<j, p.rarity + x.rarity.of(next.text, next.entries), false}
			pieces = append(pieces, p)
		}
	}
	return pieces
}

// link pairs a piece of the query with one listed word, or a word of the query with a few.
type link struct {
	asked, listed uint32
	edits         int
	bits          float64
	// anchored is set for a link that the index would find. A match needs one.
	anchored bool
}

// run is some listed words, by their places, in the order in which they are joined.
type run struct {
	at        [maxJoined]uint8
	n, length int
	letters   uint64
	words     uint32
}

func (r run) with(i int, w *word) run {
	r.at[r.n] = uint8(i)
	return run{r.at, r.n + 1, r.length + len(w.text), r.letters | w.letters, r.words | 1<<i}
}

// nearPiece is a pair whose lengths and letters do not rule out a link.
type nearPiece struct {
	piece *piece
	run   run
}

// findLinks reports whether the links could cover one of the names. Most names
// fail by their letters alone, which is cheap to see.
func (c *comparison) findLinks() bool {
	words := c.listed.words
	c.near, c.links = c.near[:0], c.links[:0]
	var joinable uint32
	for i, w := range words {
		if slices.ContainsFunc(c.query.words, w.mayBePartOf) {
			joinable |= 1 << i
		}
	}
	for i, w := range words {
		one := run{}.with(i, w)
		c.note(one)
		for j, next := range words {
			if both := one.words | 1<<j; j == i || joinable&both != both || one.length+len(next.text) > c.longest+maxWordEdits {
				continue
			}
			two := one.with(j, next)
			if c.note(two); j == i+1 && j+1 < len(words) {
				c.note(two.with(j+1, words[j+1]))
			}
		}
	}
	var asked, listed uint32
	for i := range c.near {
		asked, listed = asked|c.near[i].piece.words, listed|c.near[i].run.words
	}
	if c.query.needed&^asked != 0 && c.listed.needed&^listed != 0 {
		return false
	}
	for _, near := range c.near {
		if l, ok := c.link(near.piece, near.run); ok {
			c.links = append(c.links, l)
		}
	}
	return true
}

func (w *word) mayBePartOf(joined *word) bool {
	return len(w.text) < len(joined.text)+maxWordEdits && bits.OnesCount64(w.letters&^joined.letters) <= maxWordEdits
}

func (c *comparison) note(r run) {
	for i := range c.pieces {
		p := &c.pieces[i]
		near := r.length-len(p.text) <= maxWordEdits && len(p.text)-r.length <= maxWordEdits &&
			bits.OnesCount64(r.letters&^p.letters) <= maxWordEdits && bits.OnesCount64(p.letters&^r.letters) <= maxWordEdits
		if near && (r.n == 1 || p.key != "") || r.n == 1 && p.soundsLike(c.listed.words[r.at[0]]) {
			c.near = append(c.near, nearPiece{p, r})
		}
	}
}

// soundsLike also takes one vowel for another within a long word, as transliterations
// differ so: Mohamed and Mohammad, Alexander and Aleksandar.
func (p *piece) soundsLike(w *word) bool {
	const long = 7
	if n := len(p.key); n != len(w.key) || n < long || p.key[0] != w.key[0] || p.key[n-1] != w.key[n-1] {
		return p.key == w.key
	}
	return names.Edits(p.key, w.key, 1) <= 1 && consonants(p.key) == consonants(w.key)
}

func (c *comparison) link(p *piece, r run) (link, bool) {
	l, text := link{asked: p.words, listed: r.words}, ""
	for _, i := range r.at[:r.n] {
		w := c.listed.words[i]
		text, l.bits = text+w.text, l.bits+w.rarity
		l.anchored = l.anchored || c.listed.needed&(1<<i) != 0 && (r.n == 1 || standsOut(w.text, p.text))
	}
	if r.n > 1 || count(p.words) > 1 {
		l.bits -= spellingCost
	}
	switch {
	case p.text == text:
	case r.n == 1 && p.key == c.listed.words[r.at[0]].key:
		l.bits = min(l.bits, p.rarity) - spellingCost
	case r.n == 1 && p.soundsLike(c.listed.words[r.at[0]]):
		l.edits, l.anchored = 1, l.anchored && names.Edits(p.text, text, 1) == 1
		l.bits = min(l.bits, p.rarity) - 2*spellingCost
	default:
		most := min(maxWordEdits, max(len(text), len(p.text))-1)
		if l.edits = names.Edits(p.text, text, most); l.edits > most {
			return l, false
		}
		l.bits = min(l.bits-leastCost*float64(l.edits), p.rarity-typingCost(p.text, text, l.edits))
		if p.known {
			l.bits -= knownCost
		}
		l.anchored = l.anchored && (r.n > 1 || l.edits == 1)
	}
	return l, true
}

// standsOut reports whether a word is within a longer one, and at an end of it if it is short.
func standsOut(word, joined string) bool {
	return len(joined) <= maxWordLength && strings.Contains(joined, word) &&
		(len(word) > 3 || strings.HasPrefix(joined, word) || strings.HasSuffix(joined, word))
}

// typingCost is less for the errors of which a word has few, and so each is likely.
func typingCost(typed, meant string, edits int) float64 {
	slips := max(len(meant)-len(typed), 0)
	if len(typed) == len(meant) && bagOf(typed) == bagOf(meant) || edits == 1 && consonants(typed) == consonants(meant) {
		slips = edits
	}
	return slipCost*float64(slips) + editCost*float64(edits-slips)
}

func consonants(word string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("aeiouy", r) {
			return -1
		}
		return r
	}, word)
}
