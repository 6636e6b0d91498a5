package reader_test

import (
	"errors"
	"flag"
	"fmt"
	"image"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"latchkey/internal/reservation/idcheck/mrz"
	"latchkey/internal/reservation/idcheck/photo"
	"latchkey/internal/reservation/idcheck/reader"
	"latchkey/internal/test/specimen"
	"latchkey/internal/test/testenv"
)

var (
	documents = flag.Int("documents", 2, "how many to make up for each font, for the rates in docs/guides/id-checks.md")
	seed      = flag.Uint64("seed", 1, "of the made-up documents")
)

func open(t testing.TB, file []byte) *image.Gray {
	t.Helper()
	f, err := photo.Inspect(file)
	if err != nil {
		t.Fatal(err)
	}
	g, err := f.Open()
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// snap photographs a print, alone or on a page, any way up and a little askew.
// Its finest detail has so many pixels.
func snap(t testing.TB, r *rand.Rand, g *image.Gray, detail float64) (*image.Gray, specimen.Camera) {
	if r.IntN(2) == 0 {
		g = specimen.Page(t, g)
	}
	c := specimen.Camera{
		Turn: float64(90*r.IntN(4)) + 16*r.Float64() - 8, Blur: 0.35 * detail * r.Float64(), Noise: 8 * r.Float64(),
		Fade: 0.5 * r.Float64(), Shade: 0.4 * r.Float64(), Quality: r.IntN(2) * (50 + r.IntN(45)),
	}
	return open(t, c.Shoot(g)), c
}

// forge changes one digit of the number or the dates, or a check digit.
func forge(r *rand.Rand, lines []string) []string {
	for {
		forged := append([]string{}, lines...)
		row, column := r.IntN(len(lines)), r.IntN(len(lines[0]))
		if c := lines[row][column]; c >= '0' && c <= '9' {
			forged[row] = lines[row][:column] + fmt.Sprint((int(c-'0')+1+r.IntN(9))%10) + lines[row][column+1:]
			return forged
		}
	}
}

func TestSimulatedZonesAreReadAndForgedOnesNeverPass(t *testing.T) {
	testenv.Program(t, "tesseract")
	for n, font := range []specimen.Font{specimen.OCRB, specimen.DejaVu, specimen.Liberation, specimen.DejaVuBold, specimen.LiberationBold, specimen.GoMono} {
		t.Run(filepath.Base(string(font)), func(t *testing.T) {
			var exact, misread, refused, forgedPassed, forgeries int
			for i := range *documents {
				r := rand.New(rand.NewPCG(*seed, uint64(n<<20+i)))
				lines, pitch := specimen.Someone(r).Zone([]int{30, 36, 44}[r.IntN(3)]), 12+20*r.Float64()
				isForged := i%3 == 1
				if isForged {
					lines = forge(r, lines)
				}
				want, err := mrz.Parse(lines)
				if err != nil || isForged == (len(want.WrongDigits) == 0) {
					t.Fatalf("%q: %v, %v", lines, want.WrongDigits, err)
				}
				g, camera := snap(t, r, specimen.Strip(t, lines, font, pitch), pitch/6)
				got, err := reader.Zone(t.Context(), g)
				if err != nil && !errors.Is(err, reader.ErrNotFound) {
					t.Fatal(err)
				}
				switch passed := err == nil && len(got.WrongDigits) == 0; {
				case isForged:
					if forgeries++; passed {
						forgedPassed++
					}
				case !passed:
					refused++
				case reflect.DeepEqual(got, want):
					exact++
				default:
					misread++
				}
				if !reflect.DeepEqual(got, want) {
					t.Logf("%d: pitch %.0f, %.3v\n got %v\nwant %v", i, pitch, camera, got, want)
				}
			}
			t.Logf("%d exact, %d passed with a misread character, %d not passed; %d of %d forged ones passed", exact, misread, refused, forgedPassed, forgeries)
			if forgedPassed > 0 || 10*exact < 8*(*documents-forgeries) {
				t.Fail()
			}
		})
	}
}

func TestSimulatedBarcodesAreRead(t *testing.T) {
	testenv.Program(t, "ZXingReader")
	read := 0
	for i := range *documents {
		r := rand.New(rand.NewPCG(*seed, uint64(i)))
		content, module := specimen.Someone(r).Licence(), 2+r.IntN(3)
		g, camera := snap(t, r, specimen.Barcode(t, content, module), float64(module))
		if got, err := reader.Barcode(t.Context(), g); err == nil && strings.TrimSpace(string(got)) == strings.TrimSpace(content) {
			read++
		} else {
			t.Logf("%d: bars of %d, %.3v: %q, %v", i, module, camera, got, err)
		}
	}
	if t.Logf("%d of %d read", read, *documents); 10*read < 8**documents {
		t.Fail()
	}
}
