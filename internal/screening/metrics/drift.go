package metrics

import (
	"reflect"
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"latchkey/event"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/drift"
	"latchkey/scoring/strfraud"
)

// drifts compares live examples with the model's profile at each scrape.
type drifts struct {
	baseline, examples, score, feature, missing, trainedMissing *prometheus.Desc

	mu      sync.Mutex
	version string
	profile *drift.Profile // nil, like window, for a model without one
	window  *drift.Window
}

func newDrifts() *drifts {
	desc := func(name, help string, labels ...string) *prometheus.Desc {
		return prometheus.NewDesc("latchkey_drift_"+name, help, labels, nil)
	}
	return &drifts{
		baseline:       desc("baseline", "1 for what live examples are compared with: training, simulated or none.", "kind"),
		examples:       desc("examples", "Recent examples that are compared."),
		score:          desc("score_psi", "Population stability index of the fraud probability."),
		feature:        desc("feature_psi", "Population stability index of a column of the model.", "feature"),
		missing:        desc("missing_ratio", "Share of recent examples in which a column is missing.", "feature"),
		trainedMissing: desc("training_missing_ratio", "Share of training examples in which a column was missing.", "feature"),
	}
}

// use starts again unless the model is the same.
func (s *drifts) use(cfg *config.Config) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.version == cfg.Model.Version() && reflect.DeepEqual(s.profile, cfg.Profile) {
		return
	}
	if s.version, s.profile, s.window = cfg.Model.Version(), cfg.Profile, nil; s.profile != nil {
		s.window = drift.NewWindow(s.profile, drift.Horizon)
	}
}

// observe passes over what the model before a reload had decided.
func (s *drifts) observe(d *event.Decision) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.window != nil && d.Models[strfraud.Name].Version == s.version {
		s.window.Observe(d)
	}
}

// Describe implements [prometheus.Collector].
func (s *drifts) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{s.baseline, s.examples, s.score, s.feature, s.missing, s.trainedMissing} {
		out <- desc
	}
}

// Collect implements [prometheus.Collector].
func (s *drifts) Collect(out chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	kind, examples, score, columns := s.compare()
	for _, each := range []string{"training", "simulated", "none"} {
		gauge(s.baseline, map[bool]float64{true: 1}[each == kind], each)
	}
	gauge(s.examples, float64(examples))
	if score != nil {
		gauge(s.score, score.Index)
	}
	for _, c := range columns {
		gauge(s.feature, c.Index, c.Name)
		gauge(s.missing, c.Missing, c.Name)
		gauge(s.trainedMissing, c.TrainedMissing, c.Name)
	}
}

// compare gives no score while there are too few examples.
func (s *drifts) compare() (kind string, examples int, score *drift.Shift, columns []drift.Shift) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.window == nil {
		return "none", 0, nil, nil
	}
	if kind = "training"; s.profile.Simulated {
		kind = "simulated"
	}
	shift, columns, enough := s.window.Compare()
	if enough {
		score = &shift
	}
	return kind, s.window.Examples(), score, columns
}
