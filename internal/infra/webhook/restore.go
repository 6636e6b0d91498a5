package webhook

import (
	"cmp"
	"context"
	"crypto/sha256"
	"maps"
	"slices"
)

// progress is how far planning has got.
type progress struct {
	cursor cursor
	serial int64 // the last that was given out
	known  recentIDs
}

// restore reads what earlier leaders left: their progress, and the pending
// deliveries in the order of planning.
func restore(ctx context.Context, opts Options) (*progress, []*entry, error) {
	p := &progress{cursor: cursor{}}
	pending := map[string]*entry{}
	var ended recentIDs
	_, err := newReader(opts).scan(ctx, func(key string, s stored) {
		if key == cursorKey {
			if s.Cursor != nil {
				p.cursor = s.Cursor
			}
			return
		}
		p.known.add(key)
		if s.Delivery != nil {
			p.serial = max(p.serial, s.Delivery.Serial)
		}
		switch {
		case s.Delivery == nil: // A later release has taken it over, and may have ended it.
			delete(pending, key)
		case s.Delivery.State != Pending:
			delete(pending, key)
			ended.add(key)
		case !ended.has(key): // A deposed leader's late write reopens nothing.
			pending[key] = s.Delivery
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return p, slices.SortedFunc(maps.Values(pending), func(a, b *entry) int { return cmp.Compare(a.Serial, b.Serial) }), nil
}

// idsRemembered is far more than the one batch that a crash plans again, and
// holds the memory to some tens of megabytes however busy the week was.
const idsRemembered = 400_000

// recentIDs is a set of at least the last idsRemembered ids, and at most twice that.
type recentIDs struct{ newer, older map[[16]byte]struct{} }

func digest(id string) [16]byte {
	sum := sha256.Sum256([]byte(id))
	return [16]byte(sum[:16])
}

func (r *recentIDs) add(id string) {
	if r.newer == nil || len(r.newer) >= idsRemembered {
		r.newer, r.older = map[[16]byte]struct{}{}, r.newer
	}
	r.newer[digest(id)] = struct{}{}
}

func (r *recentIDs) has(id string) bool {
	key := digest(id)
	_, newer := r.newer[key]
	_, older := r.older[key]
	return newer || older
}
