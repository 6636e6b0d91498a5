package train

import (
	"math"
	"math/rand/v2"
	"testing"

	"latchkey/internal/offline/boost"
	"latchkey/internal/offline/evaluate"
)

func TestCalibrationFindsADistortionOnlyWithEvidence(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	margins, labels := make([]float64, 100_000), make([]bool, 100_000)
	for i := range margins {
		margins[i] = 2*random.NormFloat64() - 4
		labels[i] = random.Float64() < 1/(1+math.Exp(-(0.7*margins[i]-0.5)))
	}
	if c := calibrate(margins, labels); math.Abs(c.Slope-0.7) > 0.03 || math.Abs(c.Intercept+0.5) > 0.08 {
		t.Errorf("got %+v, want 0.7 and -0.5", c)
	}
	// Plain Platt scaling has no finite answer for these.
	if c := calibrate([]float64{-5, -5, -5, 1}, []bool{false, false, false, true}); math.Abs(c.Slope-1) > 0.1 || math.Abs(c.Intercept) > 0.1 {
		t.Errorf("four examples gave %+v", c)
	}
}

func TestFoldedTreesGiveTheCalibratedOdds(t *testing.T) {
	table := invent(1, 500, dearAndDeclined)
	raw, err := boost.Train(table.dataset(table.Examples), boost.DefaultParams())
	must(t, err)
	folded, err := Calibration{0.8, -0.3}.fold(raw)
	must(t, err)
	for _, e := range table.Examples {
		if got, want := folded.Margin(e.Row), 0.8*raw.Margin(e.Row)-0.3; math.Abs(got-want) > 1e-9 {
			t.Fatalf("%v: got %v, want %v", e.Row, got, want)
		}
	}
}

func TestThresholdStopsAsManyAsThereIsRoomFor(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 500 {
		scores, room := make([]float64, 1+random.IntN(40)), random.IntN(40)
		for i := range scores {
			scores[i] = math.Pow(float64(1+random.IntN(20))/21, 6) // with ties
		}
		stopped := func(threshold float64) (n int) {
			for _, s := range scores {
				if s >= threshold {
					n++
				}
			}
			return n
		}
		most := 0
		for _, s := range scores {
			if n := stopped(s); n <= room {
				most = max(most, n)
			}
		}
		cut := fill(evaluate.Rank(scores, make([]bool, len(scores))), float64(room)/float64(len(scores)))
		if stopped(cut.Threshold) != most || cut.Good != most || cut.Threshold <= 0 || cut.Threshold > 1 {
			t.Fatalf("room for %d of %v: got %+v, want %d stopped", room, scores, cut, most)
		}
	}
}

func TestCapacityIsAShareOrANumberADay(t *testing.T) {
	traffic := spanOf("", invent(1, 240, dearAndDeclined).Examples) // 24 a day
	for text, want := range map[string]Capacity{
		"25%": {0.25, 6}, "0.25": {0.25, 6}, "6": {0.25, 6}, "6/Day": {0.25, 6}, "0.75/day": {0.03125, 0.75}, "48": {1, 48},
		"": {}, "0": {}, "-1": {}, "101%": {}, "NaN": {}, "Inf": {}, "5/day%": {}, "5/week": {},
	} {
		var c Capacity
		if err := c.UnmarshalText([]byte(text)); (err != nil) != (want == Capacity{}) || c.at(traffic) != want {
			t.Errorf("%q gives %+v, %v", text, c.at(traffic), err)
		}
	}
}

func FuzzCapacity(f *testing.F) {
	for _, seed := range []string{"2%", "0.02", "50/day", "1e-400"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var c Capacity
		if c.UnmarshalText(text) == nil && ((c.Share > 0) == (c.PerDay > 0) || c.Share > 1 || math.IsInf(c.PerDay, 0)) {
			t.Errorf("%q gives %+v", text, c)
		}
	})
}
