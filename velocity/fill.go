package velocity

import (
	"context"
	"fmt"

	"github.com/redis/go-redis/v9"

	"latchkey/velocity/internal/keyspace"
)

// Each configured counter's series has an offset in each partition, before which it
// holds all recorded events. The offset falls behind while the partition belongs to
// an instance whose config lacks that series, and a new series has none. Before an
// instance counts with a series, it fills the gap from Kafka, so instances need not
// agree on a config.
const fillMember = "%s %d %d" // series, stream, partition

func (s *State) fillKey() string { return s.keys.Key("", "filled") }

// Gap is the stretch of the topics that a policy's series lack.
type Gap struct {
	// From and To bound it, in the partitions where there is one.
	From, To Offsets

	policy *Policy
	filled map[seriesPartition]int64
}

type seriesPartition struct {
	series string
	Partition
}

// Gap returns what the policy's series lack of the events before the recorded offsets.
func (s *State) Gap(ctx context.Context, p *Policy, recorded Offsets) (*Gap, error) {
	g := &Gap{From: Offsets{}, To: Offsets{}, policy: p, filled: map[seriesPartition]int64{}}
	if len(s.store.counting(p).Series()) == 0 {
		return g, nil
	}
	filled, err := keyspace.Redis(s.keys.Client).ZRangeWithScores(ctx, s.fillKey(), 0, -1).Result()
	if err != nil {
		return nil, fmt.Errorf("reading how far the counters are filled in Redis: %w", err)
	}
	for _, z := range filled {
		var m seriesPartition
		if _, err := fmt.Sscanf(z.Member.(string), fillMember, &m.series, &m.Stream, &m.Number); err != nil {
			return nil, fmt.Errorf("%w: a counter's offset is damaged", ErrStateLost)
		}
		g.filled[m] = int64(z.Score)
	}
	for partition, end := range recorded {
		from := end
		for _, series := range s.store.counting(p).Series() {
			from = min(from, g.filled[seriesPartition{series.ID, partition}])
		}
		if from < end {
			g.From[partition], g.To[partition] = from, end
		}
	}
	return g, nil
}

// Fill writes the members of arrivals from a gap. Only those count that their
// histories hold, so repeats, refused events and expired reservations stay out.
func (s *State) Fill(ctx context.Context, g *Gap, arrivals []Arrival) error {
	histories, err := historiesOf(ctx, s, arrivals)
	if err != nil {
		return err
	}
	sets := newSets(s, g.policy)
	for i := range arrivals {
		a := &arrivals[i]
		h := histories.open(a.Event.Subject())
		entry := h.Find(IdentityOf(a.Event))
		if entry < 0 || h.Erased || h.Entries[entry].Origins[0] != a.Origin.stored() {
			continue
		}
		for _, series := range s.store.counting(g.policy).Series() {
			if a.Origin.Offset >= g.filled[seriesPartition{series.ID, a.Origin.Partition}] {
				sets.Sample(series, a.Event, h.Entries[entry].Fact, 0, h.LastUse(s.store.opts.Now()))
			}
		}
	}
	return sets.Exchange(ctx)
}

// MarkFilled notes that the policy's series lack nothing before the offsets.
func (s *State) MarkFilled(ctx context.Context, p *Policy, offsets Offsets) error {
	var filled []redis.Z
	for _, series := range s.store.counting(p).Series() {
		for partition, offset := range offsets {
			filled = append(filled, redis.Z{Score: float64(offset), Member: fmt.Sprintf(fillMember, series.ID, partition.Stream, partition.Number)})
		}
	}
	if len(filled) == 0 {
		return nil
	}
	if err := keyspace.Redis(s.keys.Client).ZAddGT(ctx, s.fillKey(), filled...).Err(); err != nil {
		return fmt.Errorf("marking how far the counters are filled in Redis: %w", err)
	}
	return nil
}
