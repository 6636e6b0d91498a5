package overview

import (
	"math"

	"latchkey/event"
)

// Chart is the geometry of stacked bars. Every length is a percentage of the
// plot, from its top left, so a picture can take any width and keep its text's size.
type Chart struct {
	Columns []Column
	Lines   []Line
}

// Column is one bar, in a slot from X to X+Width.
type Column struct {
	Bar
	X, Width, Middle float64
	Blocks           []Block
	// Labelled columns are named on the axis; a narrow picture keeps only the Major ones.
	Labelled, Major bool
}

// Block is one outcome's part of a bar.
type Block struct {
	Outcome             event.Outcome
	X, Y, Width, Height float64
}

// Line is a line of the grid, at a round number of reservations.
type Line struct {
	Y float64
	N int
}

// Draw stacks some outcomes of each bar, the first at the bottom.
func Draw(bars []Bar, outcomes ...event.Outcome) Chart {
	tallest := 0
	for _, b := range bars {
		height := 0
		for _, o := range outcomes {
			height += b.of(o)
		}
		tallest = max(tallest, height)
	}
	step := roundStep(tallest)
	top := max((tallest+step-1)/step, 1) * step
	y := func(n int) float64 { return tidy(100 - 100*float64(n)/float64(top)) }

	var c Chart
	for n := 0; n <= top; n += step {
		c.Lines = append(c.Lines, Line{y(n), n})
	}
	slot, every := 100/float64(len(bars)), (len(bars)+5)/6
	width := min(slot*0.76, 8)
	for i, b := range bars {
		middle, place := slot*(float64(i)+0.5), i-every/2
		column := Column{Bar: b, X: tidy(slot * float64(i)), Width: tidy(slot), Middle: tidy(middle), Labelled: place%every == 0, Major: place%(2*every) == 0}
		below := 0
		for _, o := range outcomes {
			if n := b.of(o); n > 0 {
				column.Blocks = append(column.Blocks, Block{o, tidy(middle - width/2), y(below + n), tidy(width), tidy(y(below) - y(below+n))})
				below += n
			}
		}
		c.Columns = append(c.Columns, column)
	}
	return c
}

func (o Outcomes) of(outcome event.Outcome) int {
	switch outcome {
	case event.Review:
		return o.Review
	case event.Flag:
		return o.Flag
	case event.Decline:
		return o.Decline
	}
	return o.Approve
}

// roundStep returns the least of 1, 2, 5, 10, 20… that reaches n in four steps.
func roundStep(n int) int {
	for power := 1; ; power *= 10 {
		for _, step := range []int{power, 2 * power, 5 * power} {
			if 4*step >= n {
				return step
			}
		}
	}
}

func tidy(x float64) float64 { return math.Round(x*1000) / 1000 }
