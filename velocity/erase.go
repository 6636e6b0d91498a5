package velocity

import (
	"context"
	"strings"

	"github.com/redis/go-redis/v9"

	"latchkey/velocity/internal/counter"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/index"
	"latchkey/velocity/internal/keyspace"
)

// An erasure is an event like any other, and takes the same three round trips: it
// removes the reservation from its identifiers' sets where another event would add
// it. Only then is the history scrubbed, in place, so that the list's length still
// serves as the compare-and-set. What stays is each event's identity, which keeps
// a repeat out, and the decisions, which name nobody.
//
// An erased reservation stays erased, whatever comes after, so a rebuild gives
// the same in any order.

// scrub removes what is left of the erased reservations among the settled histories. It
// runs whenever one is saved, which makes up for a crash and for a lost race.
func (hs *histories) scrub(ctx context.Context) error {
	type remains struct {
		*openHistory
		list, samples *redis.StringSliceCmd
	}
	var all []remains
	s, pipe := hs.state, keyspace.Pipeline(hs.state.keys)
	for _, h := range hs.order {
		if h.Erased && h.settled {
			all = append(all, remains{h, pipe.LRange(ctx, h.key, 0, -1), pipe.SMembers(ctx, counter.SamplesKey(s.keys, h.Ref))})
		}
	}
	if err := keyspace.Run(ctx, pipe, "reading what is to be erased"); err != nil || len(all) == 0 {
		return err
	}
	// The history and the samples say what else to remove, so they go last: a crash in between loses nothing.
	last, indexes := keyspace.Pipeline(s.keys), index.NewWriter(s.keys)
	for _, r := range all {
		for _, sample := range r.samples.Val() {
			set, text, _ := strings.Cut(sample, " ")
			pipe.ZRem(ctx, s.keys.Key(r.Ref.Account, set), text)
		}
		for _, posting := range r.Postings {
			indexes.Drop(r.Ref.Account, posting)
		}
		for i, raw := range r.list.Val() {
			scrubbed, codes, err := history.Scrub(raw)
			if err != nil {
				return err
			} else if scrubbed != nil {
				last.LSet(ctx, r.key, int64(i), scrubbed)
			}
			for _, code := range codes {
				pipe.SRem(ctx, s.codeKey(r.Ref.Account, code), r.ReservationID)
			}
		}
		last.Del(ctx, counter.SamplesKey(s.keys, r.Ref))
		last.Del(ctx, s.queueKey(r.Ref))
	}
	if err := keyspace.Run(ctx, pipe, "erasing"); err != nil {
		return err
	} else if err := indexes.Write(ctx); err != nil {
		return err
	}
	return keyspace.Run(ctx, last, "erasing")
}
