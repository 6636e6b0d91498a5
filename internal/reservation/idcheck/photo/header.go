// Package photo opens an uploaded image within bounds of size and memory, and
// measures how sharp it is.
package photo

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"net/http"

	"golang.org/x/image/webp"

	"latchkey/internal/infra/inputerror"
)

const (
	// MaxMemory is the most that unpacking one image may take.
	MaxMemory = 400 << 20
	// maxPixels lets through the 48 and 50 megapixels of phones.
	maxPixels = 52_000_000
	maxSide   = 16_384
	// maxScans is far above the ten of a usual progressive JPEG. Each is a pass over all pixels.
	maxScans = 40
)

// File is an image whose header has been read, and nothing more.
type File struct {
	// Memory is about how many bytes Open will need.
	Memory int64

	data   []byte
	decode func(io.Reader) (image.Image, error)
}

func damaged() error {
	return inputerror.Invalid.New("the image is damaged or cut short; take it again")
}

// Inspect refuses what is no image, or would unpack to too much.
func Inspect(data []byte) (*File, error) {
	f := &File{data: data}
	var readHeader func(io.Reader) (image.Config, error)
	kind := http.DetectContentType(data)
	switch {
	case kind == "image/jpeg":
		f.decode, readHeader = jpeg.Decode, jpeg.DecodeConfig
	case kind == "image/png":
		f.decode, readHeader = png.Decode, png.DecodeConfig
	case kind == "image/webp":
		f.decode, readHeader = webp.Decode, webp.DecodeConfig
	case len(data) > 12 && string(data[4:8]) == "ftyp":
		return nil, inputerror.Invalid.New("the image must be JPEG, PNG or WebP, not HEIC, AVIF or a video; on an iPhone, choose Most Compatible under Settings, Camera, Formats")
	default:
		return nil, inputerror.Invalid.New("the image must be JPEG, PNG or WebP")
	}
	size, err := readHeader(bytes.NewReader(data))
	if err != nil || size.Width < 1 || size.Height < 1 {
		return nil, damaged()
	}
	pixels := int64(size.Width) * int64(size.Height)
	if max(size.Width, size.Height) > maxSide || pixels > maxPixels {
		return nil, inputerror.TooLarge.New("the image is %d by %d pixels, over the limit of %d megapixels and %d a side; send a smaller one",
			size.Width, size.Height, maxPixels/1_000_000, maxSide)
	}
	perPixel := 8.0 // Lossless WebP may hold its pixels twice.
	switch kind {
	case "image/png":
		// Each doubles it: 16 bits a sample, and interlacing.
		perPixel = 4 * float64(max(data[24]/8, 1)) * float64(1+data[28])
	case "image/jpeg":
		var scans int
		if perPixel, scans = jpegCost(data); scans > maxScans {
			return nil, inputerror.TooLarge.New("the image has %d scans, over the limit of %d; save it as a plain JPEG", scans, maxScans)
		}
	}
	if f.Memory = int64(float64(pixels) * perPixel); f.Memory > MaxMemory {
		return nil, inputerror.TooLarge.New("the image would unpack to %d MiB, over the limit of %d MiB; send a smaller one, or a plain JPEG", f.Memory>>20, MaxMemory>>20)
	}
	return f, nil
}

// jpegCost walks the markers, and returns the bytes that a pixel needs and the number of scans.
func jpegCost(data []byte) (perPixel float64, scans int) {
	const worst = 24
	converted := false
	for i := 2; i+4 <= len(data); {
		marker := data[i+1]
		if data[i] != 0xFF || marker == 0 || marker == 0xFF || marker&0xF8 == 0xD0 {
			i++
			continue
		} else if marker == 0xD9 {
			break
		}
		end := i + 2 + max(int(binary.BigEndian.Uint16(data[i+2:])), 2)
		switch body := data[i+4 : min(end, len(data))]; {
		case marker == 0xDA:
			scans++
		case marker == 0xEE && len(body) >= 12 && body[11] == 0:
			converted = true // Adobe's mark for RGB
		case marker >= 0xC0 && marker <= 0xC2 && len(body) >= 9 && perPixel == 0:
			samples, most := 0, 1
			for c := 7; c < len(body); c += 3 {
				n := int(body[c]>>4) * int(body[c]&15)
				samples, most = samples+n, max(most, n)
			}
			if perPixel = float64(samples) / float64(most); marker == 0xC2 {
				perPixel *= 5 // A progressive one keeps four bytes for each coefficient.
			}
			converted = converted || body[5] == 4 || body[6] == 'R'
		}
		i = end
	}
	if perPixel == 0 {
		return worst, scans
	} else if converted {
		perPixel += 4
	}
	return perPixel, scans
}
