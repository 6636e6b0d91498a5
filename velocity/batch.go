package velocity

import (
	"context"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity/internal/counter"
	"latchkey/velocity/internal/keyspace"
)

// Batch is a batch of events on its way to stored decisions. It takes three
// steps, each one round trip to Redis: [Batch.Record], [Recorded.ReadCounters] and
// [Counted.Decide]. It takes them again until it is done: for the reservations that
// another instance wrote to meanwhile, and then for those that its events affect.
//
// After an error, any part of the batch may have been stored. Recording its
// events again, in any grouping, is safe, and gives the same decisions.
type Batch struct {
	state  *State
	policy *Policy
	tasks  []task // what is yet to be stored

	results   []Result
	rescreens []*event.Decision
	// toRescreen is set until the reservations that the events affect have become tasks.
	toRescreen bool
}

// task is one entry to be added to a reservation's history: an event, or a re-screen.
type task interface {
	// open asks for the reservation's history, and queues anything else that must be read with it.
	open(ctx context.Context, hs *histories, pipe redis.Pipeliner) *openHistory
	// record adds the entry, and queues its writes to the counters and its queries.
	// place is the task's in the batch, from 1.
	record(b *Batch, sets *counter.Sets, place int) error
	// decide gives the entry its decision, once the queries have been answered.
	decide(b *Batch, judge Judge) error
	// finish hands the stored decisions to the batch. If the entry lost the race to
	// be appended, it returns the task to try next instead.
	finish(b *Batch) (retry task, err error)
}

// NewBatch readies a batch, and does not yet talk to Redis.
func NewBatch(s *State, arrivals []Arrival, p *Policy) *Batch {
	b := &Batch{state: s, policy: p, tasks: make([]task, len(arrivals)), results: make([]Result, len(arrivals)), toRescreen: true}
	for i := range arrivals {
		fact := s.store.factOf(&arrivals[i])
		b.results[i] = Result{Identity: fact.Identity, arrival: &arrivals[i]}
		b.tasks[i] = &eventTask{Result: &b.results[i], fact: fact}
	}
	return b
}

// Done reports whether every decision that the batch causes is stored.
func (b *Batch) Done() bool { return len(b.tasks) == 0 }

// Results returns, for a batch that is done, what became of each arrival, and the
// decisions of the re-screens that changed an answer. All are to be published in
// the transaction that commits the batch's offsets.
func (b *Batch) Results() (results []Result, rescreens []*event.Decision) {
	return b.results, b.rescreens
}

// Recorded is a batch whose events have been added, in memory, to their reservations' histories.
type Recorded struct {
	batch     *Batch
	histories *histories
	sets      *counter.Sets
}

// Record reads the history of each reservation in the batch, and adds the new events to it.
func (b *Batch) Record(ctx context.Context) (Recorded, error) {
	histories, pipe := newHistories(b.state), keyspace.Pipeline(b.state.keys)
	for _, t := range b.tasks {
		h := t.open(ctx, histories, pipe)
		h.tasks = append(h.tasks, t)
	}
	if err := histories.load(ctx, pipe); err != nil {
		return Recorded{}, err
	}
	sets := newSets(b.state, b.policy)
	for i, t := range b.tasks {
		if err := t.record(b, sets, i+1); err != nil {
			return Recorded{}, err
		}
	}
	return Recorded{b, histories, sets}, nil
}

// Counted is a batch whose counters have been read.
type Counted struct {
	batch     *Batch
	histories *histories
}

// ReadCounters adds the batch's reservations to their identifiers' sets, and then
// reads those sets. Each event sees them as of its own place in the batch.
func (r Recorded) ReadCounters(ctx context.Context) (Counted, error) {
	return Counted{r.batch, r.histories}, r.sets.Exchange(ctx)
}

// Decide has judge decide each case, appends the decisions to their histories, and
// returns the batch with what is left to do. Reservations are shared among the
// cores, and each one's events are decided in order.
func (c Counted) Decide(ctx context.Context, judge Judge) (*Batch, error) {
	b := c.batch
	err := c.histories.saveAfter(ctx, false, func(h *openHistory) error {
		for _, t := range h.tasks {
			if err := t.decide(b, judge); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var left []task
	for _, t := range b.tasks {
		retry, err := t.finish(b)
		if err != nil {
			return nil, err
		} else if retry != nil {
			left = append(left, retry)
		}
	}
	if len(left) == 0 && b.toRescreen {
		left, b.toRescreen = rescreenTasks(b.results), false
	}
	b.tasks = left
	return b, nil
}

// Record stores a batch's events with the decisions of the policy's Judge, and
// re-screens nothing. The results must then go to [State.Rescreen]. A [Batch] does both.
func (s *State) Record(ctx context.Context, arrivals []Arrival, p *Policy) ([]Result, error) {
	b := NewBatch(s, arrivals, p)
	b.toRescreen = false
	if err := b.run(ctx); err != nil {
		return nil, err
	}
	return b.results, nil
}

// Rescreen decides again each reservation that the results of [State.Record]
// affect, and returns the decisions that changed. They are to be published with the results.
func (s *State) Rescreen(ctx context.Context, results []Result, p *Policy) ([]*event.Decision, error) {
	b := &Batch{state: s, policy: p, tasks: rescreenTasks(results)}
	if err := b.run(ctx); err != nil {
		return nil, err
	}
	return b.rescreens, nil
}

func (b *Batch) run(ctx context.Context) error {
	for !b.Done() {
		recorded, err := b.Record(ctx)
		if err != nil {
			return err
		}
		counted, err := recorded.ReadCounters(ctx)
		if err != nil {
			return err
		}
		if _, err := counted.Decide(ctx, b.policy.Judge); err != nil {
			return err
		}
	}
	return nil
}
