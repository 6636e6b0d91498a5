package watchlist

import "math"

const (
	// usualSize is about how many people OFAC lists. In a shorter list, a word
	// is taken to be as rare as it would be in one of this size.
	usualSize = 5000
	// symbols are the letters, any digit, and the edge of a word.
	symbols = 28
	edge    = symbols - 1
	// A word that one entry has is hardly commoner for that: it is the entry's own.
	ownShare = 0.9
	// spellingWeight turns a spelling's probability into a share of people, who have two words or more.
	spellingWeight = 2
)

// rarity says how surprising a word is in a name, from a list's own names. It
// tells a slip of the finger, such as Ikxda for Ikeda, from another name, Maeda.
type rarity struct {
	entries float64
	// Each counts a symbol after so many others, and at [symbols] all of them.
	after0 [symbols + 1]float32
	after1 [symbols][symbols + 1]float32
	after2 [symbols][symbols][symbols + 1]float32
}

// trigrams visits each symbol of a word, and its end, with the two before it.
func trigrams(text string, visit func(a, b, c int)) {
	a, b := edge, edge
	for i := range len(text) {
		c := min(int(text[i]-'a'), edge-1)
		visit(a, b, c)
		a, b = b, c
	}
	visit(a, b, edge)
}

func (r *rarity) learn(text string) {
	trigrams(text, func(a, b, c int) {
		for _, counts := range []*[symbols + 1]float32{&r.after0, &r.after1[b], &r.after2[a][b]} {
			counts[c]++
			counts[symbols]++
		}
	})
}

// of returns the bits of a word that so many entries have, which may be none.
func (r *rarity) of(text string, entries int32) float64 {
	const trust = 20 // counts that outweigh what a shorter context says
	spelling := 1.0
	trigrams(text, func(a, b, c int) {
		p := 1.0 / symbols
		for _, counts := range []*[symbols + 1]float32{&r.after0, &r.after1[b], &r.after2[a][b]} {
			p = (float64(counts[c]) + trust*p) / (float64(counts[symbols]) + trust)
		}
		spelling *= p
	})
	seen := max(float64(entries)-ownShare, 0) / max(r.entries, usualSize)
	return min(-math.Log2(seen+spellingWeight*spelling), 100)
}
