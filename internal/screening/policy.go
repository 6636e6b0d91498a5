package screening

import (
	"context"

	"latchkey/event"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/rules"
	"latchkey/scoring/cardknn"
	"latchkey/velocity"
)

// Policy is a config and its models, ready to decide. Each batch is screened
// under one, so a decision is made by the versions that it names.
type Policy struct {
	Config *config.Config
	Cards  *cardknn.Index

	judge    *judge
	counting *velocity.Policy
}

// NewPolicy readies a config and a nearest-neighbour model, for [Screener.Use].
func (s *Screener) NewPolicy(cfg *config.Config, cards *cardknn.Index) *Policy {
	j := &judge{cfg: cfg, cards: cards, weights: s.opts.Weights, listing: s.opts.Listing, portal: s.opts.Portal, log: s.opts.Logger}
	counting := velocity.Policy{
		Ignore: cfg.Ignore, PhoneRegion: cfg.PhoneRegion, Counters: countersOf(cfg.Book), Events: cfg.ReadsEvents(),
	}
	if lists := s.opts.Lists; lists != nil {
		counting.Lists = func(account string) func(event.Event) []velocity.Hit { return lists(account, cfg.PhoneRegion) }
	}
	return &Policy{cfg, cards, j, s.Compile(counting)}
}

// Policy returns the one in use.
func (s *Screener) Policy() *Policy { return s.policy.Load() }

// Use makes a policy the one for later batches.
func (s *Screener) Use(p *Policy) {
	s.Store.Use(p.counting)
	s.policy.Store(p)
}

// Gap returns what the counters lack of the events before the recorded offsets.
// On a state that other policies have been used on, it must be filled before a
// batch is screened, and [Policy.MarkFilled] called after both.
func (p *Policy) Gap(ctx context.Context, state *velocity.State, recorded velocity.Offsets) (*velocity.Gap, error) {
	return state.Gap(ctx, p.counting, recorded)
}

// MarkFilled notes that the counters lack nothing before the offsets.
func (p *Policy) MarkFilled(ctx context.Context, state *velocity.State, offsets velocity.Offsets) error {
	return state.MarkFilled(ctx, p.counting, offsets)
}

func countersOf(book *rules.Book) (counters []velocity.Counter) {
	made := map[*rules.Series]*velocity.Series{}
	for _, c := range book.Counters {
		s := c.Series
		if made[s] == nil {
			made[s] = &velocity.Series{
				ID: s.ID, Payments: s.Payments, PerReservation: s.PerReservation, By: velocity.Kind(s.By), Of: velocity.Kind(s.Of), Key: s.Key,
				Sample: func(e event.Event) (float64, string, bool) {
					sample, counts := s.Sample(e)
					return sample.Number, sample.Text, counts
				},
			}
		}
		counters = append(counters, velocity.Counter{Series: made[s], Aggregate: velocity.Aggregate(c.Aggregate), Window: c.Window, Delay: c.Delay})
	}
	return counters
}
