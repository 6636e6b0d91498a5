package doctor

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/report"
	"latchkey/internal/offline/replay"
	"latchkey/internal/offline/simulate"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/server"
	"latchkey/scoring/cardknn"
)

// config returns nil if the file cannot be loaded.
func (r *Report) config(file string) *config.Config {
	cfg, err := config.Load(file)
	if err != nil {
		r.fault("config", "correct that, or leave out --config for the built-in settings", "%v", err)
		return nil
	}
	r.ok("config", "%s, version %s", cmp.Or(file, "built-in"), cfg.Version)
	for _, l := range cfg.Watchlists {
		r.ok("watchlist", "%s, of %s, version %s", l.Name, report.Count(l.Entries, "record"), l.Version)
	}
	return cfg
}

func (r *Report) models(ctx context.Context, opts server.Options) {
	cfg, cards := opts.Config, r.references(ctx, opts.References)
	if cards == nil {
		return
	} else if opts.References != "" {
		defer cards.Close()
	}
	if cfg == nil {
		return
	}
	if versions, err := scoreSample(ctx, replay.Options{Config: cfg, Cards: cards}); err != nil {
		r.fault("models", "take the model files out of --config one by one to find which is at fault", "scoring a sample: %v", err)
	} else {
		r.ok("models", "a sample was scored by %s", strings.Join(versions, ", "))
	}
}

// references builds the index anew, since opening the cached one may replace it.
func (r *Report) references(ctx context.Context, file string) *cardknn.Index {
	const check = "references"
	if file == "" {
		cards := cardknn.Builtin()
		r.ok(check, "the built-in simulated set, of %s", report.Count(cards.Len(), "vector"))
		return cards
	}
	cards, err := cardknn.Open(ctx, file, "")
	if err != nil {
		r.fault(check, `give --references a JSON array or JSON Lines of {"vector", "label"}, or leave it out for the built-in set`, "%v", err)
		return nil
	}
	r.ok(check, "%s, of %s", file, report.Count(cards.Len(), "vector"))
	return cards
}

// scoreSample screens simulated events in memory, and names the models that took part.
func scoreSample(ctx context.Context, opts replay.Options) (versions []string, err error) {
	seen := map[string]bool{}
	var decided []*event.Decision
	err = replay.Run(ctx, simulate.Generate(simulate.Options{Seed: 1, Reservations: 20}).Events, opts, func(s *screening.Screened) error {
		for _, p := range s.Decisions {
			decided = append(decided, p.Decision)
		}
		return nil
	})
	for _, d := range decided {
		if p := d.FraudProbability; !(p >= 0 && p <= 1) {
			return nil, errors.New("the fraud probability is not a number from 0 to 1")
		}
		for name, verdict := range d.Models {
			seen[name+" "+verdict.Version] = true
		}
	}
	return slices.Sorted(maps.Keys(seen)), err
}
