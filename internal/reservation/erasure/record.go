package erasure

import (
	"context"
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/webhook"
)

// Record says who erased how much, and when. It holds nothing of the person.
type Record struct {
	ID        string    `json:"id"`
	Author    string    `json:"author"`
	CreatedAt time.Time `json:"created_at"`
	Tally
	// Complete is set once all of it is on Kafka. One that was cut short stays without.
	Complete bool `json:"complete"`
}

// Records returns an account's erasures, the newest first.
func (o *Office) Records(account string) []Record {
	records := o.records.Of(account)
	slices.SortStableFunc(records, func(a, b Record) int { return b.CreatedAt.Compare(a.CreatedAt) })
	return records
}

// noteRecord is never called twice at once.
func (o *Office) noteRecord(account string, _, r Record) {
	if r.CreatedAt.After(o.lastErasure(account)) {
		o.last.Store(account, r.CreatedAt)
	}
}

func (o *Office) lastErasure(account string) time.Time {
	stored, _ := o.last.Load(account)
	at, _ := stored.(time.Time)
	return at
}

// Withholds reports whether a webhook that waits to be sent is about a
// reservation that has been erased since. While Redis is away, it cannot tell.
func (o *Office) Withholds(m webhook.Message) bool {
	// No delivery waits for longer, so most attempts need no look at Redis.
	if o.opts.Reservations.Now().Sub(o.lastErasure(m.Account)) > webhook.Retention {
		return false
	} else if strings.HasPrefix(m.Type, "listing.") || strings.HasPrefix(m.Type, "account.") {
		return false
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	state, err := o.opts.Reservations.State(ctx)
	if err != nil {
		return false
	}
	records, err := state.Read(ctx, event.Ref{Account: m.Account, Reservation: m.Subject})
	return err == nil && records[0].IsErased()
}
