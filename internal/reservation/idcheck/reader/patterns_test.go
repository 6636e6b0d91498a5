package reader

import (
	"bytes"
	"flag"
	"image"
	"image/draw"
	"image/png"
	"os"
	"testing"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"

	"latchkey/internal/reservation/idcheck/mrz"
	"latchkey/internal/test/specimen"
)

var update = flag.Bool("update", false, "draw patterns.png again")

func TestSheetTellsEveryCharacterApart(t *testing.T) {
	if *update {
		drawSheet(t, specimen.OCRB, specimen.DejaVu, specimen.Liberation)
	}
	for row, shapes := range patterns() {
		for i, s := range shapes {
			for j, other := range shapes {
				if d := s.distance(other); (d < 0.005) != (i == j) {
					t.Errorf("row %d: %c and %c are %.3f apart", row, mrz.Mixed[i], mrz.Mixed[j], d)
				}
			}
		}
	}
}

func drawSheet(t *testing.T, fonts ...specimen.Font) {
	const w, h = 2 * cellWidth, 2 * cellHeight
	g := image.NewGray(image.Rect(0, 0, w*len(mrz.Mixed), h*len(fonts)))
	draw.Draw(g, g.Rect, image.White, image.Point{}, draw.Src)
	for row, f := range fonts {
		d := font.Drawer{Dst: g, Src: image.Black, Face: f.Face(t, w), Dot: fixed.P(0, row*h+h/2+w*11/20)}
		d.DrawString(string(mrz.Mixed))
	}
	var file bytes.Buffer
	if err := png.Encode(&file, g); err != nil {
		t.Fatal(err)
	}
	sheet = file.Bytes()
	if err := os.WriteFile("patterns.png", sheet, 0o644); err != nil {
		t.Fatal(err)
	}
}
