package metrics_test

import (
	"maps"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"testing"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/offline/replay"
	"latchkey/internal/offline/simulate"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/drift"
	"latchkey/internal/screening/metrics"
	"latchkey/scoring"
	"latchkey/scoring/strfraud"
)

// scrape returns the series of drift, without their common prefix.
func scrape(t *testing.T, m *metrics.Metrics) map[string]float64 {
	t.Helper()
	reply := httptest.NewRecorder()
	m.Handler().ServeHTTP(reply, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/metrics", nil))
	series := map[string]float64{}
	for line := range strings.Lines(reply.Body.String()) {
		if rest, ok := strings.CutPrefix(strings.TrimSpace(line), "latchkey_drift_"); ok {
			name, value, _ := strings.Cut(rest, " ")
			series[name], _ = strconv.ParseFloat(value, 64)
		}
	}
	return series
}

func published(cfg *config.Config, decisions []*event.Decision) *metrics.Metrics {
	m := metrics.New(func() bool { return true })
	m.ConfigInUse(cfg)
	for _, d := range decisions {
		m.Published(d)
	}
	return m
}

func screened(t testing.TB, events []event.Event) (decisions []*event.Decision) {
	t.Helper()
	if err := replay.Run(t.Context(), events, replay.Options{}, func(batch *screening.Screened) error {
		for _, p := range batch.Decisions {
			decisions = append(decisions, p.Decision)
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return decisions
}

func TestDrift(t *testing.T) {
	events := simulate.Generate(simulate.Options{Seed: 9, Reservations: 1000}).Events
	decisions := screened(t, events)

	t.Run("live examples are those that training takes", func(t *testing.T) {
		// Now and then a refund passes for a charge.
		for kind, slack := range map[string]float64{config.Reservations: 0.001, config.Payments: 0.005} {
			cfg := config.Default()
			var examples int
			cfg.Profile, examples = trainedOn(t, events, kind)
			got := scrape(t, published(cfg, decisions))
			if math.Abs(got["examples"]/float64(examples)-1) >= slack || got[`baseline{kind="training"}`] != 1 || len(got) < 100 {
				t.Errorf("%s: %v examples and %d series, and training has %d examples", kind, got["examples"], len(got), examples)
			}
			for name, value := range got {
				if strings.Contains(name, "psi") && value > slack {
					t.Errorf("%s: %s is %v", kind, name, value)
				}
			}
		}
	})

	t.Run("the built-in model knows the simulator's traffic from other", func(t *testing.T) {
		same := scrape(t, published(config.Default(), decisions))
		unpaid := slices.DeleteFunc(slices.Clone(events), func(e event.Event) bool { _, is := e.(*event.Payment); return is })
		shifted := scrape(t, published(config.Default(), screened(t, unpaid)))
		for _, name := range []string{"score_psi", `feature_psi{feature="payment_success_count"}`} {
			if same[name] <= 0 || same[name] > 0.1 || shifted[name] < 0.25 || same[`baseline{kind="simulated"}`] != 1 {
				t.Errorf("%s is %v, and without payments %v", name, same[name], shifted[name])
			}
		}
	})

	t.Run("only another model starts again", func(t *testing.T) {
		m, cfg := published(config.Default(), decisions), config.Default()
		before := scrape(t, m)
		cfg.Version = "another"
		if m.ConfigInUse(cfg); !maps.Equal(scrape(t, m), before) {
			t.Error("a new config with the same model changed the drift")
		}
		var err error
		if cfg.Model, err = strfraud.Load(strings.NewReader(string(strfraud.BuiltinFile()) + "\n")); err != nil {
			t.Fatal(err)
		}
		m.ConfigInUse(cfg)
		m.Published(decisions[0])
		if got := scrape(t, m); got["examples"] != 0 || len(got) != 4 {
			t.Errorf("with a new model: %v", got)
		}
		cfg.Profile = nil
		if got := scrape(t, published(cfg, decisions)); got[`baseline{kind="none"}`] != 1 || len(got) != 4 {
			t.Errorf("without a profile: %v", got)
		}
	})
}

// trainedOn profiles every feature of the examples that package evaluate picks.
func trainedOn(t *testing.T, events []event.Event, kind string) (*drift.Profile, int) {
	t.Helper()
	var history replay.History
	for _, e := range events {
		history.Add(e, e.Time())
	}
	standing := map[int]*event.Decision{}
	err := evaluate.NewExamples(&history, kind, evaluate.Period{}).Screen(t.Context(), evaluate.Pass{Visit: func(d evaluate.Decided) error {
		standing[d.Index] = d.Decision
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	var columns []string
	for f := range scoring.Features() {
		columns = append(columns, f.String())
	}
	var rows [][]float64
	var scores []float64
	for _, d := range standing {
		var row []float64
		for _, name := range columns {
			row = append(row, scoring.Input(d, name))
		}
		rows, scores = append(rows, row), append(scores, d.FraudProbability)
	}
	p, err := drift.NewProfile(kind, columns, rows, scores)
	if err != nil {
		t.Fatal(err)
	}
	return p, len(rows)
}

func BenchmarkPublished(b *testing.B) {
	decisions := screened(b, simulate.Generate(simulate.Options{Seed: 9, Reservations: 3000}).Events)
	for _, name := range []string{"with drift", "without"} {
		b.Run(name, func(b *testing.B) {
			cfg := config.Default()
			if name == "without" {
				cfg.Profile = nil
			}
			m := published(cfg, nil)
			for i := 0; b.Loop(); i++ {
				m.Published(decisions[i%len(decisions)])
			}
		})
	}
}
