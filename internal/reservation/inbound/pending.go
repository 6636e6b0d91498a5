package inbound

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"maps"
	"slices"
	"time"

	"latchkey/internal/format/pms"
	"latchkey/internal/infra/inputerror"
)

const (
	// pendingLifetime spans a weekend, in which nobody may notice a revoked key.
	pendingLifetime = 7 * 24 * time.Hour
	maxPending      = 10_000 // notices of one account
	sweepInterval   = time.Second
	// A notice waits a quarter of its age between tries, within these bounds.
	minRetryWait, maxRetryWait = 2 * time.Second, 15 * time.Minute
	sweepFetchTimeout          = 2 * time.Minute
)

// pendingFetch is a notice on the settings topic that waits to be fetched.
type pendingFetch struct {
	ID         string     `json:"id"`
	Account    string     `json:"account"`
	Source     string     `json:"source"`
	Notice     pms.Notice `json:"notice"`
	Reason     string     `json:"reason"`
	ReceivedAt time.Time  `json:"received_at"`
}

func (r *Receiver) pendingOf(account, source string) []pendingFetch {
	return r.pending.Where(func(p pendingFetch) bool { return p.Account == account && p.Source == source })
}

func (r *Receiver) countPending(account, source string) (reservations int, latestReason string) {
	ids, latest := map[string]bool{}, pendingFetch{}
	for _, p := range r.pendingOf(account, source) {
		for _, id := range p.Notice.IDs {
			ids[id] = true
		}
		if p.ReceivedAt.After(latest.ReceivedAt) {
			latest = p
		}
	}
	return len(ids), latest.Reason
}

// postpone stores a notice anew even if an equal one waits: a fetch that is
// under way may have read the reservation before this change.
func (r *Receiver) postpone(ctx context.Context, c *Connection, notices []pms.Notice, reason string) error {
	if r.pending.Count(c.account)+len(notices) > maxPending {
		return inputerror.TooMany.New("%s; and the account has reached the limit of %d webhooks that wait to be fetched", reason, maxPending)
	}
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	rows := map[string]pendingFetch{}
	for _, n := range notices {
		id := rand.Text()
		rows[id] = pendingFetch{id, c.account, c.source.Name, n, reason, r.opts.Now().UTC()}
	}
	return r.pending.Write(ctx, c.account, nil, rows)
}

func (r *Receiver) forget(ctx context.Context, account string, rows []pendingFetch) error {
	if len(rows) == 0 {
		return nil
	}
	ids := make([]string, len(rows))
	for i, p := range rows {
		ids[i] = p.ID
	}
	return r.pending.Write(ctx, account, ids, nil)
}

// Sweep fetches pending notices until ctx ends. Fetching one twice is a repeat,
// so every instance may do so.
func (r *Receiver) Sweep(ctx context.Context) {
	ticker := time.NewTicker(sweepInterval)
	defer ticker.Stop()
	for plan := newSchedule(); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			r.sweep(ctx, plan)
		}
	}
}

// schedule is one instance's plan of when to try again.
type schedule struct {
	due map[string]time.Time // by the id of a pending notice that has been tried
	// paused holds back all of a connection's notices after a failure, so that a
	// vendor that is down, or a key that is revoked, is not asked for each of them.
	paused map[connectionName]time.Time
}

type connectionName struct{ account, source string }

func newSchedule() schedule { return schedule{map[string]time.Time{}, map[connectionName]time.Time{}} }

// sweep takes the untried first and then the longest overdue, so notices that
// always fail hold up no other for long.
func (r *Receiver) sweep(ctx context.Context, plan schedule) {
	rows, stored := r.pending.Where(func(pendingFetch) bool { return true }), map[string]bool{}
	for _, p := range rows {
		stored[p.ID] = true
	}
	maps.DeleteFunc(plan.due, func(id string, _ time.Time) bool { return !stored[id] })
	slices.SortFunc(rows, func(a, b pendingFetch) int {
		return cmp.Or(plan.due[a.ID].Compare(plan.due[b.ID]), a.ReceivedAt.Compare(b.ReceivedAt))
	})
	for _, p := range rows {
		name, now := connectionName{p.Account, p.Source}, r.opts.Now()
		// An earlier fetch of this sweep may have settled it.
		if _, waits := r.pending.Get(p.Account, p.ID); !waits || ctx.Err() != nil || now.Before(plan.due[p.ID]) || now.Before(plan.paused[name]) {
			continue
		}
		err := r.retry(ctx, p)
		if err == nil {
			delete(plan.paused, name)
			continue
		}
		now = r.opts.Now()
		wait := min(max(now.Sub(p.ReceivedAt)/4, minRetryWait), maxRetryWait)
		pause := min(wait, time.Minute)
		if refused, ok := errors.AsType[*inputerror.Error](err); ok {
			pause = max(pause, min(refused.Wait, maxRetryWait))
		}
		plan.due[p.ID], plan.paused[name] = now.Add(wait), now.Add(pause)
	}
}

// retry fetches a pending notice, and gives it up if that fails after its lifetime.
func (r *Receiver) retry(ctx context.Context, p pendingFetch) error {
	fetching, cancel := context.WithTimeout(ctx, sweepFetchTimeout)
	defer cancel()
	err := inputerror.NotFound.New("the source is no longer connected, or has left the config")
	if c := r.connection(p.Account, p.Source); c != nil && c.credentials.CanFetch() {
		err = r.fetch(fetching, c, p.Notice, new(Tally))
	}
	if err == nil || ctx.Err() != nil {
		return err
	} else if r.opts.Now().Sub(p.ReceivedAt) < pendingLifetime {
		r.warnDaily(warning{p.Account, p.Source, "a source's reservations wait to be fetched", reasonOf(err)})
		return err
	}
	r.opts.Logger.Error("a source's reservations were never fetched, and are given up",
		"account", p.Account, "source", p.Source, "ids", p.Notice.IDs, "reason", reasonOf(err))
	return cmp.Or(r.forget(ctx, p.Account, []pendingFetch{p}), err)
}
