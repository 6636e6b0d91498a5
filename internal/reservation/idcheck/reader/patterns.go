package reader

import (
	"bytes"
	_ "embed" // for the sheet
	"image/png"
	"sync"

	"latchkey/internal/reservation/idcheck/mrz"
	"latchkey/internal/reservation/idcheck/photo"
)

// sheet has a row of the digits and letters for each of OCR-B, DejaVu Sans Mono
// and Liberation Mono, drawn in cells of twice the usual size.
//
//go:generate go test -run TestSheet -update
//go:embed patterns.png
var sheet []byte

// patterns holds each font's shapes, in the order of [mrz.Mixed].
var patterns = sync.OnceValue(func() (fonts [][]*shape) {
	decoded, err := png.Decode(bytes.NewReader(sheet))
	if err != nil {
		panic(err) // It is part of the program.
	}
	g := photo.Reduce(decoded, 2)
	for y := cellHeight / 2; y < g.Rect.Dy(); y += cellHeight {
		var font []*shape
		for i := range len(mrz.Mixed) {
			font = append(font, cutGlyph(g, complex(float64(i*cellWidth+cellWidth/2)-0.5, float64(y)-0.5), 1).shape())
		}
		fonts = append(fonts, font)
	}
	return fonts
})
