package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"latchkey/event"
	"latchkey/internal/test/testenv"
	"latchkey/scoring/strfraud"
)

// Each row becomes a payment's attributes, and the config derives the model's columns from those.
func TestPublishedModelsGiveTheirPublishedPredictions(t *testing.T) {
	t.Parallel()
	for folder, files := range map[string][2]string{
		"lightgbm": {"model.txt", "rows.tsv"}, "xgboost": {"model.json", "rows.csv"}, "xgboost-categorical": {"model.json", "rows.csv"},
	} {
		t.Run(folder, func(t *testing.T) {
			t.Parallel()
			dir, s := testenv.Data(t, "models/"+folder), embeddedStack(t)
			read := func(name string) string {
				content, err := os.ReadFile(filepath.Join(dir, name))
				s.must(err)
				return string(content)
			}
			model, err := strfraud.Load(strings.NewReader(read(files[0])))
			s.must(err)
			config := fmt.Sprintf("models:\n  str_fraud: {file: %[1]q}\n  challenger: {file: %[1]q}\nfeatures:\n", filepath.Join(dir, files[0]))
			table := "reservation_id,event_id,event_source,event_type,event_status,amount,timestamp"
			for i, column := range model.Columns() {
				config += fmt.Sprintf("  - {name: %s, value: attributes.x%d}\n", column, i)
				table += fmt.Sprint(",x", i)
			}
			for i, row := range strings.Fields(strings.ReplaceAll(read(files[1]), "\t", ",")) {
				table += fmt.Sprintf("\n%d,e%[1]d,other,charge,success,10,2026-03-01T10:00:00Z,%s", i, row)
			}
			payments := filepath.Join(t.TempDir(), "payments.csv")
			s.must(os.WriteFile(payments, []byte(table), 0o600))

			out, _ := s.run(0, "score", payments, "--config", s.configFile(config).path, "--format", "json")
			published := strings.Fields(read("predictions.txt"))
			if got := strings.Count(out, "\n"); got != len(published) {
				t.Fatalf("%d decisions for %d rows", got, len(published))
			}
			for line := range strings.Lines(out) {
				var d event.Decision
				s.must(json.Unmarshal([]byte(line), &d))
				row, _ := strconv.Atoi(d.ReservationID)
				want, err := strconv.ParseFloat(published[row], 64)
				s.must(err)
				if !(math.Abs(d.FraudProbability-want) < 1e-6) || d.Models["challenger"].Score != d.FraudProbability {
					t.Errorf("row %d: got %v and in shadow %v, want %v", row, d.FraudProbability, d.Models["challenger"].Score, want)
				}
				if want > 0.9 && !slices.ContainsFunc(d.Reasons, func(r event.Reason) bool { return slices.Contains(model.Columns(), r.Code) }) {
					t.Errorf("row %d: no reason names a column: %v", row, d.Reasons)
				}
			}
		})
	}
}
