package reader

import (
	"image"
	"math"
	"math/cmplx"
	"slices"

	"latchkey/internal/reservation/idcheck/photo"
)

// A character is cut out at this size, one pitch wide.
const cellWidth, cellHeight = 28, 48

// glyph is the ink of one character, from 0 to 1, upright.
type glyph struct {
	ink [cellHeight][cellWidth]float32
	box image.Rectangle
}

// cut returns a block's characters in reading order. The block was found in a
// copy of the image that is smaller by a factor.
func (b block) cut(g *image.Gray, factor int) (glyphs []*glyph) {
	scale := complex(float64(factor), 0)
	for _, l := range b {
		for column := l.from; column <= l.to; column++ {
			centre := (l.at(float64(column))+0.5+0.5i)*scale - 0.5 - 0.5i
			glyphs = append(glyphs, cutGlyph(g, centre, l.step(float64(column))*scale/cellWidth))
		}
	}
	return glyphs
}

func cutGlyph(g *image.Gray, centre, pixel complex128) *glyph {
	c := new(glyph)
	taps := int(math.Ceil(cmplx.Abs(pixel)))
	greys := make([]float32, 0, cellWidth*cellHeight)
	for y := range cellHeight {
		for x := range cellWidth {
			var sum float64
			for tap := range taps * taps {
				dx, dy := (float64(tap%taps)+0.5)/float64(taps), (float64(tap/taps)+0.5)/float64(taps)
				sum += photo.Sample(g, centre+pixel*complex(float64(x-cellWidth/2)+dx, float64(y-cellHeight/2)+dy))
			}
			c.ink[y][x] = float32(sum) / float32(taps*taps)
			greys = append(greys, c.ink[y][x])
		}
	}
	slices.Sort(greys)
	dark, paper := greys[len(greys)/30], greys[len(greys)*3/4]
	for y := range c.ink {
		for x, grey := range c.ink[y] {
			// The faintest quarter is the paper's own pattern, or a halo.
			c.ink[y][x] = min(max(((paper-grey)/max(paper-dark, 1)-0.25)/0.6, 0), 1)
		}
	}
	c.trim()
	return c
}

// trim finds the box of the character, and rubs out what its neighbours reach in with.
func (c *glyph) trim() {
	var rows [cellHeight]float32
	for y := range c.ink {
		rows[y] = slices.Max(c.ink[y][2 : cellWidth-2])
	}
	top, bottom := inked(rows[:], 3)
	var columns [cellWidth]float32
	for y := top; y < bottom; y++ {
		for x, v := range c.ink[y] {
			columns[x] = max(columns[x], v)
		}
	}
	left, right := inked(columns[:], 1)
	c.box = image.Rect(left, top, right, bottom)
	kept := c.box.Inset(-1)
	for y := range c.ink {
		for x := range c.ink[y] {
			if !image.Pt(x, y).In(kept) {
				c.ink[y][x] = 0
			}
		}
	}
}

// inked returns the longest stretch of a profile that has ink, with gaps shorter than so many.
func inked(profile []float32, gap int) (from, to int) {
	start, last := 0, -len(profile)
	for i, v := range profile {
		if v < 0.4 {
			continue
		}
		if i-last > gap {
			start = i
		}
		if last = i; i+1-start > to-from {
			from, to = start, i+1
		}
	}
	return from, to
}

// pointing returns 1 for a filler, -1 for one that is upside down, and else 0.
// Tesseract takes fillers for letters, and loses count of them.
func (c *glyph) pointing() int {
	if c.box.Dx() < cellWidth/3 {
		return 0
	}
	var all, offLeft, offRight float32
	for y := c.box.Min.Y; y < c.box.Max.Y; y++ {
		out := math.Abs(2*(float64(y-c.box.Min.Y)+0.5)/float64(c.box.Dy()) - 1)
		for x := c.box.Min.X; x < c.box.Max.X; x++ {
			along, v := (float64(x-c.box.Min.X)+0.5)/float64(c.box.Dx()), c.ink[y][x]
			if all += v; math.Abs(along-out) > 0.42 {
				offLeft += v
			}
			if math.Abs(1-along-out) > 0.42 {
				offRight += v
			}
		}
	}
	switch {
	case offLeft < 0.07*all:
		return 1
	case offRight < 0.07*all:
		return -1
	}
	return 0
}

const shapeWidth, shapeHeight = 14, 18

// shape is a glyph freed of its place, size and weight of ink. Its length is 1.
type shape [shapeWidth * shapeHeight]float32

func (c *glyph) shape() *shape {
	var mass, mx, my, mxx, myy float64
	for y := range c.ink {
		for x, ink := range c.ink[y] {
			v, fx, fy := float64(ink), float64(x), float64(y)
			mass, mx, my, mxx, myy = mass+v, mx+v*fx, my+v*fy, mxx+v*fx*fx, myy+v*fy*fy
		}
	}
	s := new(shape)
	if mass == 0 {
		return s
	}
	mx, my = mx/mass, my/mass
	tall := math.Sqrt(max(myy/mass-my*my, 1))
	wide := max(math.Sqrt(max(mxx/mass-mx*mx, 1)), 0.35*tall)
	// Each pixel is spread over the points around its place.
	for y := range c.ink {
		for x, ink := range c.ink[y] {
			if ink == 0 {
				continue
			}
			u, v := (float64(x)-mx)/wide*shapeWidth/4.6+shapeWidth/2-0.5, (float64(y)-my)/tall*shapeHeight/4.4+shapeHeight/2-0.5
			for sy := max(int(v)-1, 0); sy <= min(int(v)+2, shapeHeight-1); sy++ {
				for sx := max(int(u)-1, 0); sx <= min(int(u)+2, shapeWidth-1); sx++ {
					s[sy*shapeWidth+sx] += ink * float32(max(1.5-math.Abs(u-float64(sx)), 0)*max(1.5-math.Abs(v-float64(sy)), 0))
				}
			}
		}
	}
	var mean, length float32
	for _, v := range s {
		mean += v / float32(len(s))
	}
	for i := range s {
		s[i] -= mean
		length += s[i] * s[i]
	}
	for i := range s {
		s[i] /= float32(math.Sqrt(float64(length))) + 1e-9
	}
	return s
}

// distance is 0 for the same shape, and about 1 for unrelated ones.
func (s *shape) distance(other *shape) float64 {
	var dot float32
	for i, v := range s {
		dot += v * other[i]
	}
	return 1 - float64(dot)
}
