package velocity

import (
	"context"
	"net/url"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/index"
	"latchkey/velocity/internal/keyspace"
)

// openHistory is a reservation's history between being read from Redis and being saved.
type openHistory struct {
	history.History
	key   string
	tasks []task // a batch's, in order

	// arrived is when its latest event came. If it is set, saving renews the key's expiry.
	arrived time.Time
	// unindexed is how many postings before the current one may still be in the
	// indexes. While it is 0, the indexes are not written.
	unindexed int
	// settled is set by saving, when Redis is known to hold all the entries. Without
	// it, another instance may have appended first, and the history must be read again.
	settled bool
}

// reindex has the indexes written again, as the instance that stored the history
// may have died before it wrote them.
func (h *openHistory) reindex() { h.unindexed = len(h.Postings) + 1 }

// histories are read in one round trip, and saved in another.
type histories struct {
	state *State
	byRef map[event.Ref]*openHistory
	order []*openHistory
}

func newHistories(s *State) *histories {
	return &histories{state: s, byRef: map[event.Ref]*openHistory{}}
}

func (s *State) historyKey(ref event.Ref) string {
	return s.keys.Key(ref.Account, "r:"+url.QueryEscape(ref.Reservation))
}

// historiesOf reads the histories of some arrivals' reservations.
func historiesOf(ctx context.Context, s *State, arrivals []Arrival) (*histories, error) {
	hs := newHistories(s)
	for i := range arrivals {
		hs.open(arrivals[i].Event.Subject())
	}
	return hs, hs.load(ctx, keyspace.Pipeline(s.keys))
}

// open returns a reservation's history, which is empty until load.
func (hs *histories) open(ref event.Ref) *openHistory {
	h, ok := hs.byRef[ref]
	if !ok {
		h = &openHistory{History: history.New(ref, hs.state.store.codec), key: hs.state.historyKey(ref)}
		hs.byRef[ref] = h
		hs.order = append(hs.order, h)
	}
	return h
}

// load reads the histories, along with whatever else is in the pipeline.
func (hs *histories) load(ctx context.Context, pipe redis.Pipeliner) error {
	type read struct {
		history *openHistory
		list    *redis.StringSliceCmd
	}
	reads := make([]read, len(hs.order))
	for i, h := range hs.order {
		reads[i] = read{h, pipe.LRange(ctx, h.key, 0, -1)}
	}
	if err := keyspace.Run(ctx, pipe, "reading reservations"); err != nil {
		return err
	}
	return keyspace.InEach(reads, func(r read) error { return r.history.Load(r.list.Val()) })
}

// save appends each history's new entries, and then updates the indexes, or
// scrubs the history if it is erased. restored is set by a rebuild.
func (hs *histories) save(ctx context.Context, restored bool) error {
	return hs.saveAfter(ctx, restored, func(*openHistory) error { return nil })
}

// saveAfter is save, with work to do on each history first. One part of the
// histories is saved while another is worked on.
func (hs *histories) saveAfter(ctx context.Context, restored bool, work func(*openHistory) error) error {
	err := keyspace.InParts(hs.order, func(part []*openHistory) error {
		for _, h := range part {
			if err := work(h); err != nil {
				return err
			}
		}
		return hs.savePart(ctx, part, restored)
	})
	if err != nil {
		return err
	}
	return hs.scrub(ctx)
}

func (hs *histories) savePart(ctx context.Context, part []*openHistory, restored bool) error {
	keys := hs.state.keys
	pipe := keyspace.Pipeline(keys)
	lengths := make([]*redis.IntCmd, len(part))
	for i, h := range part {
		if h.HasUnsaved() {
			element, err := hs.unsaved(h, restored)
			if err != nil {
				return err
			}
			lengths[i] = pipe.RPush(ctx, h.key, element)
		}
		if !h.arrived.IsZero() {
			pipe.Expire(ctx, h.key, keys.Lifetime(h.LastUse(h.arrived)))
			keepAlias(ctx, hs.state, pipe, h)
		} else if h.Length == 0 && lengths[i] != nil {
			pipe.ExpireNX(ctx, h.key, keyspace.MinLifetime)
		}
	}
	if err := keyspace.Run(ctx, pipe, "saving reservations"); err != nil {
		return err
	}
	indexes := index.NewWriter(keys)
	for i, h := range part {
		h.settled = lengths[i] == nil || lengths[i].Val() == h.Length+1
		if h.settled && h.unindexed > 0 {
			indexes.Replace(&h.History, h.unindexed)
		}
	}
	return indexes.Write(ctx)
}

// unsaved encodes a history's new entries, with its new posting if the store keeps indexes.
func (hs *histories) unsaved(h *openHistory, restored bool) ([]byte, error) {
	if hs.state.store.opts.Files {
		changed, err := index.Post(&h.History)
		if err != nil {
			return nil, err
		} else if changed {
			h.unindexed = max(h.unindexed, 1)
		}
	}
	return h.Unsaved(restored)
}
