package counter

import (
	"context"
	"encoding/binary"
	"math"
	"net/url"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/identifier"
	"latchkey/velocity/internal/keyspace"
	"latchkey/velocity/internal/smallset"
)

// A series has a set for each value of one field, with a member for each event
// that counts, scored by its time. A member depends on its event alone, so the
// sets come out the same in any order, after any crash, and when they are
// filled later from Kafka. They cause no re-screens.
const (
	seriesPrefix = "t:"

	// A member's id is the event's identity, its value, and perhaps its reservation.
	sampleEnd = identityEnd + 8
)

// Series says which events are stored for one or more counters, and under what.
type Series struct {
	// ID names its keys. It must change with anything that changes its members.
	ID string
	// Payments says which kind of event it takes: those, or else reservations.
	Payments bool
	// PerReservation counts only each reservation's last event in a window.
	PerReservation bool
	// By and Of are the kinds of identifier that Key and Sample give, or empty for other values.
	By, Of identifier.Kind
	// Key returns the value that an event stands under, or "".
	Key func(event.Event) string
	// Sample returns an event's number, or its text for a distinct count, and whether it counts.
	Sample func(event.Event) (number float64, text string, counts bool)
}

// Aggregate is what a counter makes of its events.
type Aggregate string

// The aggregates.
const (
	AggregateCount    Aggregate = "count"
	AggregateSum      Aggregate = "sum"
	AggregateMean     Aggregate = "mean"
	AggregateMax      Aggregate = "max"
	AggregateDistinct Aggregate = "distinct"
)

// Counter aggregates the events of a series in (t - Delay - Window, t - Delay].
// Both t and the key are those of the [Case]'s event of the series' kind.
type Counter struct {
	Series        *Series
	Aggregate     Aggregate
	Window, Delay time.Duration
}

// Measure is a counter's value: NaN for the mean or the greatest of no events.
// If Capped, it is of the last [MaxCount] events only.
type Measure struct {
	Value  float64
	Capped bool
}

func (s *Series) takes(f *history.Fact) bool {
	return s.Payments && f.Payment != nil || !s.Payments && f.Booking != nil
}

func (s *Series) setOf(key identifier.ID) identifier.ID {
	return identifier.ID(seriesPrefix+s.ID) + key[1:]
}

// keyOf hashes each value once, however many series stand on it.
func (sets *Sets) keyOf(s *Series, e event.Event) identifier.ID {
	spelled := spelling{s.By, s.Key(e)}
	key, ok := sets.keys[spelled]
	if !ok {
		key = sets.config.identify(s.By, spelled.value)
		sets.keys[spelled] = key
	}
	return key
}

type spelling struct {
	kind  identifier.Kind
	value string
}

// Sample queues an event's member in a series. since is as for [changes.add].
func (sets *Sets) Sample(s *Series, e event.Event, f *history.Fact, since int, lastUse time.Time) {
	if !s.takes(f) {
		return
	}
	e, _ = history.Restated(e) // An amendment shares its member with the event that it amends.
	number, text, counts := s.Sample(e)
	if !counts {
		return
	}
	key := sets.keyOf(s, e)
	if key == "" {
		return
	}
	value := math.Float64bits(number)
	if text != "" {
		id := sets.config.identify(s.Of, text)
		if id == "" {
			return
		}
		value = uint64(history.ListingOf(string(id)))
	}
	m := binary.BigEndian.AppendUint64(append(append(make([]byte, 0, 32), byte(history.RoleSample)), f.Subject()[:identityEnd]...), value)
	if s.PerReservation {
		m = binary.BigEndian.AppendUint64(m, uint64(history.ListingOf(e.Subject().Reservation)))
	}
	set := sets.set(e.Subject().Account, s.setOf(key))
	set.keepUntil(lastUse)
	set.add(string(m), f.At, since)
	if sets.samples != nil {
		sets.note(e.Subject(), string(set.under)+" "+string(m), lastUse)
	}
}

// samples are members to be added to a reservation's [SamplesKey].
type samples struct {
	rows    []any
	lastUse time.Time
}

func (sets *Sets) note(ref event.Ref, m string, lastUse time.Time) {
	sets.samples[ref] = samples{append(sets.samples[ref].rows, m), lastUse}
}

func (sets *Sets) sendSamples(ctx context.Context) error {
	pipe := keyspace.Pipeline(sets.space)
	for ref, s := range sets.samples {
		pipe.SAdd(ctx, SamplesKey(sets.space, ref), s.rows...)
		pipe.Expire(ctx, SamplesKey(sets.space, ref), sets.space.Lifetime(s.lastUse))
	}
	return keyspace.Run(ctx, pipe, "counting")
}

// MeasureQueries queues a query for each configured counter. booking and payment are
// the opened facts that give the keys and the times, and either may be nil. A query without a set counts nothing.
func (sets *Sets) MeasureQueries(account string, booking, payment *history.Fact, asOf int) []Query {
	queries := make([]Query, len(sets.config.counters))
	for _, s := range sets.config.series {
		f := booking
		if s.Payments {
			f = payment
		}
		if f == nil {
			continue
		}
		key := sets.keyOf(s, f.Opened)
		if key == "" || sets.config.ignored[key] {
			continue
		}
		set := sets.set(account, s.setOf(key))
		set.wanted = slices.Grow(set.wanted, 3) // Most series have a few windows.
		for i, c := range sets.config.counters {
			if c.Series == s {
				end := max(f.At-c.Delay.Microseconds(), history.FirstBooking-1)
				queries[i] = Query{set, bounds{score: end + 1, limit: end - c.Window.Microseconds(), asOf: asOf}}
				set.wanted = append(set.wanted, queries[i].bounds)
			}
		}
	}
	return queries
}

// Measures answers the queries that [Sets.MeasureQueries] returned.
func Measures(c *Config, queries []Query) (measures []Measure) {
	for i, q := range queries {
		measures = append(measures, measureOf(&c.counters[i], q))
	}
	return measures
}

func measureOf(c *Counter, query Query) (result Measure) {
	var values, reservations smallset.Set[string]
	n, sum, greatest := 0.0, 0.0, math.Inf(-1)
	var last string
	met, members := 0, query.samples()
	for i := len(members) - 1; i >= 0 && members[i].score > query.limit; i-- {
		m := &members[i]
		if m.since > query.asOf || len(m.id) < sampleEnd {
			continue
		}
		if met++; met > MaxCount {
			result.Capped = true
			break
		}
		// A repeat with other content, which then lost the race to append, may have left a second member.
		if last != "" && m.id[0] == last[0] && m.id[:identityEnd] == last[:identityEnd] {
			continue
		}
		last = m.id
		if c.Series.PerReservation && !reservations.Add(m.id[sampleEnd:]) {
			continue
		}
		value := m.id[identityEnd:sampleEnd]
		if c.Aggregate == AggregateDistinct {
			values.Add(value)
		}
		x := math.Float64frombits(binary.BigEndian.Uint64([]byte(value)))
		if n, sum = n+1, sum+x; x > greatest {
			greatest = x
		}
	}
	switch c.Aggregate {
	case AggregateSum:
		result.Value = sum
	case AggregateMean:
		result.Value = sum / n
	case AggregateMax:
		result.Value = greatest
	case AggregateDistinct:
		result.Value = float64(values.Size())
	default:
		result.Value = n
	}
	if math.IsInf(result.Value, 0) {
		result.Value = math.NaN()
	}
	return result
}

// samples returns the members of a series up to the end of the query's window.
func (query Query) samples() []member {
	if query.sortedSet == nil {
		return nil
	}
	return query.members[:query.find(query.bounds)]
}

// SampleAll queues an event's member in each configured counter's set. place is the
// event's in the batch, or 0 for an event that may have been written before.
func (sets *Sets) SampleAll(e event.Event, f *history.Fact, place int, lastUse time.Time) {
	for _, series := range sets.config.series {
		sets.Sample(series, e, f, place, lastUse)
	}
}

// SamplesKey names the set of a reservation's members in configured counters, each
// after its sorted set's name and a space. An erasure could not otherwise find the
// members of a counter whose definition has since changed.
func SamplesKey(space *keyspace.Space, ref event.Ref) string {
	return space.Key(ref.Account, "w:"+url.QueryEscape(ref.Reservation))
}
