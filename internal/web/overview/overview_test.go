package overview

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/scoring"
)

func TestBarsCoverAnySpanWithoutGaps(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		first := time.Unix(dice.Int64N(4e9)-2e9, 0)
		last := time.Unix(first.Unix()+int64(math.Pow(10, dice.Float64()*11.3)), 0)
		for _, p := range Periods() {
			u, bars := p.bars(last, first, last)
			end := bars[len(bars)-1]
			if len(bars) > maxBars || last.Before(end.From) || !last.Before(end.Until) || p.Name == "all" && (first.Before(bars[0].From) || !first.Before(bars[0].Until)) {
				t.Fatalf("%s, %v to %v: %d bars from %v to %v", p.Name, first, last, len(bars), bars[0].From, end.Until)
			}
			for i, b := range bars {
				if i > 0 && !b.From.Equal(bars[i-1].Until) || u.String() == "week" && b.From.Weekday() != time.Monday {
					t.Fatalf("%s, %v to %v: bar %d begins at %v", p.Name, first, last, i, b.From)
				}
			}
		}
	}
}

func TestBlocksAreToScaleAndInsideTheirSlots(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		bars, most := make([]Bar, 1+dice.IntN(maxBars)), 1+dice.IntN(1<<dice.IntN(20))
		for i := range bars {
			bars[i].Outcomes = Outcomes{dice.IntN(most), dice.IntN(most), dice.IntN(most), dice.IntN(most)}
		}
		chart := Draw(bars, event.Review, event.Flag, event.Decline)
		top := chart.Lines[len(chart.Lines)-1]
		if top.Y != 0 || len(chart.Lines) > 5 {
			t.Fatalf("the grid is %v", chart.Lines)
		}
		for _, c := range chart.Columns {
			y := 100.0
			for _, b := range c.Blocks {
				if math.Abs(b.Y+b.Height-y) > 0.01 || b.Y < 0 || b.X < c.X || b.X+b.Width > c.X+c.Width {
					t.Fatalf("%+v is out of place in %+v", b, c)
				}
				y = b.Y
			}
			if want := 100 * float64(c.Held()) / float64(top.N); math.Abs(100-y-want) > 0.01 {
				t.Fatalf("%d of %d is drawn as %v%%", c.Held(), top.N, 100-y)
			}
		}
	}
}

func TestEveryReasonHasWordsOfItsOwnAndNoValue(t *testing.T) {
	seen := map[string]bool{}
	for f := range scoring.Features() {
		text := Reason("str_fraud/" + f.String())
		if seen[text] || strings.Contains(text, "_") || strings.Contains(" "+text+" ", " 2 ") || strings.Contains(text, "%") {
			t.Errorf("%s reads %q", f, text)
		}
		seen[text] = true
	}
}
