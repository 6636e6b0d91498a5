package watchlist

import (
	"math/bits"
	"slices"
	"strings"

	"latchkey/internal/signals/names"
)

// Words past these are ignored. A set of a name's words fits a uint32.
const maxListedWords, maxQueryWords = 24, 12

// word is one spelling, which all the names that have it share.
type word struct {
	text, key string
	letters   uint64  // a bit for each that it has
	rarity    float64 // in bits
	// entries counts those that have it, and names holds the names that it leads to.
	entries int32
	names   []int32
}

func newWord(text string) *word {
	w := &word{text: text, key: names.Key(text)}
	for i := range len(text) {
		w.letters |= 1 << ((text[i] - '0' - 16) & 63)
	}
	return w
}

// name is a name cut into words, with a bit for each in its sets.
type name struct {
	words []*word
	// needed leaves out particles and initials, unless too little would be left.
	needed uint32
	// given and family are empty unless the name is written "SURNAME, Given".
	given, family uint32
	// needs has the letters that its needed words have however they are spelled, and offers all that its words could.
	needs, offers letterBag
}

// letterBag has a bit for the first of each letter, and one for the second.
type letterBag uint64

func bagOf(text string) (bag letterBag) {
	for i := range len(text) {
		first := letterBag(1) << (text[i] & 31)
		bag |= first | (bag&first)<<32
	}
	return bag
}

func (b letterBag) plus(other letterBag) letterBag { return b | other | (b&other)<<32 }

// mayBeIn is false if some of a name's letters could not be in another's, whatever the pairing.
func (n *name) mayBeIn(other *name) bool {
	return bits.OnesCount64(uint64(n.needs&^other.offers)) <= maxEdits
}

// parseName puts the given names first.
func parseName(text string, isPerson bool, most int, wordOf func(string) *word) (n name) {
	words, given := names.Words(text), 0
	if family, _, ok := strings.Cut(text, ","); ok && isPerson {
		split := min(len(names.Words(family)), len(words))
		words, given = slices.Concat(words[split:], words[:split]), len(words)-split
	}
	words = words[:min(len(words), most)]
	n.words = make([]*word, len(words))
	for i, w := range words {
		if n.words[i] = wordOf(w); len(w) > 1 && !names.IsParticle(w) && (isPerson || !isLegalForm(w)) {
			n.needed |= 1 << i
		}
	}
	all := uint32(1)<<len(words) - 1
	if n.needed == 0 || isPerson && count(n.needed) < 2 {
		n.needed = all
	}
	if given > 0 && given < len(words) {
		first := uint32(1)<<given - 1
		// A part that looks like a particle and stands alone is a name: LE, Van Minh.
		for _, part := range []uint32{first, all &^ first} {
			if n.needed&part == 0 {
				n.needed |= part
			}
		}
		n.given, n.family = n.needed&first, n.needed&^first
	}
	for i, w := range n.words {
		text, key := bagOf(w.text), bagOf(w.key)
		if n.offers = n.offers.plus(text | key); n.needed&(1<<i) != 0 {
			n.needs = n.needs.plus(text & key)
		}
	}
	return n
}

func isLegalForm(word string) bool {
	switch word {
	case "ltd", "limited", "ltda", "llc", "inc", "co", "company", "corp", "corporation", "sa", "sas", "cv", "gmbh", "jsc", "ooo", "the", "and":
		return true
	}
	return false
}
