package watchlist

import (
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"
)

// maxWordLength bounds the work for one word. A longer one is found only as it is spelled.
const maxWordLength = 40

// listedName is an entry's name, or one of its aliases.
type listedName struct {
	name
	text         string
	entry        int32
	person, weak bool
}

// index finds the names that have a word within one edit of a query's. Each
// word is filed under itself, its key and all that it becomes by losing a
// letter: two words that are one edit apart have one of those in common.
type index struct {
	names  []listedName
	words  map[string]*word
	byID   []*word
	filed  []uint64 // a hash above a word's id, sorted
	rarity rarity
	enough float64
}

func newIndex(entries []Entry) *index {
	x := &index{words: map[string]*word{}}
	x.rarity.entries = float64(len(entries))
	// The fewer the names, the fewer the chances of a likeness by accident.
	x.enough = enough - min(math.Log2(max(usualSize/x.rarity.entries, 1)), 4)
	var counted []*word
	for i := range entries {
		e := &entries[i]
		counted = counted[:0]
		for j, text := range slices.Concat([]string{e.Name}, e.Aliases, e.WeakAliases) {
			n := listedName{text: text, entry: int32(i), person: e.Type == Individual, weak: j > len(e.Aliases)}
			n.name = parseName(text, n.person, maxListedWords, x.file)
			for k, w := range n.words {
				if n.needed&(1<<k) != 0 {
					w.names = append(w.names, int32(len(x.names)))
				}
				if !slices.Contains(counted, w) {
					counted = append(counted, w)
					w.entries++
				}
			}
			x.names = append(x.names, n)
		}
	}
	slices.Sort(x.filed)
	x.weigh()
	return x
}

func (x *index) weigh() {
	for _, w := range x.byID {
		w.rarity = min(x.rarity.of(w.text, w.entries), mostBits)
	}
}

func (x *index) file(text string) *word {
	w := x.words[text]
	if w == nil {
		w = newWord(text)
		x.rarity.learn(text)
		forms(w.text, w.key, func(hash uint64) { x.filed = append(x.filed, hash|uint64(len(x.byID))) })
		x.words[text], x.byID = w, append(x.byID, w)
	}
	return w
}

// forms gives hashes whose lower half is zero.
func forms(text, key string, visit func(hash uint64)) {
	visit(xxhash.Sum64String(text) << 32)
	if key != "" && key != text {
		visit(xxhash.Sum64String(key) << 32)
	}
	var short [maxWordLength]byte
	for i := 0; i < len(text) && len(text) <= maxWordLength; i++ {
		visit(xxhash.Sum64(append(append(short[:0], text[:i]...), text[i+1:]...)) << 32)
	}
}

// candidates returns, in order, the names with which the query could have an
// anchored link, and whose letters allow one to be within the other.
func (x *index) candidates(query *name, pieces []piece) []int32 {
	var words []*word
	add := func(w *word) {
		if w != nil && !slices.Contains(words, w) {
			words = append(words, w)
		}
	}
	for _, p := range pieces {
		forms(p.text, p.key, func(hash uint64) {
			for i, _ := slices.BinarySearch(x.filed, hash); i < len(x.filed) && x.filed[i]>>32 == hash>>32; i++ {
				add(x.byID[uint32(x.filed[i])])
			}
		})
		// It may be several listed words, joined.
		for from := 0; count(p.words) == 1 && from < len(p.text) && len(p.text) <= maxWordLength; from++ {
			for to := from + 1; to <= len(p.text); to++ {
				if w := x.words[p.text[from:to]]; w != nil && standsOut(w.text, p.text) {
					add(w)
				}
			}
		}
	}
	var found []int32
	for _, w := range words {
		for _, i := range w.names {
			if n := &x.names[i].name; query.mayBeIn(n) || n.mayBeIn(query) {
				found = append(found, i)
			}
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}
