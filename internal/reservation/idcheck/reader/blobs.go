package reader

import (
	"image"
	"math/cmplx"
)

// blob is a connected patch of ink that could be a character. Points and steps
// are complex numbers here, so that a turn is a product.
type blob struct {
	centre complex128
	size   float64
}

const (
	smallestBlob, largestBlob = 5, 90
	// mostBlobs bounds the work on an image that is all speckle.
	mostBlobs = 30_000
)

// inkOf marks the pixels that are clearly darker than those around them.
func inkOf(g *image.Gray, darker int) []bool {
	const reach = 24
	w, h := g.Rect.Dx(), g.Rect.Dy()
	ink, columns, rows := make([]bool, w*h), make([]int, w), 0
	addRow := func(y, sign int) {
		if y >= 0 && y < h {
			for x, v := range g.Pix[y*g.Stride:][:w] {
				columns[x] += sign * int(v)
			}
			rows += sign
		}
	}
	for y := range reach {
		addRow(y, 1)
	}
	before := make([]int, w+1)
	for y := range h {
		addRow(y+reach, 1)
		addRow(y-reach-1, -1)
		for x, sum := range columns {
			before[x+1] = before[x] + sum
		}
		for x, v := range g.Pix[y*g.Stride:][:w] {
			from, to := max(x-reach, 0), min(x+reach+1, w)
			ink[y*w+x] = 100*int(v)*rows*(to-from) < (100-darker)*(before[to]-before[from])
		}
	}
	return ink
}

// blobsOf takes for ink what is so many percent darker than its surroundings.
func blobsOf(g *image.Gray, darker int) (blobs []blob) {
	w, h := g.Rect.Dx(), g.Rect.Dy()
	ink := inkOf(g, darker)
	var stack []int32
	for start := range ink {
		if !ink[start] {
			continue
		}
		left, top, right, bottom, area := w, h, 0, 0, 0
		for ink[start], stack = false, append(stack, int32(start)); len(stack) > 0; area++ {
			p := int(stack[len(stack)-1])
			stack = stack[:len(stack)-1]
			x, y := p%w, p/w
			left, top, right, bottom = min(left, x), min(top, y), max(right, x), max(bottom, y)
			for ny := max(y-1, 0); ny <= min(y+1, h-1); ny++ {
				for q := ny*w + max(x-1, 0); q <= ny*w+min(x+1, w-1); q++ {
					if ink[q] {
						ink[q], stack = false, append(stack, int32(q))
					}
				}
			}
		}
		if size := max(right-left, bottom-top) + 1; size >= smallestBlob && size <= largestBlob && area >= 2*size-2 {
			if blobs = append(blobs, blob{complex(float64(left+right)/2, float64(top+bottom)/2), float64(size)}); len(blobs) == mostBlobs {
				break
			}
		}
	}
	return blobs
}

// field finds blobs by place.
type field struct {
	blobs   []blob
	squares map[image.Point][]int
}

func squareOf(at complex128) image.Point { return image.Pt(int(real(at))/32, int(imag(at))/32) }

func newField(blobs []blob) field {
	f := field{blobs, map[image.Point][]int{}}
	for i, b := range blobs {
		f.squares[squareOf(b.centre)] = append(f.squares[squareOf(b.centre)], i)
	}
	return f
}

// nearest returns the blob within reach that is closest to a point and of about a size, or -1.
func (f field) nearest(at complex128, reach, size float64, except int) int {
	best, from, to := -1, squareOf(at-complex(reach, reach)), squareOf(at+complex(reach, reach))
	for y := from.Y; y <= to.Y; y++ {
		for x := from.X; x <= to.X; x++ {
			for _, i := range f.squares[image.Pt(x, y)] {
				if b := f.blobs[i]; i != except && b.size > size/1.9 && b.size < size*1.9 {
					if d := cmplx.Abs(b.centre - at); d < reach {
						best, reach = i, d
					}
				}
			}
		}
	}
	return best
}
