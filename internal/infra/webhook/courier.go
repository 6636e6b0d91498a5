package webhook

import (
	"context"
	"sync"
	"time"
)

// courier takes pending deliveries through their attempts, to a final state.
type courier struct {
	opts     Options
	tuning   tuning
	appender *appender
	sender   sender
	queue    *queue

	// flights outlasts the term's context, to let attempts finish at a stop.
	flights context.Context
	cutOff  context.CancelFunc

	mu     sync.Mutex
	timers map[*job]*time.Timer // nil once stopped
}

func newCourier(opts Options, t tuning, appender *appender) *courier {
	c := &courier{opts: opts, tuning: t, appender: appender, sender: newSender(t), timers: map[*job]*time.Timer{}}
	c.queue = newQueue(t, c.attempt)
	c.flights, c.cutOff = context.WithCancel(context.Background())
	return c
}

// schedule lines a job up when it is due. A first attempt is due at once,
// whatever the clock of the leader that planned it said.
func (c *courier) schedule(j *job) {
	wait := j.NextAttemptAt.Sub(c.opts.Now())
	if j.Attempts == 0 || wait <= 0 {
		c.queue.push(j)
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.timers != nil {
		c.timers[j] = time.AfterFunc(min(wait, c.tuning.recheck), func() { c.wake(j) })
	}
}

// wake comes before a long wait is over, so that a removed hook's deliveries
// do not stay pending for hours.
func (c *courier) wake(j *job) {
	c.mu.Lock()
	delete(c.timers, j)
	c.mu.Unlock()
	if c.opts.Wanted(j.message()) {
		c.schedule(j)
	} else {
		c.queue.push(j)
	}
}

func (c *courier) attempt(j *job) {
	if c.opts.Wanted(j.message()) {
		result := c.send(j.entry)
		if result.status == 0 && result.problem != "" && c.flights.Err() != nil {
			return // It was not the receiver's failure, and the next leader does it again.
		}
		j.settle(result, c.opts.now(), c.tuning.firstRetry)
	} else {
		j.end(Canceled, "the webhook was removed, or its reservation erased")
	}
	if j.State != Pending && !c.report(j.entry) {
		return
	}
	c.appender.post(j.record())
	if c.opts.Attempted != nil {
		c.opts.Attempted(j.State)
	}
	if j.State == Pending {
		c.schedule(j)
		return
	}
	c.queue.release(j)
	if j.State == Failed {
		c.opts.Logger.Debug("webhooks: a delivery failed", "account", j.Account, "id", j.ID, "reason", j.LastError)
	}
}

// stop returns once the attempts in flight are posted to the appender or cut off.
func (c *courier) stop() {
	defer time.AfterFunc(c.tuning.stopGrace, c.cutOff).Stop()
	c.queue.close()
	c.cutOff()
	c.sender.client.CloseIdleConnections()

	c.mu.Lock()
	defer c.mu.Unlock()
	for _, timer := range c.timers {
		timer.Stop()
	}
	c.timers = nil
}
