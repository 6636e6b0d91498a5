package screening

import (
	"cmp"
	"context"
	"slices"

	"latchkey/event"
	"latchkey/velocity"
)

// Screen is the main path, from a batch of decoded events to the decisions that are
// to be published. It gives each new event one decision, and decides again the
// reservations that those events affect. If the batch is not committed, screening
// its events again, in any grouping, returns the same decisions.
func (p *Policy) Screen(ctx context.Context, state *velocity.State, arrivals []velocity.Arrival) (*Screened, error) {
	// One pass decides the events, and a second the reservations that they affect.
	// A reservation that another instance wrote to meanwhile takes one more.
	batch := velocity.NewBatch(state, arrivals, p.counting)
	for !batch.Done() {
		recorded, err := batch.Record(ctx)
		if err != nil {
			return nil, err
		}
		counted, err := recorded.ReadCounters(ctx)
		if err != nil {
			return nil, err
		}
		batch, err = counted.Decide(ctx, func(c *velocity.Case) *event.Decision {
			features := p.judge.computeFeatures(c)
			return p.judge.score(c, &features)
		})
		if err != nil {
			return nil, err
		}
	}
	return toPublish(batch.Results()), nil
}

// Screen is [Policy.Screen], under the policy in use.
func (s *Screener) Screen(ctx context.Context, state *velocity.State, arrivals []velocity.Arrival) (*Screened, error) {
	return s.Policy().Screen(ctx, state, arrivals)
}

// Screened is what came of a batch.
type Screened struct {
	// Decisions are to be published, in this order, in the transaction that
	// commits the batch.
	Decisions  []velocity.Published
	Rejections []Rejection
	Repeats    int
}

// Rejection is an event that would take its reservation past a limit. It becomes a dead letter.
type Rejection struct {
	Index  int // of the arrival
	Reason error
}

func toPublish(results []velocity.Result, rescreens []*event.Decision) *Screened {
	screened := &Screened{Decisions: make([]velocity.Published, 0, len(results)+len(rescreens))}
	for i, result := range results {
		switch {
		case result.Decision != nil:
			screened.Decisions = append(screened.Decisions, velocity.Published{Decision: result.Decision, Identity: result.Identity})
		case result.Refused != nil:
			screened.Rejections = append(screened.Rejections, Rejection{i, result.Refused})
		default:
			screened.Repeats++
		}
	}
	for _, d := range rescreens {
		screened.Decisions = append(screened.Decisions, velocity.Published{Decision: d})
	}
	sortRevisions(screened.Decisions)
	return screened
}

// sortRevisions puts each reservation's decisions in rising order among the
// places that they hold. A replay can mix stored decisions with new ones.
func sortRevisions(decisions []velocity.Published) {
	places := make(map[event.Ref][]int, len(decisions))
	for i, p := range decisions {
		places[p.Decision.Subject()] = append(places[p.Decision.Subject()], i)
	}
	var own []velocity.Published
	for _, indexes := range places {
		own = own[:0]
		for _, i := range indexes {
			own = append(own, decisions[i])
		}
		slices.SortFunc(own, func(a, b velocity.Published) int { return cmp.Compare(a.Decision.Revision, b.Decision.Revision) })
		for n, i := range indexes {
			decisions[i] = own[n]
		}
	}
}
