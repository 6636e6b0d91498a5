package photo

import (
	"bytes"
	"image"
	"image/color"
)

// workPixels keeps a 12-megapixel photo whole.
const workPixels = 13_000_000

// Open returns the image in grey, at no more than a size fit to work on. What is
// transparent is white. EXIF's turns are left to the readers, which try any angle.
func (f *File) Open() (*image.Gray, error) {
	decoded, err := f.decode(bytes.NewReader(f.data))
	if err != nil {
		return nil, damaged()
	}
	size, factor := decoded.Bounds().Size(), 1
	for size.X/factor*(size.Y/factor) > workPixels {
		factor++
	}
	return Reduce(decoded, factor), nil
}

// Reduce returns a grey copy in which each pixel is the mean of a square of so many a side.
func Reduce(src image.Image, factor int) *image.Gray {
	b := src.Bounds()
	factor = max(min(factor, b.Dx(), b.Dy()), 1)
	g := image.NewGray(image.Rect(0, 0, b.Dx()/factor, b.Dy()/factor))
	sums, buffer := make([]int, g.Stride), make([]uint8, b.Dx())
	for y := range g.Rect.Dy() {
		clear(sums)
		for dy := range factor {
			row := greyRow(src, b.Min.Y+y*factor+dy, buffer)
			for x := range sums {
				for _, v := range row[x*factor : (x+1)*factor] {
					sums[x] += int(v)
				}
			}
		}
		for x, sum := range sums {
			g.Pix[y*g.Stride+x] = uint8(sum / (factor * factor))
		}
	}
	return g
}

func greyRow(src image.Image, y int, buffer []uint8) []uint8 {
	left := src.Bounds().Min.X
	switch src := src.(type) {
	case *image.Gray:
		return src.Pix[src.PixOffset(left, y):]
	case *image.YCbCr:
		return src.Y[src.YOffset(left, y):]
	}
	at := func(x, y int) color.RGBA64 { return color.RGBA64Model.Convert(src.At(x, y)).(color.RGBA64) }
	if fast, ok := src.(image.RGBA64Image); ok {
		at = fast.RGBA64At
	}
	for x := range buffer {
		c := at(left+x, y)
		buffer[x] = uint8(min((299*int(c.R)+587*int(c.G)+114*int(c.B))/1000+0xFFFF-int(c.A), 0xFFFF) >> 8)
	}
	return buffer
}

// Sample returns the grey at a point between pixels, whose centres are the whole
// numbers. Beyond the border it is the border's.
func Sample(g *image.Gray, at complex128) float64 {
	w, h := g.Rect.Dx()-1, g.Rect.Dy()-1
	x, y := min(max(real(at), 0), float64(w)), min(max(imag(at), 0), float64(h))
	x0, y0 := int(x), int(y)
	x1, fx, fy := min(x0+1, w), x-float64(x0), y-float64(y0)
	above, below := g.Pix[y0*g.Stride:], g.Pix[min(y0+1, h)*g.Stride:]
	return (float64(above[x0])*(1-fx)+float64(above[x1])*fx)*(1-fy) + (float64(below[x0])*(1-fx)+float64(below[x1])*fx)*fy
}
