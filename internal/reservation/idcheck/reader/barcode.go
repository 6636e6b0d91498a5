package reader

import (
	"context"
	"fmt"
	"image"
	"math"
	"math/cmplx"
	"os"

	"latchkey/internal/reservation/idcheck/photo"
)

// Barcode returns the bytes of an image's PDF417 symbol, which may lie at any angle.
func Barcode(ctx context.Context, g *image.Gray) ([]byte, error) {
	if err := ZXing.Installed(); err != nil {
		return nil, err
	}
	// Version 1.4 reads no standard input.
	file, err := os.CreateTemp("", "latchkey-barcode-*.pgm")
	if err != nil {
		return nil, fmt.Errorf("making a file for ZXingReader: %w", err)
	}
	defer os.Remove(file.Name())
	if err := file.Close(); err != nil {
		return nil, err
	}
	// ZXingReader needs level bars of two pixels or more, and a margin.
	across, length := barsDirection(g), float64(max(g.Rect.Dx(), g.Rect.Dy()))
	zoom := min(2000/length, 3)
	for _, view := range []struct {
		across complex128
		zoom   float64
	}{{1, 1}, {across, zoom}, {across, min(1.5*zoom, 4)}, {across, zoom / 2}, {across * 1i, zoom}} {
		if err := os.WriteFile(file.Name(), pgm(levelled(g, view.across, view.zoom)), 0o600); err != nil {
			return nil, fmt.Errorf("writing a file for ZXingReader: %w", err)
		}
		// Later versions call the option -formats, and take any start of an option's name.
		out, err := ZXing.run(ctx, nil, "-format", "PDF417", "-bytes", file.Name())
		if err == nil && len(out) > 0 {
			return out, nil
		} else if err != nil && !hasFailed(err) { // Its status also tells of a symbol that it could not read.
			return nil, err
		}
	}
	return nil, ErrNotFound
}

// barsDirection returns the way across the bars, as a step of length 1. Only the
// patches whose edges all run one way have much of a say.
func barsDirection(g *image.Gray) complex128 {
	const patch = 24
	g = photo.Reduce(g, max(g.Rect.Dx(), g.Rect.Dy())/1500)
	var patches []complex128 // Squaring a slope makes its two senses one.
	for top := 1; top+patch < g.Rect.Dy(); top += patch {
		for left := 1; left+patch < g.Rect.Dx(); left += patch {
			var sum complex128
			for y := top; y < top+patch; y++ {
				for p := y*g.Stride + left; p < y*g.Stride+left+patch; p++ {
					slope := complex(scharr(g.Pix, p, 1, g.Stride), scharr(g.Pix, p, g.Stride, 1))
					sum += slope * slope
				}
			}
			patches = append(patches, sum)
		}
	}
	var all, near complex128
	for _, p := range patches {
		all += p * complex(cmplx.Abs(p), 0)
	}
	for _, p := range patches {
		if math.Abs(cmplx.Phase(p*cmplx.Conj(all))) < 0.35 {
			near += p * complex(cmplx.Abs(p), 0)
		}
	}
	return cmplx.Rect(1, cmplx.Phase(near)/2)
}

// scharr is the slope at a pixel, by the kernel that least favours the axes.
func scharr(pix []uint8, p, along, across int) float64 {
	rise := func(q int) int { return int(pix[q+along]) - int(pix[q-along]) }
	return float64(3*rise(p-across) + 10*rise(p) + 3*rise(p+across))
}

// levelled turns an image so that a direction runs to the right, scales it, and gives it a white margin.
func levelled(g *image.Gray, right complex128, zoom float64) *image.Gray {
	if factor := int(1 / zoom); factor > 1 {
		g, zoom = photo.Reduce(g, factor), zoom*float64(factor)
	}
	w, h := float64(g.Rect.Dx()), float64(g.Rect.Dy())
	cos, sin := math.Abs(real(right)), math.Abs(imag(right))
	out := image.NewGray(image.Rect(0, 0, int((w*cos+h*sin)*zoom)+2*margin, int((w*sin+h*cos)*zoom)+2*margin))
	step := right / complex(zoom, 0)
	origin := complex(w-1, h-1)/2 - step*complex(float64(out.Rect.Dx()-1), float64(out.Rect.Dy()-1))/2
	for y := range out.Rect.Dy() {
		for x := range out.Stride {
			grey := 255.0
			if at := origin + step*complex(float64(x), float64(y)); real(at) >= -0.5 && real(at) <= w-0.5 && imag(at) >= -0.5 && imag(at) <= h-0.5 {
				grey = photo.Sample(g, at)
			}
			out.Pix[y*out.Stride+x] = uint8(grey + 0.5)
		}
	}
	return out
}
