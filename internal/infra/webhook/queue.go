package webhook

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"
)

// queue decides whose turn it is. Accounts share nothing. Within one, a host's
// shards take turns at its workers, and hosts take turns at the account's slots.
// Only attempts hold goroutines, since a callback URL may be one reservation's
// own, and a dead host may then have a great many receivers.
type queue struct {
	waiting, inFlight bounds
	attempt           func(*job) // ends in a later push or release

	mu       sync.Mutex
	accounts map[string]*account
	closed   atomic.Bool // set under mu, so that no worker starts after it
	workers  sync.WaitGroup
}

type account struct {
	name    string
	hosts   map[string]*host
	waiting int
	slots   chan struct{}
}

type host struct {
	account   *account
	name      string
	receivers map[string]*receiver
	waiting   int
	ready     []*shard // each has a job that is due, and none in flight
	workers   int
}

type receiver struct {
	host    *host
	path    string
	shards  []shard
	waiting int
}

// shard has one attempt in flight at most, which keeps a subject's in order. A
// retry leaves the line until it is due, so one bad message holds up no other.
type shard struct {
	due    []*job
	active bool // ready, or in flight
}

// job is a pending delivery with a place in the queue. It has one owner at a
// time: the planner, its shard, a worker, or the timer of its retry.
type job struct {
	*entry
	receiver *receiver
}

func newQueue(t tuning, attempt func(*job)) *queue {
	return &queue{waiting: t.waiting, inFlight: t.inFlight, attempt: attempt, accounts: map[string]*account{}}
}

// place counts a delivery as waiting, until it is released. If that passes a
// bound it returns an error as well, and the caller chooses.
func (q *queue) place(e *entry) (*job, error) {
	hostName, path := receiverOf(e.URL)
	q.mu.Lock()
	defer q.mu.Unlock()
	a := q.accounts[e.Account]
	if a == nil {
		a = &account{name: e.Account, hosts: map[string]*host{}, slots: make(chan struct{}, q.inFlight.account)}
		q.accounts[a.name] = a
	}
	h := a.hosts[hostName]
	if h == nil {
		h = &host{account: a, name: hostName, receivers: map[string]*receiver{}}
		a.hosts[h.name] = h
	}
	r := h.receivers[path]
	if r == nil {
		r = &receiver{host: h, path: path, shards: make([]shard, q.inFlight.receiver)}
		h.receivers[r.path] = r
	}
	r.waiting++
	h.waiting++
	a.waiting++

	const full = "not sent: %d deliveries were already waiting for this %s"
	var err error
	switch {
	case r.waiting > q.waiting.receiver:
		err = fmt.Errorf(full, q.waiting.receiver, "receiver")
	case h.waiting > q.waiting.host:
		err = fmt.Errorf(full, q.waiting.host, "host")
	case a.waiting > q.waiting.account:
		err = fmt.Errorf(full, q.waiting.account, "account")
	}
	return &job{e, r}, err
}

// release gives up a job's place.
func (q *queue) release(j *job) {
	q.mu.Lock()
	defer q.mu.Unlock()
	r, h, a := j.receiver, j.receiver.host, j.receiver.host.account
	if r.waiting--; r.waiting == 0 {
		delete(h.receivers, r.path)
	}
	if h.waiting--; h.waiting == 0 {
		delete(a.hosts, h.name)
	}
	if a.waiting--; a.waiting == 0 {
		delete(q.accounts, a.name)
	}
}

// push lines a job up for an attempt. It never waits.
func (q *queue) push(j *job) {
	q.mu.Lock()
	defer q.mu.Unlock()
	h, shards := j.receiver.host, j.receiver.shards
	s := &shards[xxhash.Sum64String(j.Subject)%uint64(len(shards))]
	if s.due = append(s.due, j); s.active || q.closed.Load() {
		return
	}
	s.active, h.ready = true, append(h.ready, s)
	if h.workers < q.inFlight.host {
		h.workers++
		q.workers.Go(func() { q.work(h) })
	}
}

func (q *queue) work(h *host) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(h.ready) > 0 && !q.closed.Load() {
		s := shift(&h.ready)
		j := shift(&s.due)
		q.mu.Unlock()
		h.account.slots <- struct{}{}
		if !q.closed.Load() {
			q.attempt(j)
		}
		<-h.account.slots
		q.mu.Lock()
		if s.active = len(s.due) > 0; s.active {
			h.ready = append(h.ready, s)
		}
	}
	h.workers--
}

// close starts no more attempts, and waits for those in flight.
func (q *queue) close() {
	q.mu.Lock()
	q.closed.Store(true)
	q.mu.Unlock()
	q.workers.Wait()
}

func shift[T any](line *[]*T) *T {
	first := (*line)[0]
	(*line)[0], *line = nil, (*line)[1:]
	return first
}
