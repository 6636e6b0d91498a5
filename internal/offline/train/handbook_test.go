package train

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/offline/boost"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/replay"
	"latchkey/internal/screening/config"
	"latchkey/internal/test/testenv"
	"latchkey/internal/test/testenv/lightgbm"
	"latchkey/scoring/trees"
)

// published names our columns in the order of the handbook's, from TX_DURING_WEEKEND on.
var published = []string{
	"weekend", "night", "customer_count_1d", "customer_mean_1d", "customer_count_7d", "customer_mean_7d", "customer_count_30d", "customer_mean_30d",
	"terminal_count_1d", "terminal_risk_1d", "terminal_count_7d", "terminal_risk_7d", "terminal_count_30d", "terminal_risk_30d",
}

func TestHandbookExampleBeatsThePublishedTable(t *testing.T) {
	if testing.Short() {
		t.Skip("screens half a million payments")
	}
	cfg, err := config.Load(filepath.Join(testenv.Root(t), "docs", "examples", "handbook.yaml"))
	must(t, err)
	july25 := time.Date(2018, time.July, 25, 0, 0, 0, 0, time.UTC)
	// The longest counter looks back 37 days, and the last label takes 7.
	history := handbookHistory(t, evaluate.Period{From: july25.AddDate(0, 0, -37), To: july25.AddDate(0, 0, 27)})
	all := collect(t, history, cfg, evaluate.Period{From: july25, To: july25.AddDate(0, 0, 20)})
	customers := checkPublishedFeatures(t, all)

	week, test := protocol(all, july25, customers)
	if s := spanOf("", test); s.Examples != 58_264 || s.Frauds != 385 {
		t.Fatalf("the test week has %d payments and %d frauds", s.Examples, s.Frauds)
	}
	file, report, err := Run(t.Context(), week, cfg, Capacity{PerDay: 100})
	must(t, err)
	model, err := trees.Read(bytes.NewReader(file))
	must(t, err)
	scores := score(model, test)
	got := measure(test, scores, 0)
	t.Logf("%d trees: AUC ROC %.3f, average precision %.3f, card precision at 100 %.3f", report.Rounds, got.AUC, got.AveragePrecision, cardPrecision(test, scores, customers))
	// 83 of the frauds cannot be seen from the past, so a higher AUC would be a leak.
	if got.AUC < 0.875 || got.AUC > 0.91 || got.AveragePrecision < 0.67 || report.Verdict != Better {
		t.Errorf("AUC ROC is %.4f and average precision %.4f; the verdict is %s", got.AUC, got.AveragePrecision, report.Verdict)
	}

	t.Run("LightGBM with the same settings does as well", func(t *testing.T) {
		p, data := Params(cfg.Training), week.dataset(week.Examples)
		p.Rounds = report.Rounds
		peer, err := trees.Read(bytes.NewReader(lightgbm.Train(t, data.Rows, data.Labels, inLightGBMsWords(p))))
		must(t, err)
		theirs := measure(test, score(peer, test), 0)
		t.Logf("LightGBM: AUC ROC %.3f, average precision %.3f, card precision at 100 %.3f", theirs.AUC, theirs.AveragePrecision, cardPrecision(test, score(peer, test), customers))
		if math.Abs(got.AveragePrecision-theirs.AveragePrecision) > 0.01 {
			t.Errorf("average precision is %.4f, and LightGBM's %.4f", got.AveragePrecision, theirs.AveragePrecision)
		}
	})
}

func inLightGBMsWords(p boost.Params) lightgbm.Params {
	return lightgbm.Params{
		"num_iterations": p.Rounds, "learning_rate": p.LearningRate, "num_leaves": p.MaxLeaves, "max_bin": p.MaxBins,
		"lambda_l2": p.L2, "min_data_in_leaf": p.MinRows, "min_sum_hessian_in_leaf": p.MinHessian,
		"feature_fraction": p.FeatureFraction, "monotone_constraints": p.Monotone,
	}
}

func handbookRows(t *testing.T, name string) *csv.Reader {
	file, err := os.Open(testenv.Data(t, "handbook/"+name))
	must(t, err)
	t.Cleanup(func() { file.Close() })
	unzipped, err := gzip.NewReader(file)
	must(t, err)
	return csv.NewReader(unzipped)
}

func handbookHistory(t *testing.T, days evaluate.Period) *replay.History {
	var kept bytes.Buffer
	in, out := handbookRows(t, "payments.csv.gz"), csv.NewWriter(&kept)
	from, end := day(days.From), day(days.To.AddDate(0, 0, 1))
	for in.ReuseRecord = true; ; {
		row, err := in.Read()
		if err == io.EOF {
			break
		}
		if must(t, err); row[0] == "timestamp" || row[0] >= from && row[0] < end {
			must(t, out.Write(row))
		}
	}
	out.Flush()
	history := new(replay.History)
	for row, err := range eventfile.Read(&kept, eventfile.Options{Location: time.UTC}) {
		must(t, cmp.Or(err, row.Err))
		history.Add(row.Event, time.Time{})
	}
	return history
}

// checkPublishedFeatures holds the table to the authors' own, and returns each payment's customer.
func checkPublishedFeatures(t *testing.T, table *Table) map[event.Ref]string {
	const id, moment, customer, fraud, features = 0, 1, 2, 7, 9
	rows, err := handbookRows(t, "published-features.csv.gz").ReadAll()
	must(t, err)
	if rows = rows[1:]; len(rows) != len(table.Examples) {
		t.Fatalf("there are %d examples, and %d published rows", len(table.Examples), len(rows))
	}
	byRef, customers, together := map[event.Ref][]string{}, map[event.Ref]string{}, map[[2]string]int{}
	for _, row := range rows {
		ref := event.Ref{Account: event.DefaultAccount, Reservation: fmt.Sprintf("T%07s", row[id])}
		byRef[ref], customers[ref] = row, row[customer]
		together[[2]string{row[moment], row[customer]}]++
	}
	differing := 0
	for _, e := range table.Examples {
		row := byRef[e.Ref]
		if e.Label.Fraud != (row[fraud] == "1") {
			t.Fatalf("%v has the wrong label", e.Ref)
		}
		for i, name := range published {
			want, err := strconv.ParseFloat(row[features+i], 64)
			must(t, err)
			if got := e.Row[slices.Index(table.Columns, name)]; !(math.Abs(got-want) <= 1e-6) {
				if differing++; together[[2]string{row[moment], row[customer]}] < 2 {
					t.Fatalf("%v: %s is %v, published %v, and the customer has no other payment in that second", e.Ref, name, got, want)
				}
				break
			}
		}
	}
	if t.Logf("%d of %d rows differ from the published features", differing, len(rows)); differing*10_000 > len(rows) {
		t.Error("that is over 0.01%")
	}
	return customers
}

// protocol returns the week from a day, and the week after the next. A test day
// leaves out the customers with a fraud from the start through eight days before.
func protocol(all *Table, start time.Time, customers map[event.Ref]string) (week *Table, test []Example) {
	week = &Table{Events: all.Events, Columns: all.Columns, First: all.First, Last: all.Last}
	firstFraud := map[string]int{}
	for _, e := range all.Examples {
		n := int(math.Floor(e.Made.Sub(start).Hours() / 24))
		since, known := firstFraud[customers[e.Ref]]
		if n >= 0 && n < 7 {
			week.Examples = append(week.Examples, e)
		} else if n >= 14 && n < 21 && (!known || since > n-8) {
			test = append(test, e)
		}
		if n >= 0 && e.Label.Fraud && !known {
			firstFraud[customers[e.Ref]] = n
		}
	}
	week.Split()
	return week, test
}

// cardPrecision is the daily share of compromised cards among the 100 most suspect. One that is caught is dropped.
func cardPrecision(test []Example, scores []float64, customers map[event.Ref]string) float64 {
	caught, days := map[string]bool{}, 0
	for i := 0; i < len(test); days++ {
		highest, compromised := map[string]float64{}, map[string]bool{}
		for today := day(test[i].Made); i < len(test) && day(test[i].Made) == today; i++ {
			if card := customers[test[i].Ref]; !caught[card] {
				highest[card], compromised[card] = max(highest[card], scores[i]), compromised[card] || test[i].Label.Fraud
			}
		}
		suspects := slices.SortedFunc(maps.Keys(highest), func(a, b string) int { return cmp.Or(cmp.Compare(highest[b], highest[a]), cmp.Compare(a, b)) })
		for _, card := range suspects[:100] {
			if compromised[card] {
				caught[card] = true
			}
		}
	}
	return float64(len(caught)) / float64(100*days)
}
