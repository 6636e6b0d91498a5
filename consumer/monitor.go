package consumer

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"latchkey/velocity"
)

// Monitor watches whether the state has caught up with Kafka. It joins no
// group, so an instance that only serves the API can run it.
//
// The state has caught up once the group has committed all that the topics held
// when the monitor first saw that state. A later backlog does not undo that.
type Monitor struct {
	opts Options

	generation string
	goal       velocity.Offsets // nil once it is reached
	behind     int64            // records short of it at the last look

	lag atomic.Int64

	mu      sync.Mutex
	trouble error
	reached string // the last generation that caught up
}

// NewMonitor returns a monitor. Of the options it uses Client, Topics, Group,
// Screener and Metrics.
func NewMonitor(opts Options) *Monitor {
	return &Monitor{opts: opts, trouble: errors.New("looking at the state")}
}

// Run watches until ctx ends. It returns an error only if Redis holds state
// that was built from other topics.
func (m *Monitor) Run(ctx context.Context) error {
	for fine := time.Now(); ctx.Err() == nil; {
		err := m.check(ctx)
		if errors.Is(err, velocity.ErrForeignState) {
			return err
		}
		m.mu.Lock()
		if m.trouble = err; errors.Is(err, velocity.ErrStateLost) {
			m.reached = "" // Its name stays in Redis until a rebuild begins.
		}
		m.mu.Unlock()
		if err == nil {
			sleep(ctx, time.Second)
			fine = time.Now()
		} else {
			// A look costs the brokers five requests, so a long wait is watched less closely.
			sleep(ctx, min(max(time.Since(fine)/10, 100*time.Millisecond), time.Second))
		}
	}
	return nil
}

// Trouble says why the state cannot be relied on, or returns nil.
func (m *Monitor) Trouble() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.trouble
}

// State returns the state, if it has caught up with Kafka. One that is still
// catching up lacks events that have been acknowledged.
func (m *Monitor) State(ctx context.Context) (*velocity.State, error) {
	state, err := m.opts.Screener.Current(ctx)
	if err != nil {
		return nil, err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if state.Generation() != m.reached {
		return nil, cmp.Or(m.trouble, errBehind)
	}
	return state, nil
}

func (m *Monitor) check(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	// The lag is of most interest while Redis is away. The log's ends are read
	// after the state's name, so that they cover all that its forerunner was told.
	state, stateErr := m.opts.Screener.Current(ctx)
	position, err := m.opts.log().position(ctx)
	m.observe(position)
	if err = cmp.Or(stateErr, err); err != nil {
		return err
	}
	state.Expect(position.committed)
	if _, err := state.Progress(ctx); err != nil {
		return err
	}
	if m.generation != state.Generation() {
		m.generation, m.goal = state.Generation(), position.ends
	}
	if err := m.reach(ctx, position, m.goal, &m.behind); err != nil {
		return err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.goal, m.reached = nil, m.generation
	return nil
}
