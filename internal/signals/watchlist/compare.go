package watchlist

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Two names match when what they share is unlikely to be chance. That evidence
// is counted in bits: a shared word gives more the rarer it is, and each
// difference takes some away.
const (
	enough = 13.0
	// mostBits is what the rarest word gives.
	mostBits = 18.0

	slipCost     = 6.0  // of a letter that is dropped or swapped, or another vowel
	editCost     = 11.0 // of any other edit
	leastCost    = 1.0  // of an edit, however unlike a name it leaves the word
	knownCost    = 5.0  // more, if it leaves a word that is on the list: Yang is seldom a slip for Kang
	severalCost  = 2.0  // more, once, for a name with several edits
	spellingCost = 1.0  // of another usual spelling, or of words that are joined

	omittedCost = 3.0 // of leaving out any of the listed words
	leadingCost = 8.0 // more, for the first given name
	familyCost  = 3.0 // more, for the first surname
	extraCost   = 8.0 // of each word that the listed name lacks
	companyCost = 5.0 // of an entry that is no person

	sameDayBits, sameYearBits = 10.0, 4.0
)

const (
	maxEdits = 3
	// maxSteps bounds the search for the best pairing, which repeated words would make long.
	maxSteps = 2000
)

// pairing is some links that share no word, added up.
type pairing link

// comparison holds one query to a list's names, one after another.
type comparison struct {
	index   *index
	query   name
	pieces  []piece
	browse  bool
	longest int // of the query's words

	listed *listedName
	bonus  float64
	near   []nearPiece
	links  []link
	steps  int
	best   float64
}

func (x *index) newComparison(q Query) *comparison {
	query := parseName(q.Name, true, maxQueryWords, func(text string) *word {
		if w := x.words[text]; w != nil {
			return w
		}
		return newWord(text)
	})
	c := &comparison{index: x, query: query, pieces: x.piecesOf(query), browse: q.Browse}
	for _, w := range query.words {
		c.longest = max(c.longest, len(w.text))
	}
	return c
}

// score returns how alike the names are, up to 1, or 0 if they do not match.
// bonus is the evidence of the birth dates.
func (c *comparison) score(n *listedName, bonus float64) float64 {
	c.listed, c.bonus, c.steps, c.best = n, bonus, 0, 0
	if c.findLinks() {
		slices.SortStableFunc(c.links, func(a, b link) int { return cmp.Compare(a.edits, b.edits) })
		c.pair(pairing{}, c.links)
	}
	return c.best
}

// pair tries each way to add some of the links.
func (c *comparison) pair(p pairing, links []link) {
	if p.anchored && c.matches(p) {
		c.best = max(c.best, c.likeness(p))
	}
	for i, l := range links {
		if p.asked&l.asked == 0 && p.listed&l.listed == 0 && p.edits+l.edits <= maxEdits && c.steps < maxSteps {
			c.steps++
			c.pair(pairing{p.asked | l.asked, p.listed | l.listed, p.edits + l.edits, p.bits + l.bits, p.anchored || l.anchored}, links[i+1:])
		}
	}
}

// matches lets either name have words that the other lacks, but not both:
// Juan García López is not Juan García Ábrego.
func (c *comparison) matches(p pairing) bool {
	n, cost := c.listed, 0.0
	omitted, extra := n.needed&^p.listed, count(c.query.needed&^p.asked)
	lone := len(c.query.words) == 1 && count(p.listed) == 1
	switch shared := count(p.listed & n.needed); {
	case lone && n.weak && !c.browse:
		return false // A nickname such as Martin says nothing of a guest who gave only a first name.
	case p.edits == 0 && (omitted == 0 && extra == 0 || lone && c.browse):
		return true
	case omitted == 0 && extra == 0:
	case omitted != 0 && extra != 0, n.weak, shared < 2:
		return false
	case extra != 0:
		cost = extraCost * float64(extra)
	case !n.person:
		cost = extraCost * float64(count(omitted))
	case n.family != 0 && shared == 2 && (p.listed&n.family == 0 || p.listed&n.given == 0):
		return false
	default:
		cost = omittedCost
		if omitted&lowest(n.needed) != 0 {
			cost += leadingCost
		}
		if omitted&lowest(n.family) != 0 {
			cost += familyCost
		}
		if cost == omittedCost && p.edits == 0 {
			return true
		}
	}
	if p.edits > 1 {
		cost += severalCost
	}
	if !n.person {
		cost += companyCost
	}
	return p.bits+c.bonus-cost >= c.index.enough
}

// likeness is the share of the query's letters that are right, less a twentieth for each word that one name lacks.
func (c *comparison) likeness(p pairing) float64 {
	lacking := count(c.listed.needed&^p.listed) + count(c.query.needed&^p.asked)
	return max(math.Round(100*(1-float64(p.edits)/float64(c.letters(p)))-5*float64(lacking)), 1) / 100
}

// letters counts those of the query that are paired.
func (c *comparison) letters(p pairing) (n int) {
	for i, w := range c.query.words {
		if p.asked&(1<<i) != 0 {
			n += len(w.text)
		}
	}
	return n
}

func count(words uint32) int { return bits.OnesCount32(words) }

func lowest(words uint32) uint32 { return words & -words }
