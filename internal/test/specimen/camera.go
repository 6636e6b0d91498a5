package specimen

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/draw"
	"image/jpeg"
	"image/png"
	"math"
	"math/rand/v2"

	xdraw "golang.org/x/image/draw"
	"golang.org/x/image/math/f64"
)

// Camera spoils a print as a photo would. The zero value makes a perfect PNG.
type Camera struct {
	// Turn is in degrees.
	Turn float64
	// Blur is a standard deviation in pixels, and Noise one in levels of grey.
	Blur, Noise float64
	// Fade is the share of contrast that is lost, and Shade that of the light at one side.
	Fade, Shade float64
	// Quality above 0 makes a JPEG.
	Quality int
}

// Shoot returns the photo's file.
func (c Camera) Shoot(g *image.Gray) []byte {
	if c.Turn != 0 {
		g = turn(g, c.Turn)
	}
	w, h := g.Rect.Dx(), g.Rect.Dy()
	grey := make([]float64, w*h)
	for i, v := range g.Pix {
		grey[i] = float64(v)
	}
	if c.Blur > 0 {
		grey = blurAndTranspose(blurAndTranspose(grey, w, h, c.Blur), h, w, c.Blur)
	}
	out, r := image.NewGray(g.Rect), rand.New(rand.NewPCG(uint64(w), uint64(h)))
	for i, v := range grey {
		v = (v*(1-c.Fade) + 170*c.Fade) * (1 - c.Shade*float64(i%w)/float64(w))
		out.Pix[i] = uint8(min(max(v+c.Noise*r.NormFloat64()+0.5, 0), 255))
	}
	var file bytes.Buffer // Writing to it cannot fail.
	if c.Quality > 0 {
		_ = jpeg.Encode(&file, out, &jpeg.Options{Quality: c.Quality})
	} else {
		_ = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, out)
	}
	return file.Bytes()
}

func turn(g *image.Gray, degrees float64) *image.Gray {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	w, h := float64(g.Rect.Dx()), float64(g.Rect.Dy())
	wide, tall := math.Round(w*math.Abs(cos)+h*math.Abs(sin)), math.Round(w*math.Abs(sin)+h*math.Abs(cos))
	turned := image.NewRGBA(image.Rect(0, 0, int(wide), int(tall)))
	draw.Draw(turned, turned.Rect, image.NewUniform(g.At(0, 0)), image.Point{}, draw.Src)
	xdraw.ApproxBiLinear.Transform(turned, f64.Aff3{cos, -sin, (wide - w*cos + h*sin) / 2, sin, cos, (tall - w*sin - h*cos) / 2}, g, g.Rect, draw.Src, nil)
	out := image.NewGray(turned.Rect)
	for i := range out.Pix {
		out.Pix[i] = turned.Pix[4*i]
	}
	return out
}

func blurAndTranspose(grey []float64, w, h int, sigma float64) []float64 {
	reach, total := int(3*sigma)+1, 0.0
	kernel := make([]float64, 2*reach+1)
	for i := range kernel {
		kernel[i] = math.Exp(-float64((i-reach)*(i-reach)) / (2 * sigma * sigma))
		total += kernel[i]
	}
	out := make([]float64, len(grey))
	for y := range h {
		for x := range w {
			sum := 0.0
			for i, weight := range kernel {
				sum += weight * grey[y*w+min(max(x+i-reach, 0), w-1)]
			}
			out[x*h+y] = sum / total
		}
	}
	return out
}

// Bomb returns a valid black PNG of any size, whose file is about a thousandth of its pixels.
func Bomb(width, height int) []byte {
	file := []byte("\x89PNG\r\n\x1a\n")
	chunk := func(kind string, body []byte) {
		file = binary.BigEndian.AppendUint32(file, uint32(len(body)))
		body = append([]byte(kind), body...)
		file = binary.BigEndian.AppendUint32(append(file, body...), crc32.ChecksumIEEE(body))
	}
	size := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(width)), uint32(height))
	chunk("IHDR", append(size, 1, 0, 0, 0, 0))
	var pixels bytes.Buffer // Writing to it cannot fail.
	packer, row := zlib.NewWriter(&pixels), make([]byte, 1+(width+7)/8)
	for range height {
		_, _ = packer.Write(row)
	}
	_ = packer.Close()
	chunk("IDAT", pixels.Bytes())
	chunk("IEND", nil)
	return file
}
