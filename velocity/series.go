package velocity

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"time"

	"latchkey/event"
)

// A series has a roster for each value of one field, with a row for each event
// that counts, scored by its time. A row depends on its event alone, so the
// rosters come out the same in any order, after any crash, and when they are
// filled later from the log. They cause no re-screens.
const (
	seriesPrefix = "t:"
	tagSample    = tag('s')

	// A row's id is the event's identity, its value, and perhaps its reservation.
	sampleEnd = identityEnd + 8
)

// Series says which events are stored for one or more counters, and under what.
type Series struct {
	// ID names its keys. It must change with anything that changes its rows.
	ID string
	// Payments says which kind of event it takes: those, or else reservations.
	Payments bool
	// PerReservation counts only each reservation's last event in a window.
	PerReservation bool
	// By and Of are the kinds of identifier that Key and Sample give, or empty for other values.
	By, Of Kind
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

func (s *Series) takes(f *fact) bool {
	return s.Payments && f.Payment != nil || !s.Payments && f.Booking != nil
}

func (s *Series) rosterOf(key identifier) identifier { return identifier(seriesPrefix+s.ID) + key[1:] }

// keyOf hashes each value once, however many series stand on it.
func (r *round) keyOf(s *Series, e event.Event) identifier {
	spelled := spelling{s.By, s.Key(e)}
	key, ok := r.keys[spelled]
	if !ok {
		key = r.state.store.identifyAny(r.policy, s.By, spelled.value)
		r.keys[spelled] = key
	}
	return key
}

type spelling struct {
	kind  Kind
	value string
}

// sample queues an event's row in a series. since is as for [changes.add].
func (r *round) sample(s *Series, e event.Event, f *fact, since int, lastUse time.Time) {
	if !s.takes(f) {
		return
	}
	e, _ = restated(e) // An amendment shares its row with the event that it amends.
	number, text, counts := s.Sample(e)
	if !counts {
		return
	}
	key := r.keyOf(s, e)
	if key == "" {
		return
	}
	value := math.Float64bits(number)
	if text != "" {
		id := r.state.store.identifyAny(r.policy, s.Of, text)
		if id == "" {
			return
		}
		value = uint64(listingOf(string(id)))
	}
	row := binary.BigEndian.AppendUint64(append(append(make([]byte, 0, 32), byte(tagSample)), f.subject()[:identityEnd]...), value)
	if s.PerReservation {
		row = binary.BigEndian.AppendUint64(row, uint64(listingOf(e.Subject().Reservation)))
	}
	roster := r.roster(e.Subject().Account, s.rosterOf(key))
	roster.keepUntil(lastUse)
	roster.add(string(row), f.At, since)
	if r.state.store.opts.Files {
		r.note(e.Subject(), string(roster.under)+" "+string(row), lastUse)
	}
}

// samples are rows to be added to a reservation's [State.samplesKey].
type samples struct {
	rows    []any
	lastUse time.Time
}

func (r *round) note(ref event.Ref, row string, lastUse time.Time) {
	if r.samples == nil {
		r.samples = map[event.Ref]samples{}
	}
	r.samples[ref] = samples{append(r.samples[ref].rows, row), lastUse}
}

func (r *round) sendSamples(ctx context.Context) error {
	pipe := r.state.store.redis.Pipeline()
	for ref, s := range r.samples {
		pipe.SAdd(ctx, r.state.samplesKey(ref), s.rows...)
		pipe.Expire(ctx, r.state.samplesKey(ref), r.state.store.lifetime(s.lastUse))
	}
	return run(ctx, pipe, "counting")
}

// measure returns a probe for each of the policy's counters. One without a roster counts nothing.
func (r *round) measure(account string, v *view, asOf int) []probe {
	probes := make([]probe, len(r.policy.Counters))
	for _, s := range r.policy.series {
		f := v.booking
		if s.Payments {
			f = v.payment
		}
		if f == nil {
			continue
		}
		key := r.keyOf(s, f.event)
		if key == "" || r.policy.ignored[key] {
			continue
		}
		roster := r.roster(account, s.rosterOf(key))
		roster.queries = slices.Grow(roster.queries, 3) // Most series have a few windows.
		for i, c := range r.policy.Counters {
			if c.Series == s {
				end := max(f.At-c.Delay.Microseconds(), firstBooking-1)
				probes[i] = probe{roster, query{score: end + 1, limit: end - c.Window.Microseconds(), asOf: asOf}}
				roster.queries = append(roster.queries, probes[i].query)
			}
		}
	}
	return probes
}

func (c *Counter) measure(p probe) (m Measure) {
	var values, reservations set[string]
	n, sum, greatest := 0.0, 0.0, math.Inf(-1)
	var last string
	met, rows := 0, p.samples()
	for i := len(rows) - 1; i >= 0 && rows[i].score > p.limit; i-- {
		row := &rows[i]
		if row.since > p.asOf || len(row.id) < sampleEnd {
			continue
		}
		if met++; met > MaxCount {
			m.Capped = true
			break
		}
		// A repeat with other content, which then lost its step, may have left a second row.
		if last != "" && row.id[0] == last[0] && row.id[:identityEnd] == last[:identityEnd] {
			continue
		}
		last = row.id
		if c.Series.PerReservation && !reservations.add(row.id[sampleEnd:]) {
			continue
		}
		value := row.id[identityEnd:sampleEnd]
		if c.Aggregate == AggregateDistinct {
			values.add(value)
		}
		x := math.Float64frombits(binary.BigEndian.Uint64([]byte(value)))
		if n, sum = n+1, sum+x; x > greatest {
			greatest = x
		}
	}
	switch c.Aggregate {
	case AggregateSum:
		m.Value = sum
	case AggregateMean:
		m.Value = sum / n
	case AggregateMax:
		m.Value = greatest
	case AggregateDistinct:
		m.Value = float64(values.size())
	default:
		m.Value = n
	}
	if math.IsInf(m.Value, 0) {
		m.Value = math.NaN()
	}
	return m
}

// samples returns the rows of a series up to the end of the probe's window.
func (p probe) samples() []row {
	if p.roster == nil {
		return nil
	}
	return p.rows[:p.find(p.query)]
}
