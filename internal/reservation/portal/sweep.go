package portal

import (
	"context"
	"sync"
	"time"

	"latchkey/internal/screening"
	"latchkey/velocity"
)

const (
	// sweepInterval bounds how long a stay that is over stays pending.
	sweepInterval = time.Hour
	// Pages overlap, as bookings that arrive meanwhile move the others down.
	sweepPage, sweepOverlap = 250, 25
)

// changes holds the accounts that have settings, and whether each is due a sweep.
type changes struct {
	mu       sync.Mutex
	accounts map[string]bool
	wake     chan struct{}
}

func newChanges() *changes {
	return &changes{accounts: map[string]bool{}, wake: make(chan struct{}, 1)}
}

func (c *changes) note(account string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.accounts[account] = true
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

func (c *changes) take(all bool) (due []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for account, changed := range c.accounts {
		if c.accounts[account] = false; changed || all {
			due = append(due, account)
		}
	}
	return due
}

// Sweep tends the reservations that wait, until ctx ends: an account's when its
// settings change, and all at the start and every hour. So none waits for a
// screen that is gone, or for a stay that is over.
func (p *Portal) Sweep(ctx context.Context) {
	changed, ticker := p.Settings.changed, time.NewTicker(sweepInterval)
	defer ticker.Stop()
	for ctx.Err() == nil {
		var all, failed bool
		select {
		case <-ctx.Done():
		case <-changed.wake:
		case <-ticker.C:
			all = true
		}
		for _, account := range changed.take(all) {
			if err := p.sweep(ctx, account); err != nil { // The readiness check reports an outage.
				changed.note(account)
				failed = true
			}
		}
		if failed {
			select {
			case <-ctx.Done():
			case <-time.After(time.Second):
			}
		}
	}
}

// sweep goes from the last page to the first, so that a reservation that
// leaves the index of pending ones moves none that is yet to be read.
func (p *Portal) sweep(ctx context.Context, account string) error {
	q := velocity.Search{Tag: screening.PortalPending(), Size: 1}
	_, total, err := p.opts.Reservations.Search(ctx, account, q)
	for end := total; end > 0 && err == nil; end -= sweepPage {
		q.From, q.Size = max(end-sweepPage, 0), sweepPage+sweepOverlap
		var records []*velocity.Record
		records, _, err = p.opts.Reservations.Search(ctx, account, q)
		for i := 0; i < len(records) && err == nil; i++ {
			_, err = p.Tend(ctx, records[i], "")
		}
	}
	return err
}
