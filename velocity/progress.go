package velocity

import (
	"context"
	"fmt"
	"maps"

	"github.com/redis/go-redis/v9"

	"latchkey/velocity/internal/keyspace"
)

// Partition is one partition of one of the input streams.
type Partition struct {
	Stream uint8
	Number int32
}

// Origin is the place in Kafka where an event was read. It tells a replay,
// which has the same origin, from a producer's repeat, which has another.
type Origin struct {
	Partition
	Offset int64
}

// Offsets holds, for each partition, the offset of the next record.
type Offsets map[Partition]int64

// Progress says how much of the topics the state covers.
type Progress struct {
	// Stored is written before the offsets are committed, so a Redis where it is
	// behind the committed offsets has lost something.
	Stored Offsets
	// Published is written after, so records before it need no decision even if
	// the consumer group's offsets have expired.
	Published Offsets
}

const progressMember = "%c %d %d" // s or p, stream, partition

func (s *State) progressKey() string { return s.keys.Key("", "progress") }

// Expect notes offsets that the state must have stored.
func (s *State) Expect(committed Offsets) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for p, offset := range committed {
		s.floor[p] = max(s.floor[p], offset)
	}
}

// Progress reads the stored offsets. It returns [ErrStateLost] if the state has been
// replaced, has stored less than was expected of it or seen before, or is on a
// Cluster with a node that may have lost something.
func (s *State) Progress(ctx context.Context) (Progress, error) {
	s.mu.Lock()
	floor := maps.Clone(s.floor)
	s.mu.Unlock()

	pipe := keyspace.Pipeline(s.keys)
	head := pipe.Get(ctx, s.store.headKey())
	members := pipe.ZRangeWithScores(ctx, s.progressKey(), 0, -1)
	if err := keyspace.Run(ctx, pipe, "reading progress"); err != nil {
		return Progress{}, err
	}
	if generation, err := parseHead(s.store, head); err != nil {
		return Progress{}, err
	} else if generation != s.generation {
		return Progress{}, ErrStateLost
	}
	if err := s.verifyCheckpoints(ctx); err != nil {
		return Progress{}, err
	}

	progress := Progress{Stored: Offsets{}, Published: Offsets{}}
	for _, z := range members.Val() {
		var kind rune
		var p Partition
		if _, err := fmt.Sscanf(z.Member.(string), progressMember, &kind, &p.Stream, &p.Number); err != nil {
			return Progress{}, fmt.Errorf("%w: a stored offset is damaged", ErrStateLost)
		}
		if kind == 's' {
			progress.Stored[p] = int64(z.Score)
		} else {
			progress.Published[p] = int64(z.Score)
		}
	}
	for p, offset := range floor {
		if progress.Stored[p] < offset {
			return Progress{}, ErrStateLost
		}
	}
	s.Expect(progress.Stored)
	return progress, nil
}

// Mark moves the stored offsets forward. It never moves one back.
func (s *State) Mark(ctx context.Context, progress Progress) error {
	var members []redis.Z
	for kind, offsets := range map[rune]Offsets{'s': progress.Stored, 'p': progress.Published} {
		for p, offset := range offsets {
			members = append(members, redis.Z{Score: float64(offset), Member: fmt.Sprintf(progressMember, kind, p.Stream, p.Number)})
		}
	}
	if len(members) == 0 {
		return nil
	}
	if err := keyspace.Redis(s.keys.Client).ZAddGT(ctx, s.progressKey(), members...).Err(); err != nil {
		return fmt.Errorf("marking progress in Redis: %w", err)
	}
	s.Expect(progress.Stored)
	return nil
}
