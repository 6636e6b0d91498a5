package screening_test

import (
	"context"
	"errors"
	"iter"
	"slices"
	"testing"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/internal/test/testenv/recount"
	"latchkey/velocity"
)

// instance screens one batch, and stops before each Redis command until it is
// told to go on. step returns the name of the command that is next.
type instance struct {
	step     func() (command string, running bool)
	kill     func()
	screened *screening.Screened
	err      error
}

type pauseKey struct{}

var errKilled = errors.New("killed")

var pausable = intercept(func(ctx context.Context, cmd redis.Cmder, send func() error) error {
	if pause, ok := ctx.Value(pauseKey{}).(func(string) bool); ok && !pause(cmd.Name()) {
		return errKilled
	}
	return send()
})

func (h *harness) launch(batch []velocity.Arrival) *instance {
	in, state := new(instance), h.state
	in.step, in.kill = iter.Pull(func(pause func(string) bool) {
		in.screened, in.err = h.Screen(context.WithValue(h.t.Context(), pauseKey{}, pause), state, batch)
	})
	return in
}

// race is a story of instances that overlap, which must end in the recount.
type race struct {
	*harness
	events    []event.Event
	decisions []*event.Decision
}

func newRace(t *testing.T) *race {
	r := &race{harness: start(t)}
	r.redis.AddHook(pausable)
	return r
}

func (r *race) log(events ...event.Event) []velocity.Arrival {
	r.events = append(r.events, events...)
	return r.arrive(events...)
}

// until starts a batch, and stops it before the last of the given commands.
func (r *race) until(batch []velocity.Arrival, commands ...string) *instance {
	r.t.Helper()
	in := r.launch(batch)
	for len(commands) > 0 {
		next, running := in.step()
		if !running {
			r.t.Fatalf("the batch ended before %v", commands)
		} else if next == commands[0] {
			commands = commands[1:]
		}
	}
	return in
}

func (in *instance) finish() {
	for running := true; running; {
		_, running = in.step()
	}
}

func (r *race) commit(in *instance) {
	in.finish()
	r.must(in.err)
	r.decisions = append(r.decisions, decisionsOf(in.screened.Decisions)...)
}

func (r *race) run(batch []velocity.Arrival) { r.commit(r.launch(batch)) }

func (r *race) check() { r.t.Helper(); recount.Check(r.t, r.events, r.decisions) }

func updated(r *event.Reservation) { r.EventID, r.UpdatedAt = "updated", day(300) }

func TestBookingThatHasCountedButNotSavedMeetsALateOne(t *testing.T) {
	r := newRace(t)
	slow := r.until(r.log(booking("B", ada, 10)), "rpush")
	r.run(r.log(booking("A", ada, 0)))
	r.commit(slow)
	r.check()
}

func TestRescreenThatFindsNoChangeStillVoidsAStaleOne(t *testing.T) {
	r := newRace(t)
	r.run(r.log(booking("B", ada, 10)))
	// A makes B's count 1, and then moves out of the window, which makes it 0 again.
	stale := r.until(r.log(booking("A", ada, 0)), "rpush", "rpush")
	r.run(r.log(booking("A", ada, -100, updated)))
	r.commit(stale)
	r.check()
}

func TestFrozenInstanceCannotStoreARescreenThatNobodyPublishes(t *testing.T) {
	r := newRace(t)
	r.run(r.log(booking("C", ada, 10)))
	first := r.log(booking("A", ada, 0))
	frozen := r.until(first, "rpush", "lrange")
	r.run(first)
	second := r.until(r.log(booking("B", ada, 1)), "rpush", "lrange")
	frozen.finish()
	r.commit(second)
	r.check()
}

func TestRowsThatAnotherInstanceWroteAreNotHiddenFromTheBatch(t *testing.T) {
	r := newRace(t)
	early, late := r.log(booking("A", ada, 0)), r.log(booking("B", ada, 10))
	owner := r.until(late, "rpush")
	// This instance had both partitions, and saves A's step before it is dropped.
	r.until(slices.Concat(early, late), "rpush", "rpush").kill()
	r.commit(owner)
	r.run(early)
	r.check()
}

func TestRowOfALostAttemptIsCountedOutAgain(t *testing.T) {
	r := newRace(t)
	lost := r.log(booking("A", ada, 200, updated))
	r.until(lost, "rpush").kill()
	r.run(r.log(booking("B", ada, 210)))
	r.run(r.log(booking("A", ada, 0)))
	r.run(lost)
	r.check()
}
