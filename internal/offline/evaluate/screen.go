package evaluate

import (
	"context"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/replay"
	"latchkey/velocity"
)

// Role is what a decision is to its example.
type Role int

const (
	none Role = iota
	// Standing is a payment's own decision, or a reservation's own within its
	// horizon. A reservation may have several: the last one stands for it.
	Standing
	// Later is a reservation's own decision after its horizon.
	Later
	// Rescreen is a decision that another reservation's event caused. It is made
	// as of the end of its batch, so it may know a little of the future.
	Rescreen
)

// Decided is a decision on an example. It does not know of that reservation's
// own dispute, chargeback or fraud verdict.
type Decided struct {
	// Index numbers the examples from 0, in the order in which they first appear.
	// It is the same under every config.
	Index int
	Role  Role
	// Made is when the example was made. It belongs to that day.
	Made     time.Time
	Label    Label
	Decision *event.Decision
	// Event is the event decided, and Offset its place in the history. A re-screen has neither.
	Event  event.Event
	Offset int64
}

// Pass is one screening of a history.
type Pass struct {
	Options replay.Options
	// Follow asks for the Later and Rescreen decisions too, and not only the Standing ones.
	Follow bool
	// Visit gets each decision in order. A Standing one replaces the last with its Index.
	Visit func(Decided) error
	// Batch, which may be nil, sees each batch first: for progress and rejected events.
	Batch func(*replay.Batch)
}

// Events returns how many of the history's events a pass has to screen.
func (x *Examples) Events(follow bool) (n int) {
	end := x.end(follow)
	for a := range x.history.AsGiven() {
		if end.IsZero() || a.Time().After(end) {
			break
		}
		n++
	}
	return n
}

func (x *Examples) end(follow bool) time.Time {
	if follow {
		return x.lastLater
	}
	return x.lastStanding
}

// Screen replays the history from its start, and stops once the last decision
// that the pass asks for has been made. It may be called again.
func (x *Examples) Screen(ctx context.Context, pass Pass) error {
	end := x.end(pass.Follow)
	if end.IsZero() {
		return nil
	}
	s := &sieve{Examples: x, pass: pass, known: hindsight{}, indexes: map[event.Ref]int{}}
	return x.history.Run(ctx, pass.Options, func(batch *replay.Batch) error {
		if pass.Batch != nil {
			pass.Batch(batch)
		}
		if err := s.sift(batch); err != nil || !batch.Arrivals[len(batch.Arrivals)-1].Time().After(end) {
			return err
		}
		return replay.ErrEnough
	})
}

// sieve is the state of one pass.
type sieve struct {
	*Examples
	pass    Pass
	known   hindsight
	indexes map[event.Ref]int // of the reservations that have stood
	count   int
}

// sift pairs a batch's own decisions with its events, which are in the same
// order but for the repeats and rejected events. The re-screens come last.
func (s *sieve) sift(batch *replay.Batch) error {
	decisions, gaps := batch.Decisions, batch.Repeats+len(batch.Rejections) > 0
	for i := range batch.Arrivals {
		a := &batch.Arrivals[i]
		known := s.known.after(a.Event)
		if len(decisions) == 0 || gaps && decisions[0].Identity != velocity.IdentityOf(a.Event) {
			continue
		}
		d := decisions[0].Decision
		if decisions = decisions[1:]; known {
			continue
		}
		role, made := s.roleOf(a.Event, a.Time())
		if err := s.visit(Decided{Role: role, Made: made, Decision: d, Event: a.Event, Offset: a.Origin.Offset}); err != nil {
			return err
		}
	}
	for _, p := range decisions {
		if ref := p.Decision.Subject(); !s.known[ref] {
			if err := s.visit(Decided{Role: Rescreen, Made: time.UnixMicro(s.stays[ref].made).UTC(), Decision: p.Decision}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sieve) visit(d Decided) error {
	ref := d.Decision.Subject()
	index, stood := s.indexes[ref]
	switch {
	case d.Role == none, d.Role != Standing && (!stood || !s.pass.Follow):
		return nil
	case !stood:
		if index, s.count = s.count, s.count+1; !s.payments {
			s.indexes[ref] = index
		}
	}
	d.Index, d.Label = index, s.Labels.Of(ref)
	return s.pass.Visit(d)
}
