package specimen

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	xdraw "golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"latchkey/internal/test/testenv"
)

// Font is a monospace font: Go's own, or the path of one that Debian installs.
type Font string

// The fonts.
const (
	OCRB           Font = "/usr/share/fonts/opentype/ocr-b/OCRBS.otf" // The rounded cut has curves that x/image cannot draw.
	DejaVu         Font = "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf"
	DejaVuBold     Font = "/usr/share/fonts/truetype/dejavu/DejaVuSansMono-Bold.ttf"
	Liberation     Font = "/usr/share/fonts/truetype/liberation/LiberationMono-Regular.ttf"
	LiberationBold Font = "/usr/share/fonts/truetype/liberation/LiberationMono-Bold.ttf"
	GoMono         Font = "Go-Mono"
)

// Face returns the font at the size that gives a pitch, in pixels.
func (f Font) Face(t testing.TB, pitch float64) font.Face {
	t.Helper()
	data := gomono.TTF
	if f != GoMono {
		data, _ = os.ReadFile(testenv.File(t, string(f))) // Without it, parsing fails.
	}
	parsed, err := opentype.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	face, _ := opentype.NewFace(parsed, &opentype.FaceOptions{Size: 100, DPI: 72}) // It never fails.
	advance, _ := face.GlyphAdvance('0')
	face, _ = opentype.NewFace(parsed, &opentype.FaceOptions{Size: 100 * pitch * 64 / float64(advance), DPI: 72})
	return face
}

func blank(w, h int, grey uint8) *image.Gray {
	g := image.NewGray(image.Rect(0, 0, w, h))
	draw.Draw(g, g.Rect, image.NewUniform(color.Gray{grey}), image.Point{}, draw.Src)
	return g
}

func write(g *image.Gray, face font.Face, x, y float64, text string) {
	d := font.Drawer{Dst: g, Src: image.Black, Face: face, Dot: fixed.Point26_6{X: fixed.Int26_6(x * 64), Y: fixed.Int26_6(y * 64)}}
	d.DrawString(text)
}

// Strip prints a zone and nothing else.
func Strip(t testing.TB, lines []string, f Font, pitch float64) *image.Gray {
	t.Helper()
	g, face := blank(int(pitch*float64(len(lines[0])+3)), int(pitch*float64(2*len(lines)+2)), 255), f.Face(t, pitch)
	for i, line := range lines {
		write(g, face, 1.5*pitch, pitch*(2.5+2*float64(i)), line)
	}
	return g
}

// Page prints a portrait and some words above a strip or a barcode, and lays it all on a table.
func Page(t testing.TB, foot *image.Gray) *image.Gray {
	t.Helper()
	w := foot.Rect.Dx()
	edge, h := w/16, max(w*2/3, foot.Rect.Dy()+w/3)
	g := blank(w+2*edge, h+2*edge, 110)
	draw.Draw(g, g.Rect.Inset(edge), image.White, image.Point{}, draw.Src)
	draw.Draw(g, image.Rect(2*edge, 2*edge, 5*edge, 6*edge), image.NewUniform(color.Gray{150}), image.Point{}, draw.Src)
	face := GoMono.Face(t, float64(w)/64)
	for i, text := range []string{"UTOPIA   SPECIMEN   NOT A DOCUMENT", "Surname / Nom", "Given names / Prenoms", "Date of birth 12 AUG 1974"} {
		write(g, face, float64(6*edge), float64(edge)*(2.5+float64(i)), text)
	}
	draw.Draw(g, foot.Rect.Add(image.Pt(edge, edge+h-foot.Rect.Dy())), foot, image.Point{}, draw.Src)
	return g
}

// Barcode prints a PDF417 symbol whose narrowest bar has so many pixels.
func Barcode(t testing.TB, content string, module int) *image.Gray {
	t.Helper()
	path := filepath.Join(t.TempDir(), "barcode.png")
	writer := exec.CommandContext(t.Context(), testenv.Program(t, "ZXingWriter"), "-size", "1x1", "-margin", "0", "-ecc", "4", "PDF417", content, path)
	if out, err := writer.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	file, _ := os.ReadFile(path) // Without it, decoding fails.
	code, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	size, quiet := code.Bounds().Size().Mul(module), 8*module
	g := blank(size.X+2*quiet, size.Y+2*quiet, 255)
	xdraw.NearestNeighbor.Scale(g, g.Rect.Inset(quiet), code, code.Bounds(), draw.Src, nil)
	return g
}
