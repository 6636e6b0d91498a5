package reader

import (
	"context"
	"image"
	"slices"

	"latchkey/internal/reservation/idcheck/mrz"
	"latchkey/internal/reservation/idcheck/photo"
)

// mostReadings bounds the runs of tesseract on one image.
const mostReadings = 3

// Zone finds a machine-readable zone at any angle, and reads it. Its check digits may be wrong.
//
// It looks for rows of blobs at a fixed pitch, cuts out each character, and tells
// the fillers by their shape. Tesseract reads the rest, set as short words.
func Zone(ctx context.Context, g *image.Gray) (mrz.Zone, error) {
	if err := Tesseract.Installed(); err != nil {
		return mrz.Zone{}, err
	}
	var read []string // the blocks so far, told by their fillers
	zone, fault := mrz.Zone{}, ErrNotFound
	for factor := max(max(g.Rect.Dx(), g.Rect.Dy())/1000, 1); factor >= 1; factor /= 2 {
		small := photo.Reduce(g, factor)
		for _, darker := range []int{15, 30, 6} {
			if err := ctx.Err(); err != nil {
				return zone, err
			}
			blocks := blocksOf(linesOf(blobsOf(small, darker)))
			for _, b := range blocks[:min(len(blocks), 4)] {
				cells, fillers := cellsOf(b, g, factor)
				// Reading the same cells again until they pass would be fishing.
				if cells == nil || slices.Contains(read, fillers) || len(read) == mostReadings {
					continue
				}
				read = append(read, fillers)
				if err := recognise(ctx, cells); err != nil {
					return zone, err
				}
				choose(cells)
				if z, err := parse(cells, len(b)); err == nil && len(z.WrongDigits) == 0 {
					return z, nil
				} else if err == nil && fault != nil {
					zone, fault = z, nil
				}
			}
		}
		if fault == nil {
			break
		}
	}
	return zone, fault
}

// cellsOf returns a block's cells the right way up, and a text that shows where
// its fillers are. A block without fillers is other print, and has no cells.
func cellsOf(b block, g *image.Gray, factor int) ([]cell, string) {
	glyphs, way := b.cut(g, factor), 0
	for _, c := range glyphs {
		way += c.pointing()
	}
	if max(way, -way) < 2 {
		return nil, ""
	} else if way < 0 {
		glyphs = b.turned().cut(g, factor)
	}
	layout, _ := mrz.LayoutOf(len(glyphs) / len(b))
	cells, fillers := make([]cell, len(glyphs)), make([]byte, len(glyphs))
	for i, c := range glyphs {
		if cells[i] = (cell{glyph: c, shape: c.shape(), alphabet: layout.AlphabetAt(i), filler: c.pointing() > 0}); cells[i].filler {
			fillers[i] = mrz.Filler
		}
	}
	return cells, string(fillers)
}

// parse lets the check digits decide one doubt between look-alikes, in a number
// that may hold letters. They never change a date, a check digit or a character
// that is clear, and they decide nothing where two ways would satisfy them.
func parse(cells []cell, lines int) (mrz.Zone, error) {
	with := func(swap int) (mrz.Zone, error) {
		text := make([]string, lines)
		for i, c := range cells {
			if i == swap {
				c.best = c.rival
			}
			text[i*lines/len(cells)] += string(c.best)
		}
		return mrz.Parse(text)
	}
	plain, err := with(-1)
	if err != nil || len(plain.WrongDigits) == 0 {
		return plain, err
	}
	var valid []mrz.Zone
	for i, c := range cells {
		if c.rival == 0 {
			continue
		}
		if z, err := with(i); err == nil && len(z.WrongDigits) == 0 {
			valid = append(valid, z)
		}
	}
	if len(valid) == 1 {
		return valid[0], nil
	}
	return plain, nil
}
