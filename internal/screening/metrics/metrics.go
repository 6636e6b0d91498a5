// Package metrics defines what /metrics shows. No label names an account, a
// reservation or a person.
package metrics

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"latchkey/event"
	"latchkey/internal/screening/config"
)

// Metrics are one instance's. Counts are of what it has committed.
type Metrics struct {
	Lag             *prometheus.GaugeVec
	Decisions       *prometheus.CounterVec
	Latency         prometheus.Histogram
	Rescreens       prometheus.Counter
	Repeats         prometheus.Counter
	DeadLetters     prometheus.Counter
	SourceRecords   *prometheus.CounterVec
	Capped          *prometheus.CounterVec
	BatchRecords    prometheus.Histogram
	StageSeconds    *prometheus.CounterVec
	Rebuilds        prometheus.Counter
	Rebuilding      prometheus.Gauge
	RebuildProgress prometheus.Gauge
	Requests        *prometheus.CounterVec
	RequestSeconds  *prometheus.HistogramVec
	Deliveries      *prometheus.CounterVec
	Unfilled        prometheus.Gauge

	rules, shadow *prometheus.CounterVec
	config        *prometheus.GaugeVec
	refused       prometheus.Gauge
	drifts        *drifts
	registry      *prometheus.Registry
}

// New returns metrics in a registry of their own. ready is asked at each scrape.
func New(ready func() bool) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), collectors.NewBuildInfoCollector())
	with := promauto.With(prometheus.WrapRegistererWithPrefix("latchkey_", registry))
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return with.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	gauge := func(name, help string, labels ...string) *prometheus.GaugeVec {
		return with.NewGaugeVec(prometheus.GaugeOpts{Name: name, Help: help}, labels)
	}
	seconds := []float64{.001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5, 15, 60, 300}
	with.NewGaugeFunc(prometheus.GaugeOpts{Name: "ready", Help: "1 while /ready answers 200."}, func() float64 {
		if ready() {
			return 1
		}
		return 0
	})
	m := &Metrics{
		registry:  registry,
		drifts:    newDrifts(),
		Lag:       gauge("consumer_lag_records", "Offsets that the group has yet to commit. Every instance reports the whole group's.", "topic", "partition"),
		Decisions: counter("decisions_total", "Decisions published.", "cause", "outcome"),
		Latency: with.NewHistogram(prometheus.HistogramOpts{
			Name: "decision_latency_seconds", Help: "From an event's record timestamp to the commit of its decision.", Buckets: seconds,
		}),
		Rescreens:     counter("rescreens_total", "Decisions published because of another reservation's event.").WithLabelValues(),
		Repeats:       counter("repeats_total", "Events that repeated an earlier one, and got no decision.").WithLabelValues(),
		DeadLetters:   counter("dead_letters_total", "Records that could not be used.").WithLabelValues(),
		SourceRecords: counter("source_records_total", "Records read from the topics of the config's sources, by result: mapped, skipped or refused.", "source", "result"),
		Capped:        counter("capped_total", "Decisions in which a count stopped at its cap.", "feature"),
		BatchRecords: with.NewHistogram(prometheus.HistogramOpts{
			Name: "batch_records", Help: "Records in a transaction.", Buckets: []float64{1, 10, 100, 1000, 10_000},
		}),
		StageSeconds:    counter("stage_seconds_total", "Time spent in each stage: decode, screen, publish. One that nears a second a second is the bottleneck.", "stage"),
		Rebuilds:        counter("rebuilds_total", "Rebuilds of a state that had decisions to restore.").WithLabelValues(),
		Rebuilding:      gauge("rebuilding", "1 while this instance rebuilds the state.").WithLabelValues(),
		RebuildProgress: gauge("rebuild_progress_ratio", "How much of the topics its last rebuild has read, from 0 to 1.").WithLabelValues(),
		Requests:        counter("http_requests_total", "Requests answered, by the route's pattern.", "route", "method", "code"),
		RequestSeconds: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "http_request_seconds", Help: "Time to answer a request.", Buckets: seconds[:13],
		}, []string{"route", "method"}),
		Deliveries: counter("webhook_attempts_total", "Turns of outgoing webhooks, by the state that each left: delivered, pending, failed or canceled.", "state"),
		Unfilled:   gauge("unfilled_records", "Records that this instance has yet to read to fill the config's counters.").WithLabelValues(),
		rules:      counter("rule_matches_total", "Decisions that a rule matched, by its mode: live or shadow.", "rule", "mode"),
		shadow:     counter("shadow_decisions_total", "Decisions made while something runs in shadow, by the live outcome and the one that it would give.", "live", "shadow"),
		config:     gauge("config_info", "1 for the versions in use.", "config_version", "model_version"),
		refused:    gauge("config_refused", "1 while the config or a model on disk cannot be loaded, and an earlier one is in use.").WithLabelValues(),
	}
	registry.MustRegister(m.drifts)
	// A series that starts at 1 hides its first rise from rate().
	outcomes := []event.Outcome{event.Approve, event.Review, event.Flag, event.Decline}
	for _, outcome := range outcomes {
		for _, cause := range []event.Cause{event.CauseReservation, event.CausePayment, event.CauseRescreen, event.CauseReview} {
			m.Decisions.WithLabelValues(string(cause), string(outcome))
		}
		for _, other := range outcomes {
			m.shadow.WithLabelValues(string(outcome), string(other))
		}
	}
	for _, state := range []string{"delivered", "pending", "failed", "canceled"} {
		m.Deliveries.WithLabelValues(state)
	}
	return m
}

// Handler serves the metrics in Prometheus's formats.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

// Published counts a decision that has been committed.
func (m *Metrics) Published(d *event.Decision) {
	m.Decisions.WithLabelValues(string(d.Cause), string(d.Outcome)).Inc()
	if d.Cause == event.CauseRescreen {
		m.Rescreens.Inc()
	}
	m.drifts.observe(d)
	for _, feature := range d.Capped {
		m.Capped.WithLabelValues(feature).Inc()
	}
	for _, rule := range d.BusinessRules {
		m.rules.WithLabelValues(rule, "live").Inc()
	}
	for _, rule := range d.ShadowRules {
		m.rules.WithLabelValues(rule, "shadow").Inc()
	}
	if d.ShadowOutcome != "" {
		m.shadow.WithLabelValues(string(d.Automatic()), string(d.ShadowOutcome)).Inc()
	}
}

// ConfigInUse replaces the versions that are shown. With another model, drift
// is measured afresh.
func (m *Metrics) ConfigInUse(cfg *config.Config) {
	m.drifts.use(cfg)
	m.config.Reset()
	m.config.WithLabelValues(cfg.Version, cfg.Model.Version()).Set(1)
	for _, rule := range cfg.Book.Rules {
		m.rules.WithLabelValues(rule.Name, map[bool]string{false: "live", true: "shadow"}[rule.Shadow])
	}
}

// ConfigRefused shows whether the files on disk have been refused.
func (m *Metrics) ConfigRefused(refused bool) {
	if refused {
		m.refused.Set(1)
	} else {
		m.refused.Set(0)
	}
}
