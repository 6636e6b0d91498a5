package e2e

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"latchkey/event"
	"latchkey/internal/test/testenv"
	"latchkey/scoring"
)

const trainingCounters = `
counters:
  - {name: card_spend, events: payment, where: event_type == "charge", by: card_fingerprint, aggregate: sum, of: amount, window: 7d}
  - {name: source_chargebacks, events: payment, where: event_type == "chargeback", by: event_source, window: 30d}
  - {name: listing_mean, events: reservation, by: listing_id, aggregate: mean, of: total_price, window: 14d, delay: 1d}
features:
  - {name: to_listing, value: total_price / listing_mean}
`

func TestTrainingHasTheFeaturesOfTheLiveStream(t *testing.T) {
	t.Parallel()
	s, dir := embeddedStack(t), t.TempDir()
	events, _ := s.run(0, "simulate", "--seed", "6", "--reservations", "3000")
	file := filepath.Join(dir, "events.jsonl")
	s.must(os.WriteFile(file, []byte(events), 0o600))

	// The config's counters count what has arrived, so the events must reach the consumer in order.
	// It finds them all waiting: the first server is only the broker, and looks elsewhere.
	s.serve("--group", "idle", "--reservations-topic", "idle", "--payments-topic", "idle-payments", "--decisions-topic", "idle-decisions")
	s.set("BROKERS", s.broker)
	s.run(0, "import", file)
	s.serve("--config", s.configFile(trainingCounters+"training: {events: payment}").path)
	live := map[string]*event.Decision{}
	for _, d := range s.decisions() {
		if d.Cause != event.CauseRescreen {
			live[d.EventID] = d
		}
	}

	for _, kind := range []string{"reservation", "payment"} {
		config := s.configFile(trainingCounters + "training: {events: " + kind + "}")
		train := func(source ...string) (model, table, report string) {
			report, _ = s.run(0, append([]string{"train", "--config", config.path, "--out", dir + "/model.txt", "--export", dir + "/table.csv"}, source...)...)
			return s.read(dir + "/model.txt"), s.read(dir + "/table.csv"), report
		}
		model, table, report := train(file)
		s.checkTable(table, live)
		if kind == "payment" {
			continue
		}
		if sameModel, sameTable, sameReport := train("--brokers", s.broker); sameModel != model || sameTable != table || sameReport != report {
			t.Errorf("the topics and the file give different results:\n%s%s", sameReport, report)
		}
	}
}

func (s *stack) read(path string) string {
	text, err := os.ReadFile(path)
	s.must(err)
	return string(text)
}

// checkTable holds each row of an export to the live decision of its event.
func (s *stack) checkTable(table string, live map[string]*event.Decision) {
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	s.must(err)
	header, varied := rows[0], map[string]bool{}
	for _, row := range rows[1:] {
		d := live[row[slices.Index(header, "event_id")]]
		for i := slices.Index(header, "label") + 1; i < len(row); i++ {
			got, want := math.NaN(), scoring.Input(d, header[i])
			if row[i] != "" {
				got, err = strconv.ParseFloat(row[i], 64)
				s.must(err)
			}
			if got != want && (!math.IsNaN(got) || !math.IsNaN(want)) {
				s.t.Fatalf("%s: %s is %v in training, and was %v live", d.EventID, header[i], got, want)
			}
			varied[header[i]] = varied[header[i]] || row[i] != rows[1][i]
		}
	}
	for _, name := range []string{"card_spend", "source_chargebacks", "to_listing", "prior_res_same_card_30d", "linked_chargebacks"} {
		if !varied[name] {
			s.t.Errorf("%s is the same in all %d rows", name, len(rows)-1)
		}
	}
}

func TestGuideTakesAnExportToALiveModel(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "curl")
	testenv.Program(t, "jq")
	s, dir := embeddedStack(t), t.TempDir()
	s.must(os.WriteFile(dir+"/live.yaml", nil, 0o600))
	in := s.serve("--config", dir+"/live.yaml")
	out := in.follow("```sh\ncd " + dir + "\n```" + in.page("docs/start/own-model.md"))

	var report struct{ Version string }
	s.must(json.Unmarshal([]byte(s.read(dir+"/report.json")), &report))
	if !strings.Contains(out, "thresholds: {review: ") || !strings.Contains(s.read(dir+"/backtest.html"), "<svg") {
		t.Errorf("the commands printed:\n%s", out)
	}
	shadowed := s.decisions()[0]
	in.operator().book("L-1", "ada@example.com")
	decisions := s.decisions()
	live := decisions[slices.IndexFunc(decisions, func(d *event.Decision) bool { return d.ReservationID == "L-1" })]
	if shadowed.Models["challenger"].Version != report.Version || shadowed.Models["str_fraud"].Version == report.Version ||
		live.Models["str_fraud"].Version != report.Version {
		t.Errorf("the model is %s; in shadow %+v, and live %+v", report.Version, shadowed.Models, live.Models)
	}
}
