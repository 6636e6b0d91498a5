package reader

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"latchkey/internal/reservation/idcheck/mrz"
)

// line is a row of characters at a fixed pitch. Their centres follow a parabola
// in the column's number, which allows for perspective and a bent page.
type line struct {
	a, b, c  complex128
	from, to int // its first and last columns
	blobs    int
}

func (l line) at(column float64) complex128 {
	t := complex(column, 0)
	return l.a + l.b*t + l.c*t*t
}

// step is the way from a column to the next.
func (l line) step(column float64) complex128 { return l.b + l.c*complex(2*column, 0) }

func (l line) middle() float64 { return float64(l.from+l.to) / 2 }

func (l line) reversed() line { return line{l.a, -l.b, l.c, -l.to, -l.from, l.blobs} }

// mark is a blob at a column of a line.
type mark struct{ column, blob int }

// linesOf follows each blob and its neighbour for as long as others keep their pitch.
func linesOf(blobs []blob) (lines []line) {
	const fewest, most = 20, 50
	f, taken := newField(blobs), make([]bool, len(blobs))
	for i, b := range blobs {
		if taken[i] {
			continue
		}
		j := f.nearest(b.centre, 2.2*b.size, b.size, i)
		if j < 0 || taken[j] || cmplx.Abs(blobs[j].centre-b.centre) < 0.5*b.size {
			continue
		}
		marks := f.follow([]mark{{0, i}, {1, j}}, 1, b.size)
		slices.Reverse(marks)
		marks = f.follow(marks, -1, b.size)
		if columns := marks[0].column - marks[len(marks)-1].column + 1; len(marks) < fewest || columns > most || 10*len(marks) < 7*columns {
			continue
		}
		if l, scatter := f.fit(marks); scatter < 0.14 {
			lines = append(lines, l)
			for _, m := range marks {
				taken[m.blob] = true
			}
		}
	}
	return lines
}

// follow goes on from the last mark. It steps over a few characters that have run together.
func (f field) follow(marks []mark, direction int, size float64) []mark {
	for gap := 1; gap <= min(len(marks)-1, 5) && len(marks) < 60; gap++ {
		recent := marks[max(len(marks)-10, 0):]
		var column, centre, step, spread complex128
		n := complex(float64(len(recent)), 0)
		for _, m := range recent {
			column, centre = column+complex(float64(m.column), 0)/n, centre+f.blobs[m.blob].centre/n
		}
		for _, m := range recent {
			d := complex(float64(m.column), 0) - column
			step, spread = step+d*f.blobs[m.blob].centre, spread+d*d
		}
		step /= spread
		last := recent[len(recent)-1]
		next := last.column + direction*gap
		if i := f.nearest(centre+step*(complex(float64(next), 0)-column), 0.33*cmplx.Abs(step), size, last.blob); i >= 0 {
			marks, gap = append(marks, mark{next, i}), 0
		}
	}
	return marks
}

// fit returns the line of least squares, and how far its marks stray from it, in pitches.
func (f field) fit(marks []mark) (l line, scatter float64) {
	var s [5]complex128
	var r [3]complex128
	for _, m := range marks {
		power := complex(1, 0)
		for k := range s {
			if s[k] += power; k < len(r) {
				r[k] += power * f.blobs[m.blob].centre
			}
			power *= complex(float64(m.column), 0)
		}
	}
	det := func(u, v, w []complex128) complex128 {
		return u[0]*(v[1]*w[2]-v[2]*w[1]) - v[0]*(u[1]*w[2]-u[2]*w[1]) + w[0]*(u[1]*v[2]-u[2]*v[1])
	}
	d := det(s[:], s[1:], s[2:])
	l = line{det(r[:], s[1:], s[2:]) / d, det(s[:], r[:], s[2:]) / d, det(s[:], s[1:], r[:]) / d, marks[len(marks)-1].column, marks[0].column, len(marks)}
	for _, m := range marks {
		scatter += cmplx.Abs(f.blobs[m.blob].centre-l.at(float64(m.column))) / float64(len(marks))
	}
	return l, scatter / cmplx.Abs(l.step(l.middle()))
}

// block is as many lines, one below the other, as a zone of their width has. It may be upside down.
type block []line

func (b block) turned() (turned block) {
	for _, l := range slices.Backward(b) {
		turned = append(turned, l.reversed())
	}
	return turned
}

// blocksOf builds on each line that has a zone's width, and returns the fullest blocks first.
func blocksOf(lines []line) (blocks []block) {
	for _, l := range lines {
		layout, ok := mrz.LayoutOf(l.to - l.from + 1)
		if !ok {
			continue
		}
		b := block{l}
		for range 2 {
			for n := 1; n < layout.Lines; n++ {
				if next, ok := below(b[len(b)-1], lines); ok {
					b = append(b, next)
				}
			}
			b = b.turned()
		}
		for ; len(b) >= layout.Lines; b = b[1:] {
			if !slices.ContainsFunc(blocks, b[:layout.Lines].covers) {
				blocks = append(blocks, b[:layout.Lines])
			}
		}
	}
	fullness := func(b block) (share float64) {
		for _, l := range b {
			share += float64(l.blobs) / float64((l.to-l.from+1)*len(b))
		}
		return share
	}
	slices.SortStableFunc(blocks, func(x, y block) int { return cmp.Compare(fullness(y), fullness(x)) })
	return blocks
}

func (b block) covers(other block) bool {
	same := func(x, y line) bool { return x == y }
	return slices.EqualFunc(b, other, same) || slices.EqualFunc(b.turned(), other, same)
}

// below returns the next line down, given the same columns as l.
func below(l line, lines []line) (next line, ok bool) {
	nearest, step := 4.5, l.step(l.middle())
	for _, other := range lines {
		if real(other.step(other.middle())/step) < 0 {
			other = other.reversed()
		}
		offset := (other.at(other.middle()) - l.at(l.middle())) / step
		if imag(offset) < 0.9 || imag(offset) > nearest || cmplx.Abs(other.step(other.middle())/step-1) > 0.15 {
			continue
		}
		width := l.to - l.from
		from := int(math.Round(other.middle() - real(offset) - float64(width)/2))
		if other.to-other.from == width && max(from-other.from, other.from-from) <= 1 {
			from = other.from // Perspective shears the columns.
		}
		if other.from >= from-2 && other.to <= from+width+2 {
			other.from, other.to = from, from+width
			next, nearest, ok = other, imag(offset), true
		}
	}
	return next, ok
}
