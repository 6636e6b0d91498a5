package consumer

import (
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"latchkey/internal/infra/kafka"
)

// timeStage returns a function to defer.
func (c *Consumer) timeStage(stage string) func() {
	began := time.Now()
	return func() { c.opts.Metrics.StageSeconds.WithLabelValues(stage).Add(time.Since(began).Seconds()) }
}

// observe counts a batch that has been committed.
func (c *Consumer) observe(b *batch) {
	m, now := c.opts.Metrics, time.Now()
	m.BatchRecords.Observe(float64(len(b.arrivals) + len(b.unusable)))
	m.Repeats.Add(float64(b.screened.Repeats))
	for _, p := range b.screened.Decisions {
		m.Published(p.Decision)
	}
	for _, r := range b.records {
		m.Latency.Observe(max(now.Sub(r.Timestamp), 0).Seconds())
	}
	if n := len(b.unusable) + len(b.screened.Rejections); n > 0 {
		m.DeadLetters.Add(float64(n))
		c.opts.Logger.Warn("records went to the dead letters", "count", n, "topic", c.opts.Topics.DeadLetters)
	}
}

func (m *Monitor) observe(now position) {
	var total int64
	for _, r := range now.ranges {
		committed := now.committed[partitionOf(m.opts.Topics.Inputs(), r.Topic, r.Partition)]
		lag := r.End - max(committed, r.Start)
		m.opts.Metrics.Lag.WithLabelValues(r.Topic, strconv.Itoa(int(r.Partition))).Set(float64(lag))
		total += lag
	}
	m.lag.Store(total)
}

// gauge moves a rebuild's progress through one half, as ranges are read.
type gauge struct {
	prometheus.Gauge
	from, read, size float64
}

func (c *Consumer) gaugeHalf(from float64, ranges []kafka.Range) *gauge {
	g := &gauge{Gauge: c.opts.Metrics.RebuildProgress, from: from}
	for _, r := range ranges {
		g.size += float64(r.End - r.Start)
	}
	g.Set(from)
	return g
}

func (g *gauge) advance(records int) {
	g.read += float64(records)
	g.Set(g.from + g.read/g.size/2)
}
