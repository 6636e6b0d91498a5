package drift_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/screening/drift"
	"latchkey/internal/test/testenv/lightgbm"
	"latchkey/scoring"
	"latchkey/scoring/trees"
)

var columns = []string{"price_total", "has_phone", "attributes.risk"}

// traffic makes first decisions of new reservations.
type traffic struct {
	*rand.Rand
	price, phones, missing float64
}

func usual(seed uint64) traffic { return traffic{rand.New(rand.NewPCG(seed, 0)), 300, 0.95, 0.1} }

func (t traffic) decisions(n int) (list []*event.Decision) {
	for range n {
		v := scoring.Defaults()
		v[scoring.PriceTotal], v[scoring.HasPhone] = t.price*math.Exp(t.NormFloat64()), map[bool]float64{true: 1}[t.Float64() < t.phones]
		d := &event.Decision{
			ReservationID: strconv.FormatUint(t.Uint64(), 36), Revision: 1, Cause: event.CauseReservation,
			Features: v.Map(), FraudProbability: 1 - 1/(1+v[scoring.PriceTotal]/1e4),
		}
		if t.Float64() < t.missing {
			d.Missing = columns[2:]
		} else {
			d.Features[columns[2]] = t.NormFloat64()
		}
		list = append(list, d)
	}
	return list
}

func profile(t testing.TB, events string, decisions []*event.Decision) *drift.Profile {
	t.Helper()
	var rows [][]float64
	var scores []float64
	for _, d := range decisions {
		rows = append(rows, []float64{scoring.Input(d, columns[0]), scoring.Input(d, columns[1]), scoring.Input(d, columns[2])})
		scores = append(scores, d.FraudProbability)
	}
	p, err := drift.NewProfile(events, columns, rows, scores)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func window(p *drift.Profile, decisions ...*event.Decision) *drift.Window {
	w := drift.NewWindow(p, time.Hour)
	for _, d := range decisions {
		w.Observe(d)
	}
	return w
}

// textbook groups by a value's rank in training, or by the value if it is a yes or no.
func textbook(trained, live []*event.Decision, value func(*event.Decision) float64) (index float64) {
	var known []float64
	for _, d := range trained {
		if x := value(d); !math.IsNaN(x) {
			known = append(known, x)
		}
	}
	slices.Sort(known)
	var shares [2][11]float64
	for side, list := range [][]*event.Decision{trained, live} {
		for _, d := range list {
			x := value(d)
			below, _ := slices.BinarySearch(known, x)
			group := min(10*below/len(known), 9)
			if math.IsNaN(x) {
				group = 10
			} else if x == 0 || x == 1 {
				group = int(x)
			}
			shares[side][group] += 1 / float64(len(list))
		}
	}
	for group := range 11 {
		then, now := max(shares[0][group], 1e-4), max(shares[1][group], 1e-4)
		index += (now - then) * math.Log(now/then)
	}
	return index
}

func TestIndexIsLowForTheSameTrafficAndHighForShifted(t *testing.T) {
	trained := usual(1).decisions(10_000)
	p := profile(t, "reservation", trained)
	for name, c := range map[string]struct {
		live        traffic
		least, most float64
	}{"same": {usual(2), 0, 0.02}, "shifted": {traffic{usual(3).Rand, 900, 0.6, 0.5}, 0.5, 2}} {
		// What came before the window must leave no trace.
		live := c.live.decisions(drift.Size)
		w := window(p, append(traffic{usual(4).Rand, 1, 0, 1}.decisions(700), live...)...)
		score, shifts, _ := w.Compare()
		for _, got := range append(shifts, score) {
			want := textbook(trained, live, func(d *event.Decision) float64 {
				if got.Name == "" {
					return d.FraudProbability
				}
				return scoring.Input(d, got.Name)
			})
			if math.Abs(got.Index-want) > 1e-9 || got.Index < c.least || got.Index > c.most {
				t.Errorf("%s: %+v, want the index %v, between %v and %v", name, got, want, c.least, c.most)
			}
		}
		if risk := shifts[2]; math.Abs(risk.Missing-c.live.missing) > 0.03 || math.Abs(risk.TrainedMissing-0.1) > 0.01 || w.Examples() != drift.Size {
			t.Errorf("%s: %+v of %d examples", name, risk, w.Examples())
		}
	}
}

func TestNothingIsComparedBelowTheMinimum(t *testing.T) {
	p := profile(t, "reservation", usual(1).decisions(100))
	for _, n := range []int{0, drift.Minimum - 1, drift.Minimum} {
		if _, _, enough := window(p, usual(2).decisions(n)...).Compare(); enough != (n == drift.Minimum) {
			t.Errorf("%d examples are enough: %v", n, enough)
		}
	}
}

func TestAmountsAreComparedInTheProfilesCurrency(t *testing.T) {
	yen := usual(2)
	yen.price *= 150
	_, shifts, _ := window(profile(t, "reservation", usual(1).decisions(5000)).WithExchangeRate(1.0/150), yen.decisions(1000)...).Compare()
	if shifts[0].Index > 0.05 || shifts[2].Index > 0.05 {
		t.Errorf("the same prices in yen have moved: %+v", shifts)
	}
}

// modelFile returns a model with its profile.
func modelFile(t testing.TB) (*trees.Ensemble, *drift.Profile, []byte) {
	t.Helper()
	e, err := trees.New(columns, []trees.Tree{{{Left: 1, Right: 2, Threshold: 300, Cover: 2}, {Value: -1, Cover: 1}, {Value: 1, Cover: 1}}})
	p := profile(t, "payment", usual(1).decisions(100))
	var file bytes.Buffer
	if err != nil || e.WriteLightGBM(&file) != nil || p.Write(&file) != nil {
		t.Fatal("the model was not written: ", err)
	}
	return e, p, file.Bytes()
}

func TestLightGBMLoadsAFileWithAProfile(t *testing.T) {
	e, _, file := modelFile(t)
	lightgbm.Agree(t, e, file, [][]float64{{100, 1, 0}, {500, 0, math.NaN()}})
}

func TestProfileReadsBackOrIsRefused(t *testing.T) {
	_, p, file := modelFile(t)
	read := func(old, with string) (*drift.Profile, error) {
		return drift.Read([]byte(strings.ReplaceAll(string(file), old, with)))
	}
	for _, end := range []string{"\n", "\r\n"} {
		if got, err := read("\n", end); err != nil || !reflect.DeepEqual(got, p) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
	if got, err := read("_v1:", "_v2:"); got != nil || err != nil {
		t.Errorf("a later format gave %+v, %v", got, err)
	}
	for _, c := range [][3]string{
		{`"payment"`, `"guest"`, "events"},
		{`"counts":[`, `"counts":[1,`, "score: counts: want"},
		{`"uppers":[`, `"uppers":[9,`, "ascending"},
		{`"name":"has_phone"`, `"name":"price_total"`, "a name of its own"},
		{"]}\n", "", "damaged"},
	} {
		if _, err := read(c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want an error with %s", err, c[2])
		}
	}
}

func FuzzRead(f *testing.F) {
	_, _, file := modelFile(f)
	f.Add(file)
	live := usual(2).decisions(drift.Minimum)
	f.Fuzz(func(t *testing.T, file []byte) {
		if p, err := drift.Read(bytes.Replace(file, []byte("payment"), []byte("reservation"), 1)); err == nil && p != nil {
			score, shifts, _ := window(p, live...).Compare()
			for _, s := range append(shifts, score) {
				if !(s.Index >= 0) || math.IsInf(s.Index, 0) {
					t.Fatalf("%+v", s)
				}
			}
		}
	})
}
