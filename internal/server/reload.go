package server

import (
	"context"
	"errors"
	"path/filepath"
	"time"

	"latchkey/internal/infra/relay"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/references"
	"latchkey/scoring/cardknn"
)

// lookEvery is how often the files are looked at. Polling sees a ConfigMap's
// swapped link and a network drive, which notifications miss.
const lookEvery = 500 * time.Millisecond

var errEmptied = errors.New("the config is empty; to go back to the built-in settings, write {} in it")

// watched is some files, and whether they have changed since they were read.
type watched struct{ read, last config.Stamps }

// changed waits for two looks that agree, so as not to read a file that is being written.
func (w *watched) changed() bool {
	before := w.last
	w.last = w.read.Now()
	return !w.last.Equal(w.read) && w.last.Equal(before)
}

// watch reloads the config and the models when their files change, until ctx
// ends. What cannot be loaded is refused, and what is in use stays.
func (s *Server) watch(ctx context.Context, p *pipeline, cardFiles watched) {
	configFiles, ticker := watched{read: s.opts.ConfigStamps}, time.NewTicker(lookEvery)
	defer ticker.Stop()
	var configErr, cardsErr error
	for {
		var asked bool
		select {
		case <-ctx.Done():
			return
		case <-s.opts.Reload:
			asked = true
		case <-ticker.C:
		}
		if configFiles.changed() || asked {
			var cfg *config.Config
			cfg, configFiles.read, configErr = config.LoadStamped(s.opts.ConfigFile)
			if configErr == nil && cfg.Blank && cfg.Version != s.config.Load().Version {
				configErr = errEmptied
			} else if configErr == nil {
				configErr = relay.Check(cfg.Sources, s.opts.Topics)
			}
			s.adopt(ctx, p, cfg, s.cards.Load(), configErr)
		}
		if cardFiles.changed() {
			var cards *cardknn.Index
			cardFiles.read = cardFiles.last
			cards, cardsErr = s.loadCards(ctx)
			s.adopt(ctx, p, s.config.Load(), cards, cardsErr)
		}
		s.metrics.ConfigRefused(configErr != nil || cardsErr != nil)
	}
}

func (s *Server) loadCards(ctx context.Context) (*cardknn.Index, error) {
	return references.Load(ctx, s.opts.References, filepath.Join(s.opts.Data, "references.index"), s.opts.Logger)
}

// adopt puts what was loaded to use, once its counters are filled.
func (s *Server) adopt(ctx context.Context, p *pipeline, cfg *config.Config, cards *cardknn.Index, loadErr error) {
	log, old := s.opts.Logger, p.Screener.Policy()
	switch {
	case ctx.Err() != nil:
		return
	case loadErr != nil:
		log.Error("the change is refused, and what was in use stays", "reason", loadErr, "config_version", old.Config.Version)
		return
	case cfg.Version == old.Config.Version && cards == old.Cards:
		log.Info("the config is unchanged", "config_version", cfg.Version)
		return
	}
	policy := p.Screener.NewPolicy(cfg, cards)
	s.fillAhead(ctx, p, policy)
	p.Screener.Use(policy)
	s.config.Store(cfg)
	s.metrics.ConfigInUse(cfg)
	if s.cards.Store(cards); cards != old.Cards {
		// A batch under way may still search the old one. It is a mapping of a file, and costs little.
		s.closers = append(s.closers, old.Cards.Close)
	}
	log.Info("reloaded", "config_version", cfg.Version, "str_fraud", cfg.Model.Version(), "card_knn", cards.Version())
}

func (s *Server) fillAhead(ctx context.Context, p *pipeline, policy *screening.Policy) {
	if p.consumer == nil || len(policy.Config.Book.Counters) == 0 {
		return
	}
	if err := p.consumer.Fill(ctx, policy); err != nil && ctx.Err() == nil {
		s.opts.Logger.Warn("the config's counters will be filled before the next batch instead", "reason", err)
	}
}
