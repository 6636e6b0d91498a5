package reader

import (
	"math"
	"slices"
	"strings"

	"latchkey/internal/reservation/idcheck/mrz"
)

// cell is one position of a zone, with the evidence on it. No check digit is evidence.
type cell struct {
	glyph    *glyph
	shape    *shape
	alphabet mrz.Alphabet
	filler   bool
	readings []byte // tesseract's
	// best is the likeliest character. rival is a look-alike that is nearly as likely, or 0.
	best, rival byte
}

// lookAlikes pairs each letter with the digit that it is taken for.
const lookAlikes = "O0 Q0 D0 I1 Z2 S5 G6 B8"

func looksLike(a, b byte) bool {
	return strings.Contains(lookAlikes, string([]byte{a, b})) || strings.Contains(lookAlikes, string([]byte{b, a}))
}

const (
	// readingsWeight is what it counts for when all of tesseract's readings agree.
	readingsWeight = 1.0
	// doubt is the lead under which a look-alike stays in the running.
	doubt = 0.3
	// floor keeps a ratio of two tiny distances from counting.
	floor = 0.015
)

// choose settles the cells of one alphabet first. Those then show how this very
// document prints its 0 and its O, for the cells that may hold either.
func choose(cells []cell) {
	twin := twinDistance(cells)
	for _, mixed := range []bool{false, true} {
		for i := range cells {
			if c := &cells[i]; c.filler {
				c.best = mrz.Filler
			} else if (c.alphabet == mrz.Mixed) == mixed {
				c.weigh(cells, twin)
			}
		}
	}
}

// twinDistance returns how far apart two prints of one character may be in this
// image. Most characters of a zone occur twice, so the usual nearest one is a twin.
func twinDistance(cells []cell) float64 {
	nearest := []float64{0}
	for i, c := range cells {
		least := 1.0
		for j, other := range cells {
			if i != j && !c.filler && !other.filler {
				least = min(least, c.shape.distance(other.shape))
			}
		}
		if !c.filler {
			nearest = append(nearest, least)
		}
	}
	slices.Sort(nearest)
	return 3*nearest[len(nearest)*2/5] + 0.006
}

func (c *cell) weigh(cells []cell, twin float64) {
	var readings []byte
	own := map[byte]float64{} // the distance to each character that the document is known to print
	for _, other := range cells {
		if other.filler {
			continue
		}
		d := c.shape.distance(other.shape)
		if d <= twin {
			readings = append(readings, other.readings...)
		}
		if known, ok := own[other.best]; c.alphabet == mrz.Mixed && other.alphabet != mrz.Mixed && (!ok || d < known) {
			own[other.best] = d
		}
	}
	scores := make([]float64, len(c.alphabet))
	for k, char := range []byte(c.alphabet) {
		d := 1.0
		for _, font := range patterns() {
			d = min(d, c.shape.distance(font[strings.IndexByte(string(mrz.Mixed), char)]))
		}
		if known, ok := own[char]; ok && known <= twin {
			d = min(d, known)
		} else if ok {
			scores[k] -= min(math.Log(known/twin), 1)
		}
		scores[k] += readingsWeight*support(readings, char, c.alphabet) - math.Log(d+floor)
	}
	top := slices.Max(scores)
	c.best = c.alphabet[slices.Index(scores, top)]
	for k, char := range []byte(c.alphabet) {
		if c.alphabet == mrz.Mixed && looksLike(char, c.best) && scores[k] > top-doubt {
			c.rival = char
		}
	}
}

// support is the share of readings that speak for a character. Tesseract cannot
// tell O from 0 at all, and other look-alikes only a little.
func support(readings []byte, char byte, alphabet mrz.Alphabet) (share float64) {
	for _, read := range readings {
		pair := string([]byte{read, char})
		switch {
		case read == char, pair == "O0", pair == "0O":
			share++
		case looksLike(read, char) && strings.IndexByte(string(alphabet), read) < 0 && char != 'Q' && char != 'D':
			share++
		case looksLike(read, char):
			share += 0.6
		}
	}
	return share / (float64(len(readings)) + 0.5)
}
