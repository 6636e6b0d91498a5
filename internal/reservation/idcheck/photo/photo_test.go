package photo_test

import (
	"bytes"
	"errors"
	"image"
	"math/rand/v2"
	"strings"
	"testing"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation/idcheck/photo"
	"latchkey/internal/test/specimen"
)

func page(t testing.TB, pitch float64) *image.Gray {
	return specimen.Page(t, specimen.Strip(t, specimen.Someone(rand.New(rand.NewPCG(1, 1))).Zone(44), specimen.GoMono, pitch))
}

func open(file []byte) (*image.Gray, error) {
	f, err := photo.Inspect(file)
	if err != nil {
		return nil, err
	}
	return f.Open()
}

func TestBlurRisesWithTheLensAndNotWithSizeLightOrGrain(t *testing.T) {
	measure := func(pitch float64, c specimen.Camera) float64 {
		g, err := open(c.Shoot(page(t, pitch)))
		if err != nil {
			t.Fatal(err)
		}
		blur, _ := photo.Blur(g)
		return blur
	}
	last := -1.0
	for _, sigma := range []float64{0, 2, 4, 8} {
		plain := measure(20, specimen.Camera{Blur: sigma})
		if plain <= last {
			t.Errorf("a blur of %v pixels measures %.1f, and a smaller one %.1f", sigma, plain, last)
		}
		for name, other := range map[string]float64{
			"twice the size": measure(40, specimen.Camera{Blur: 2 * sigma}),
			"dim and grainy": measure(20, specimen.Camera{Blur: sigma, Fade: 0.5, Noise: 4, Quality: 80}),
		} {
			if other < 0.6*plain-1.5 || other > 1.4*plain+1.5 {
				t.Errorf("a blur of %v pixels measures %.1f, and %.1f when %s", sigma, plain, other, name)
			}
		}
		last = plain
	}
	if _, showsAnything := photo.Blur(image.NewGray(image.Rect(0, 0, 400, 300))); showsAnything {
		t.Error("a black image has edges")
	}
}

func TestWhatIsNoFitImageIsRefusedByItsHeader(t *testing.T) {
	jpeg := specimen.Camera{Quality: 80}.Shoot(page(t, 10))
	scan := jpeg[max(bytes.Index(jpeg, []byte{0xFF, 0xDA}), 0):][:10]
	for want, file := range map[string][]byte{
		"20000 by 20000 pixels": specimen.Bomb(20_000, 20_000),
		"16384 a side":          specimen.Bomb(100_000, 1),
		"scans, over the limit": bytes.Replace(jpeg, scan, bytes.Repeat(scan, 50), 1),
		"not HEIC":              []byte("\x00\x00\x00\x18ftypheic\x00\x00\x00\x00"),
		"JPEG, PNG or WebP":     []byte(`<svg xmlns="http://www.w3.org/2000/svg"/>`),
		"cut short":             jpeg[:40],
	} {
		if _, err := photo.Inspect(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzOpen(f *testing.F) {
	g := image.NewGray(image.Rect(0, 0, 9, 9))
	f.Add(specimen.Camera{}.Shoot(g))
	f.Add(specimen.Camera{Quality: 50}.Shoot(g))
	f.Fuzz(func(t *testing.T, file []byte) {
		if f, err := photo.Inspect(file); err == nil && f.Memory > 1<<20 {
			t.Skip("too slow to be worth it")
		}
		g, err := open(file)
		if err == nil {
			photo.Blur(g)
		} else if _, ok := errors.AsType[*inputerror.Error](err); !ok {
			t.Errorf("%v is no refusal", err)
		}
	})
}
