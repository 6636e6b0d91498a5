package boost_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"

	"pgregory.net/rapid"

	"latchkey/internal/offline/boost"
	"latchkey/scoring/trees"
)

// synthetic returns rows like a fraud model's: five dense features, one of
// them often missing, and the rest mostly zero. It computes in integers, so
// that every processor gets the same rows.
func synthetic(seed uint64, rows, features int) boost.Dataset {
	random := rand.NewPCG(seed, 1)
	draw := func(n uint64) int { return int(random.Uint64() % n) }
	var d boost.Dataset
	for f := range features {
		d.Features = append(d.Features, fmt.Sprint("f", f))
	}
	for range rows {
		v, x := make([]int, features), make([]float64, features)
		risk := 0
		for f := range v {
			if f < 5 {
				v[f] = draw(2000) - 1000
			} else if draw(10) == 0 {
				v[f] = draw(1000) / (1 + f%3*99) * (1 + f%3*99)
				risk += v[f] * (f%4 - 1) / 2
			}
			x[f] = float64(v[f]) / 100
		}
		risk += v[0] + v[1]*v[2]/700 - v[3]*v[3]/1000
		if draw(5) == 0 {
			x[4], risk = math.NaN(), risk+600
		}
		d.Rows = append(d.Rows, x)
		d.Labels = append(d.Labels, risk > draw(1000)+draw(1000)+draw(1000)-700)
	}
	return d
}

// A cohort is rows with one value of one feature.
type cohort struct {
	value                float64
	negatives, positives int
}

func cohorts(list ...cohort) boost.Dataset {
	d := boost.Dataset{Features: []string{"x"}}
	for _, c := range list {
		for i := range c.negatives + c.positives {
			d.Rows, d.Labels = append(d.Rows, []float64{c.value}), append(d.Labels, i < c.positives)
		}
	}
	return d
}

func train(t rapid.TB, data boost.Dataset, change func(*boost.Params)) *trees.Ensemble {
	t.Helper()
	params := boost.DefaultParams()
	change(&params)
	e, err := boost.Train(data, params)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func text(t rapid.TB, e *trees.Ensemble) []byte {
	t.Helper()
	var model bytes.Buffer
	if err := e.WriteLightGBM(&model); err != nil {
		t.Fatal(err)
	}
	return model.Bytes()
}

// lines returns the words after key= in each tree but the prior.
func lines(t rapid.TB, e *trees.Ensemble, key string) (found [][][]byte) {
	t.Helper()
	for line := range bytes.Lines(text(t, e)) {
		if rest, ok := bytes.CutPrefix(line, []byte(key+"=")); ok {
			found = append(found, bytes.Fields(rest))
		}
	}
	return found[1:]
}

func meanLogLoss(e *trees.Ensemble, data boost.Dataset) float64 {
	var sum float64
	for i, x := range data.Rows {
		p := e.Probability(x)
		if !data.Labels[i] {
			p = 1 - p
		}
		sum -= math.Log(p)
	}
	return sum / float64(len(data.Rows))
}
