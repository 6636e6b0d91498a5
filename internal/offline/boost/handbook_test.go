package boost_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"
	"time"

	"latchkey/internal/offline/boost"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/test/testenv"
	"latchkey/scoring/trees"
)

// handbook returns its training week and its test week: the 15 published
// features, and five ratios among the amount and the customer's means. As in the
// handbook, a test day leaves out the customers whose fraud was known by then.
func handbook(tb testing.TB) (training, test boost.Dataset) {
	tb.Helper()
	file, err := os.Open(testenv.Data(tb, "handbook/published-features.csv.gz"))
	must(tb, err)
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	must(tb, err)
	records, err := csv.NewReader(unzipped).ReadAll()
	must(tb, err)

	const customer, amount, day, fraud, features, july25, august8 = 2, 4, 6, 7, 9, 115, 129
	training.Features = slices.Concat([]string{"amount"}, records[0][features:], []string{"to_1d", "to_7d", "to_30d", "1d_to_30d", "7d_to_30d"})
	test.Features = training.Features
	firstFraud := map[string]float64{}
	for _, record := range records[1:] {
		v := make([]float64, len(record))
		for i := amount; i < len(v); i++ {
			v[i], err = strconv.ParseFloat(record[i], 64)
			must(tb, err)
		}
		row := append([]float64{v[amount]}, v[features:]...)
		mean1, mean7, mean30 := v[features+3], v[features+5], v[features+7]
		row = append(row, v[amount]/mean1, v[amount]/mean7, v[amount]/mean30, mean1/mean30, mean7/mean30)
		since, known := firstFraud[record[customer]]
		if v[day] < july25+7 {
			training.Rows, training.Labels = append(training.Rows, row), append(training.Labels, v[fraud] == 1)
		} else if v[day] >= august8 && (!known || since > v[day]-8) {
			test.Rows, test.Labels = append(test.Rows, row), append(test.Labels, v[fraud] == 1)
		}
		if v[fraud] == 1 && !known {
			firstFraud[record[customer]] = v[day]
		}
	}
	if len(test.Rows) != 58_264 {
		tb.Fatalf("the test week has %d payments, and the handbook's 58,264", len(test.Rows))
	}
	return training, test
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// contest is the least time of some turns, and the average precision on the test week.
type contest struct{ seconds, precision float64 }

func ours(tb testing.TB, training, test boost.Dataset, p boost.Params, turns int) contest {
	tb.Helper()
	var model *trees.Ensemble
	var err error
	seconds := math.Inf(1)
	for range turns {
		began := time.Now()
		model, err = boost.Train(training, p)
		must(tb, err)
		seconds = min(seconds, time.Since(began).Seconds())
	}
	var ranking evaluate.Ranking
	for i, row := range test.Rows {
		ranking.Add(model.Probability(row), test.Labels[i])
	}
	return contest{seconds, ranking.AveragePrecision()}
}

func theirs(tb testing.TB, training, test boost.Dataset, p boost.Params, turns int) contest {
	tb.Helper()
	var table []byte
	for _, data := range []boost.Dataset{training, test} {
		for i, row := range data.Rows {
			for _, v := range append(slices.Clip(row), map[bool]float64{true: 1}[data.Labels[i]]) {
				table = binary.LittleEndian.AppendUint64(table, math.Float64bits(v))
			}
		}
	}
	settings := fmt.Sprintf(`{"num_iterations": %d, "learning_rate": %v, "num_leaves": %d, "max_bin": %d,
		"lambda_l2": %v, "min_data_in_leaf": %d, "min_sum_hessian_in_leaf": %v, "feature_fraction": %v}`,
		p.Rounds, p.LearningRate, p.MaxLeaves, p.MaxBins, p.L2, p.MinRows, p.MinHessian, p.FeatureFraction)
	cmd := exec.CommandContext(tb.Context(), testenv.Python(tb), "testdata/lightgbm_timed.py",
		strconv.Itoa(len(training.Features)), strconv.Itoa(len(training.Rows)), strconv.Itoa(turns), settings)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(table), os.Stderr
	out, err := cmd.Output()
	must(tb, err)
	var answer struct {
		Seconds float64
		Scores  []float64
	}
	must(tb, json.Unmarshal(out, &answer))
	return contest{answer.Seconds, evaluate.Rank(answer.Scores, test.Labels).AveragePrecision()}
}

func BenchmarkHandbookAgainstLightGBM(b *testing.B) {
	training, test := handbook(b)
	penalized := boost.DefaultParams()
	penalized.L2 = 10
	small := boost.DefaultParams()
	small.Rounds, small.LearningRate, small.MaxLeaves, small.L2, small.FeatureFraction = 200, 0.05, 8, 5, 0.6
	for name, p := range map[string]boost.Params{"defaults": boost.DefaultParams(), "l2=10": penalized, "train": small} {
		b.Run(name, func(b *testing.B) {
			const turns = 3
			us, them := ours(b, training, test, p, turns), theirs(b, training, test, p, turns)
			b.ReportMetric(us.seconds*1e9, "ns/op")
			b.ReportMetric(them.seconds*1e9, "lightgbm-ns/op")
			b.ReportMetric(us.seconds/them.seconds, "times-lightgbm")
			b.ReportMetric(us.precision, "ap")
			b.ReportMetric(them.precision, "lightgbm-ap")
		})
	}
}
