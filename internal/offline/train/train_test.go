package train

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/replay"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/drift"
	"latchkey/internal/test/testenv/lightgbm"
	"latchkey/scoring/trees"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// load writes a config, and a model.txt beside it.
func load(t testing.TB, yaml string, model ...byte) *config.Config {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "model.txt"), model, 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "config.yaml"), []byte(yaml), 0o600))
	cfg, err := config.Load(filepath.Join(dir, "config.yaml"))
	must(t, err)
	return cfg
}

func collect(t testing.TB, history *replay.History, cfg *config.Config, period evaluate.Period) *Table {
	t.Helper()
	table, err := Collect(t.Context(), history, replay.Options{Config: cfg}, period, func(*replay.Batch, int, int) {})
	must(t, err)
	return table
}

const columns = "training:\n  features: [price_total, payment_failure_count, nights]\n"

// invent returns a booking an hour, each a fraud with the chance that risk gives it.
func invent(seed uint64, n int, risk func(i int, price, declines float64) float64) *Table {
	random, start := rand.New(rand.NewPCG(seed, 0)), time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	table := &Table{Events: config.Reservations, Columns: []string{"price_total", "payment_failure_count", "nights"}, Last: start.AddDate(5, 0, 0)}
	for i := range n {
		row := []float64{float64(random.IntN(1000)), float64(random.IntN(4)), float64(random.IntN(9))}
		e := Example{Ref: event.Ref{Reservation: fmt.Sprint(i)}, Made: start.Add(time.Duration(i) * time.Hour), Row: row, Current: random.Float64()}
		if random.Float64() < risk(i, row[0], row[1]) {
			e.Label = evaluate.Label{Fraud: true, Known: e.Made.AddDate(0, 0, 30)}
		}
		table.Examples = append(table.Examples, e)
	}
	table.Split()
	return table
}

func dearAndDeclined(_ int, price, declines float64) float64 {
	return 1 / (1 + math.Exp(7-price/250-declines))
}

func run(t *testing.T, table *Table, yaml string) (*trees.Ensemble, []byte, *Report) {
	t.Helper()
	file, report, err := Run(t.Context(), table, load(t, yaml), Capacity{Share: 0.05})
	must(t, err)
	model, err := trees.Read(bytes.NewReader(file))
	must(t, err)
	return model, file, report
}

func TestProbabilitiesAndThresholdsHoldOnNewTraffic(t *testing.T) {
	model, file, report := run(t, invent(1, 10_000, dearAndDeclined), columns)
	later := invent(2, 10_000, dearAndDeclined).Examples
	var off, reviewed float64
	for i, p := range score(model, later) {
		if off += math.Abs(p - dearAndDeclined(0, later[i].Row[0], later[i].Row[1])); p >= report.Thresholds.Review {
			reviewed++
		}
	}
	if off/10_000 > 0.015 || reviewed < 350 || reviewed > 600 || report.Verdict != Better || report.Freed != nil || report.Rounds >= 1000 {
		t.Errorf("off by %.4f on average, and %v of 10,000 reviewed\n%+v", off/10_000, reviewed, report)
	}
	if profile, err := drift.Read(file); err != nil || profile == nil || len(profile.Columns) != 3 {
		t.Errorf("the file's profile is %+v: %v", profile, err)
	}
	if _, again, second := run(t, invent(1, 10_000, dearAndDeclined), columns); !bytes.Equal(file, again) || !reflect.DeepEqual(report, second) {
		t.Error("a second run gave another model or report")
	}
	t.Run("LightGBM loads the file", func(t *testing.T) {
		lightgbm.Agree(t, model, file, new(Table).dataset(later[:200]).Rows)
	})
}

func TestHeldOutLabelsReachOnlyTheRefit(t *testing.T) {
	table, changed := invent(1, 3000, dearAndDeclined), invent(1, 3000, dearAndDeclined)
	for i := range changed.Examples {
		if e := &changed.Examples[i]; e.Part == HeldOut {
			e.Label.Fraud = i%7 == 0
		}
	}
	model, file, report := run(t, table, columns+"  refit: false")
	if _, other, _ := run(t, changed, columns+"  refit: false"); !bytes.Equal(file, other) {
		t.Error("the held-out labels changed the model")
	}
	held := table.in(HeldOut)
	if want := evaluate.Rank(score(model, held), table.dataset(held).Labels).LogLoss(); math.Abs(report.New.LogLoss-want) > 1e-12 {
		t.Errorf("the report has a log loss of %v, and the model %v", report.New.LogLoss, want)
	}
	if _, other, refitted := run(t, table, columns); bytes.Equal(file, other) || !reflect.DeepEqual(refitted.New, report.New) {
		t.Error("a refit must change the model, and none of the figures")
	}
}

func TestModelThatIsNoBetterIsCalledSo(t *testing.T) {
	table := invent(3, 3000, func(int, float64, float64) float64 { return 0.05 })
	if _, _, report := run(t, table, columns); report.Verdict == Better || !strings.Contains(fmt.Sprint(report.Warnings), "little better than chance") {
		t.Errorf("of noise: %s, %q", report.Verdict, report.Warnings)
	}
	for i, e := range table.Examples {
		if e.Label.Fraud {
			table.Examples[i].Current = 1
		}
	}
	_, _, report := run(t, table, columns)
	if report.Verdict != NotBetter || !strings.Contains(report.Warnings[0], "is not better than the current one") {
		t.Errorf("against a perfect model: %s, %q", report.Verdict, report.Warnings)
	}
}

func TestOnlyGuessedDirectionsYieldToTheExamples(t *testing.T) {
	table := invent(1, 4000, func(i int, price, declines float64) float64 { return dearAndDeclined(i, 1000-price, 3-declines) })
	risk := func(m *trees.Ensemble, price, declines float64) float64 {
		return m.Probability([]float64{price, declines, 1})
	}
	model, _, report := run(t, table, columns)
	if !slices.Equal(report.Freed, []string{"price_total"}) || risk(model, 50, 0) < 5*risk(model, 900, 0) || risk(model, 50, 3) < risk(model, 50, 0) {
		t.Errorf("freed %q: a cheap booking must be riskier, and a decline never safer", report.Freed)
	}
	model, _, _ = run(t, table, columns+"  monotone: {price_total: 1, payment_failure_count: 0}")
	if risk(model, 50, 0) > risk(model, 900, 0) || risk(model, 50, 0) < 2*risk(model, 50, 3) {
		t.Errorf("the config's directions were not kept: %v, dearer %v, declined %v", risk(model, 50, 0), risk(model, 900, 0), risk(model, 50, 3))
	}
}

func TestTooFewFraudsAreRefused(t *testing.T) {
	every := func(step, from, to int) *Table {
		return invent(1, 1000, func(i int, _, _ float64) float64 {
			if i%step == 0 && i >= from && i < to {
				return 1
			}
			return 0
		})
	}
	oneTester, oneMoment := every(10, 0, 1000), every(10, 0, 1000)
	for i, e := range oneTester.Examples {
		if oneMoment.Examples[i].Made = oneMoment.Examples[0].Made; e.Label.Fraud {
			oneTester.Examples[i].Ref.Reservation = "tester"
		}
	}
	for want, table := range map[string]*Table{
		"too few frauds to train on: 0 among the 1,000":  every(1, 0, 0),
		"too few frauds to train on: 29 among the 1,000": every(35, 0, 1000),
		"too few frauds to train on: 1 among the 901":    oneTester,
		"too few frauds in the part fit":                 every(5, 550, 1000),
		"too few frauds in the part tune":                every(5, 0, 610),
		"too few frauds in the part held_out":            every(5, 0, 820),
		"too few good reservations":                      every(1, 0, 1000),
		"too few different times":                        oneMoment,
		"the history has no events":                      {},
	} {
		table.Split()
		if file, _, err := Run(t.Context(), table, config.Default(), Capacity{Share: 0.1}); file != nil || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRecentExamplesBringAWarningOfChargebacksToCome(t *testing.T) {
	table := invent(1, 2400, dearAndDeclined) // 1 January to 10 April
	for last, want := range map[time.Month]bool{time.April: true, time.May: false} {
		table.Last = time.Date(2026, last, 15, 0, 0, 0, 0, time.UTC)
		_, _, report := run(t, table, columns)
		if got := fmt.Sprint(report.Warnings); strings.Contains(got, "yet to come") != want || want && !strings.Contains(got, "--to 2026-03-16") {
			t.Errorf("with a history until %v: %s", last, got)
		}
	}
}

func TestSplitGoesByTimeAndKeepsAReservationTogether(t *testing.T) {
	table := invent(1, 10, dearAndDeclined)
	table.Examples[9].Ref = table.Examples[0].Ref
	table.Examples[5].Made = table.Examples[6].Made
	slices.Reverse(table.Examples)
	table.Split()
	var parts []Part
	for _, e := range table.Examples {
		parts = append(parts, e.Part)
	}
	if got := fmt.Sprint(parts); got != "[fit fit fit fit fit tune tune tune held_out fit]" {
		t.Error(got)
	}
}

func TestExportIsExactAndSafeInASpreadsheet(t *testing.T) {
	table := &Table{Columns: []string{"time", "b", "c"}, Examples: []Example{{
		Ref: event.Ref{Account: "default", Reservation: "=1+1"}, EventID: "a,\"b\"", Made: time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC),
		Part: Tune, Label: evaluate.Label{Fraud: true}, Row: []float64{-1.0 / 3, math.NaN(), 0},
	}}}
	var out bytes.Buffer
	must(t, table.WriteCSV(&out))
	got, err := csv.NewReader(&out).ReadAll()
	want := [][]string{
		{"account_id", "reservation_id", "event_id", "example.time", "split", "label", "time", "b", "c"},
		{"default", "'=1+1", "a,\"b\"", "2026-01-02T03:04:05Z", "tune", "1", "-0.3333333333333333", "", "0"},
	}
	if must(t, err); !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
}
