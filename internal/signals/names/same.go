package names

import (
	"slices"
	"strings"
)

const (
	// maxWords bounds the search for a pairing. Longer names must have the same words.
	maxWords = 10
	// zoneLength is the least that a name has, with single spaces, once it fills
	// the 30 places of an ID card's machine-readable zone.
	zoneLength = 28
	// maxJoined words may be written as one: de la Cruz as Delacruz.
	maxJoined = 3
)

// Same reports whether a and b could be one person's name. Every word of one
// must be in the other, in any order, and two at least unless both have only
// one. It allows for particles, initials, joined words, a passport's spelling,
// a word that its machine-readable zone cut short, and one typing error.
func Same(a, b string) bool {
	x, y := Words(a), Words(b)
	switch {
	case len(x) == 0 || len(y) == 0:
		return false
	case len(x) > maxWords || len(y) > maxWords:
		return slices.Equal(slices.Sorted(slices.Values(x)), slices.Sorted(slices.Values(y)))
	case generation(x) != "" && generation(y) != "" && generation(x) != generation(y):
		return false
	case Key(strings.Join(x, "")) == Key(strings.Join(y, "")):
		return true
	}
	return within(x, y) || within(y, x)
}

// generation tells a father from the son who has his name.
func generation(words []string) string {
	if i := slices.IndexFunc(words, func(w string) bool { return slices.Contains([]string{"sr", "jr", "ii", "iii", "iv"}, w) }); i >= 0 {
		return strings.Replace(words[i], "jr", "ii", 1)
	}
	return ""
}

// pairing looks for each word of part in whole.
type pairing struct {
	part, whole       []string
	partCut, wholeCut bool
	failed            map[progress]bool
}

type progress struct {
	next  int    // of part's words
	taken uint16 // whole's words, a bit each
	found int    // pairs that are more than an initial or a particle, up to 2
	// A name may have one typing error, and one word cut short.
	mistyped, cut bool
}

func within(part, whole []string) bool {
	fillsZone := func(words []string) bool { return len(strings.Join(words, " ")) >= zoneLength }
	p := pairing{part, whole, fillsZone(part), fillsZone(whole), map[progress]bool{}}
	return p.from(progress{})
}

func (p *pairing) from(at progress) bool {
	if at.next == len(p.part) {
		return at.found == 2
	} else if p.failed[at] {
		return false
	}
	p.failed[at] = true
	skipped := at
	if skipped.next++; p.isOptional(at.next) && p.from(skipped) {
		return true
	}
	for n := 1; n <= maxJoined && at.next+n <= len(p.part); n++ {
		for j := range p.whole {
			for m := 1; m <= maxJoined && j+m <= len(p.whole) && (n == 1 || m == 1); m++ {
				if next, ok := p.pair(at, n, j, m); ok && p.from(next) {
					return true
				}
			}
		}
	}
	return false
}

// isOptional takes an Al, a Ben or a Van that comes first for a name.
func (p *pairing) isOptional(i int) bool {
	return IsParticle(p.part[i]) && (i > 0 || !slices.Contains([]string{"al", "ben", "van", "le", "do", "di", "della"}, p.part[0]))
}

// pair takes part's next n words for the m words of whole that start at j.
func (p *pairing) pair(at progress, n, j, m int) (progress, bool) {
	bits := uint16(1<<m-1) << j
	if at.taken&bits != 0 {
		return at, false
	}
	a, b := strings.Join(p.part[at.next:at.next+n], ""), strings.Join(p.whole[j:j+m], "")
	at.next, at.taken = at.next+n, at.taken|bits
	switch single := n == 1 && m == 1; {
	case Key(a) == Key(b):
		if len(a) == 1 || IsParticle(a) && len(p.part) > 2 && slices.ContainsFunc(p.whole, p.isOtherName) {
			return at, true
		}
	case single && !at.cut && (p.partCut && isCut(a, b) || p.wholeCut && isCut(b, a)):
		at.cut = true
	case single && (len(a) == 1 || len(b) == 1):
		return at, a[0] == b[0]
	case !at.mistyped && isTypo(a, b):
		at.mistyped = true
	default:
		return at, false
	}
	at.found = min(at.found+1, 2)
	return at, true
}

// isOtherName reports whether a word of whole is neither a particle nor in part.
func (p *pairing) isOtherName(word string) bool {
	return !IsParticle(word) && !slices.Contains(p.part, word)
}

func isCut(short, long string) bool {
	return strings.HasPrefix(Key(long), Key(short)) && !isEnding(short, long)
}

// isTypo is strict where one letter makes another name: Mark and Mary, Jason
// and Mason, Mario and Maria, Daniel and Daniela.
func isTypo(a, b string) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	switch {
	case len(a) < 3 || Edits(a, b, 1) > 1 && Edits(Key(a), Key(b), 1) > 1:
		return false
	case slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b)))):
		return true // Two letters are swapped.
	case strings.Replace(b, "h", "", 1) == a:
		return true
	}
	return len(b) >= 5 && (a[0] == b[0] || len(a) >= 7) && !isEnding(a, b)
}

// isEnding reports whether two words differ only as a man's name and a woman's may.
func isEnding(a, b string) bool {
	const vowels = "aeio"
	return strings.TrimRight(a, vowels) == strings.TrimRight(b, vowels) && a[len(a)-1] != b[len(b)-1]
}
