package webhook

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

const rowsPerAccount = 1000

// Log is the delivery log: each account's latest deliveries, as the topic has
// them. Any instance can keep one, whether or not it leads.
type Log struct {
	mu       sync.RWMutex
	accounts map[string]*history
	now      func() time.Time // nil until it has caught up
}

// NewLog returns a [Log] that is of use once [Log.Follow] runs.
func NewLog() *Log { return &Log{accounts: map[string]*history{}} }

// Follow reads the deliveries topic from its start, until ctx ends. It waits
// out any outage of Kafka, and the Log answers with what it has meanwhile.
func (l *Log) Follow(ctx context.Context, opts Options) {
	persist(ctx, opts.Logger, func() error { return l.follow(ctx, opts) })
}

func (l *Log) follow(ctx context.Context, opts Options) error {
	reader := newReader(opts)
	end, err := reader.scan(ctx, func(_ string, s stored) { l.apply(s.Delivery, opts.Now()) })
	if err != nil {
		return err
	}
	topic, err := openTail(opts)
	if err != nil {
		return err
	}
	defer topic.close()
	topic.follow(opts.Topic, 0, kgo.NewOffset().At(end))
	l.mu.Lock()
	l.now = opts.Now
	l.mu.Unlock()

	trouble := trouble{logger: opts.Logger}
	for swept := time.Now(); ctx.Err() == nil; {
		records, err := topic.poll(ctx, time.Hour)
		for _, record := range records {
			l.apply(reader.read(record).Delivery, opts.Now())
		}
		if err != nil {
			trouble.report(ctx, err)
			sleep(ctx, time.Second)
		}
		if time.Since(swept) >= time.Hour {
			l.sweep(opts.Now())
			swept = time.Now()
		}
	}
	return nil
}

// Deliveries returns an account's latest 1,000 deliveries within [Retention],
// newest first. It fails until the Log has first caught up with the topic.
func (l *Log) Deliveries(account string) ([]Delivery, error) {
	l.mu.RLock()
	defer l.mu.RUnlock()
	if l.now == nil {
		return nil, errors.New("the delivery log is still being read")
	}
	deliveries := []Delivery{}
	if h := l.accounts[account]; h != nil {
		now := l.now()
		for _, e := range slices.Backward(h.rows) {
			if !e.expired(now) {
				deliveries = append(deliveries, e.Delivery)
			}
		}
	}
	return deliveries, nil
}

func (e *entry) expired(now time.Time) bool { return now.Sub(e.CreatedAt) > Retention }

func (l *Log) apply(e *entry, now time.Time) {
	if e == nil || e.expired(now) {
		return
	}
	e.URL, e.Body = redact(e.URL), ""
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.accounts[e.Account] == nil {
		l.accounts[e.Account] = &history{byID: map[string]*entry{}}
	}
	l.accounts[e.Account].put(e)
}

// sweep frees the accounts that have gone quiet.
func (l *Log) sweep(now time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for account, h := range l.accounts {
		if h.rows[len(h.rows)-1].expired(now) {
			delete(l.accounts, account)
		}
	}
}

// history is one account's rows, oldest first. They are in order of planning
// and not of arrival, so a retry of an old delivery pushes out no newer one.
type history struct {
	rows []*entry
	byID map[string]*entry
}

func (h *history) put(e *entry) {
	if row := h.byID[e.ID]; row != nil {
		// A deposed leader's late write reopens nothing, but its success counts.
		if row.State == Pending || e.State == Delivered {
			e.CreatedAt, e.Serial = row.CreatedAt, row.Serial
			*row = *e
		}
		return
	}
	at, _ := slices.BinarySearchFunc(h.rows, e, func(a, b *entry) int {
		return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.Serial, b.Serial))
	})
	h.rows, h.byID[e.ID] = slices.Insert(h.rows, at, e), e
	if len(h.rows) > rowsPerAccount {
		delete(h.byID, shift(&h.rows).ID)
	}
}
