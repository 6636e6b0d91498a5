package reader

import (
	"context"
	"image"
	"slices"
	"strconv"
	"strings"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation/idcheck/mrz"
)

const (
	wordLength = 8
	rowHeight  = cellHeight + 16
	margin     = 24
)

// word is a few characters to set on one row, by their positions in the zone.
type word struct {
	positions []int
	gap       int
}

// wordsOf sets each character twice, with other neighbours and spacing, and apart
// from those of other alphabets. Tesseract's model is for prose, and goes by context.
func wordsOf(cells []cell) (words []word) {
	for _, alphabet := range []mrz.Alphabet{mrz.Letters, mrz.Digits, mrz.Mixed} {
		var positions []int
		for i, c := range cells {
			if !c.filler && (c.alphabet == alphabet || alphabet == mrz.Letters && len(c.alphabet) < len(mrz.Digits)) {
				positions = append(positions, i)
			}
		}
		for _, gap := range []int{4, 7} {
			rows := (len(positions) + wordLength - 1) / wordLength
			for row := range rows {
				words = append(words, word{slices.Clone(positions[row*len(positions)/rows : (row+1)*len(positions)/rows]), gap})
			}
			slices.Reverse(positions)
		}
	}
	return words
}

func typeset(cells []cell, words []word) *image.Gray {
	page := image.NewGray(image.Rect(0, 0, 2*margin+wordLength*(cellWidth+8), 2*margin+len(words)*rowHeight))
	for i := range page.Pix {
		page.Pix[i] = 255
	}
	for row, w := range words {
		left := margin
		for _, i := range w.positions {
			g := cells[i].glyph
			box := g.box.Inset(-1).Intersect(image.Rect(0, 0, cellWidth, cellHeight))
			top := margin + row*rowHeight + (rowHeight-box.Dy())/2
			for y := range box.Dy() {
				for x := range box.Dx() {
					page.Pix[(top+y)*page.Stride+left+x] = uint8(255 * (1 - g.ink[box.Min.Y+y][box.Min.X+x]))
				}
			}
			left += g.box.Dx() + w.gap
		}
	}
	return page
}

// recognise adds tesseract's readings to each cell. A row in which it has lost count is left out.
func recognise(ctx context.Context, cells []cell) error {
	words := wordsOf(cells)
	out, err := Tesseract.run(ctx, pgm(typeset(cells, words)), "stdin", "stdout", "-l", "eng", "--psm", "6", "--dpi", "300",
		"-c", "tessedit_char_whitelist="+string(mrz.Mixed), "-c", "load_system_dawg=0", "-c", "load_freq_dawg=0",
		"-c", "tessedit_do_invert=0", "-c", "tessedit_create_tsv=1")
	if hasFailed(err) {
		return inputerror.NotSetUp.New("the program tesseract failed; it needs its English model, from tesseract-ocr-eng")
	} else if err != nil {
		return err
	}
	read := make([]string, len(words))
	for record := range strings.Lines(string(out)) {
		const level, top, height, text = 0, 7, 9, 11
		if fields := strings.Split(record, "\t"); len(fields) > text && fields[level] == "5" {
			y, _ := strconv.Atoi(fields[top])
			h, _ := strconv.Atoi(fields[height])
			if row := (y + h/2 - margin) / rowHeight; row >= 0 && row < len(read) {
				read[row] += strings.TrimSpace(fields[text])
			}
		}
	}
	for row, w := range words {
		if len(read[row]) == len(w.positions) {
			for k, i := range w.positions {
				cells[i].readings = append(cells[i].readings, read[row][k])
			}
		}
	}
	return nil
}
