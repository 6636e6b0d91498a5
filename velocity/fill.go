package velocity

import (
	"context"
	"fmt"

	"github.com/redis/go-redis/v9"
)

// Each series has a mark in each partition, before which all recorded events
// have their rows. It falls behind while an instance without that series has
// the partition, and a new series has none. Whoever is to count with a series
// first fills its gap from the log, so instances need not agree on a policy.
const fillMember = "%s %d %d" // series, stream, partition

func (s *State) fillKey() string { return s.key("", "filled") }

// Gap is the stretch of the log that a policy's series lack.
type Gap struct {
	// From and To bound it, in the partitions where there is one.
	From, To Offsets

	policy *Policy
	marks  map[seriesMark]int64
}

type seriesMark struct {
	series string
	Partition
}

// Gap returns what the policy's series lack of the events before the recorded offsets.
func (s *State) Gap(ctx context.Context, p *Policy, recorded Offsets) (*Gap, error) {
	g := &Gap{From: Offsets{}, To: Offsets{}, policy: p, marks: map[seriesMark]int64{}}
	if len(p.series) == 0 {
		return g, nil
	}
	marks, err := s.store.redis.ZRangeWithScores(ctx, s.fillKey(), 0, -1).Result()
	if err != nil {
		return nil, fmt.Errorf("reading how far the counters are filled in Redis: %w", err)
	}
	for _, mark := range marks {
		var m seriesMark
		if _, err := fmt.Sscanf(mark.Member.(string), fillMember, &m.series, &m.Stream, &m.Number); err != nil {
			return nil, fmt.Errorf("%w: a counter's mark is damaged", ErrStateLost)
		}
		g.marks[m] = int64(mark.Score)
	}
	for partition, end := range recorded {
		from := end
		for _, series := range p.series {
			from = min(from, g.marks[seriesMark{series.ID, partition}])
		}
		if from < end {
			g.From[partition], g.To[partition] = from, end
		}
	}
	return g, nil
}

// Fill writes the rows of arrivals from a gap. Only those count that their
// journals hold, so repeats, refusals and expired reservations stay out.
func (s *State) Fill(ctx context.Context, g *Gap, arrivals []Arrival) error {
	journals := s.newJournals()
	for i := range arrivals {
		journals.open(arrivals[i].Event.Subject())
	}
	if err := journals.load(ctx, s.store.redis.Pipeline()); err != nil {
		return err
	}
	round := s.newRound(g.policy)
	for i := range arrivals {
		a := &arrivals[i]
		j := journals.open(a.Event.Subject())
		index := j.find(IdentityOf(a.Event))
		if index < 0 || j.erased || j.entries[index].Origins[0] != a.Origin.stored() {
			continue
		}
		for _, series := range g.policy.series {
			if a.Origin.Offset >= g.marks[seriesMark{series.ID, a.Origin.Partition}] {
				round.sample(series, a.Event, j.entries[index].Fact, 0, j.lastUse(s.store.opts.Now()))
			}
		}
	}
	return round.exchange(ctx)
}

// MarkFilled notes that the policy's series lack nothing before the offsets.
func (s *State) MarkFilled(ctx context.Context, p *Policy, offsets Offsets) error {
	var marks []redis.Z
	for _, series := range p.series {
		for partition, offset := range offsets {
			marks = append(marks, redis.Z{Score: float64(offset), Member: fmt.Sprintf(fillMember, series.ID, partition.Stream, partition.Number)})
		}
	}
	if len(marks) == 0 {
		return nil
	}
	if err := s.store.redis.ZAddGT(ctx, s.fillKey(), marks...).Err(); err != nil {
		return fmt.Errorf("marking how far the counters are filled in Redis: %w", err)
	}
	return nil
}
