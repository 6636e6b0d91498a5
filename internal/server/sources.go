package server

import (
	"context"

	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/relay"
)

// relaySources copies the topics of the config's sources to the input topics, until ctx ends.
func (s *Server) relaySources(ctx context.Context, p *pipeline) {
	o := &s.opts
	relay.Run(ctx, relay.Options{
		Connection: s.Connection, Client: p.client, Topics: o.Topics, Group: o.Group, Registry: o.Registry,
		CreateTopics: len(o.Connection.Brokers) == 0, Now: o.Now, Logger: o.Logger,
		Sources: func() (mapping.Catalog, string) {
			cfg := s.config.Load()
			return cfg.Sources, cfg.Rates.Base
		},
		Copied: func(source string, tally relay.Tally) {
			s.metrics.SourceRecords.WithLabelValues(source, "mapped").Add(float64(tally.Mapped))
			s.metrics.SourceRecords.WithLabelValues(source, "skipped").Add(float64(tally.Skipped))
			s.metrics.SourceRecords.WithLabelValues(source, "refused").Add(float64(tally.Refused))
			s.metrics.DeadLetters.Add(float64(tally.Refused))
		},
	})
}

// sourceTopics returns the topics that the config's sources name.
func (s *Server) sourceTopics() (topics []string) {
	for _, source := range s.opts.Config.Sources.Entries() {
		if source.Topic != "" {
			topics = append(topics, source.Topic)
		}
	}
	return topics
}
