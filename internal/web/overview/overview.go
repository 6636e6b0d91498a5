// Package overview sums up an account's reservations by when they were booked
// and what their current decisions say. It only counts indexes, so it costs the
// same however many there are.
package overview

import (
	"cmp"
	"context"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/velocity"
)

// Outcomes counts reservations by their current outcome. One that was reopened counts as flagged.
type Outcomes struct{ Approve, Review, Flag, Decline int }

// All returns their sum.
func (o Outcomes) All() int { return o.Approve + o.Held() }

// Held returns how many are not approved.
func (o Outcomes) Held() int { return o.Review + o.Flag + o.Decline }

// Bar is what was booked from one time until before another.
type Bar struct {
	From, Until time.Time
	Name, Short string
	Outcomes
}

// Count is how many of the period's reservations have a tag.
type Count struct {
	Tag velocity.Label
	N   int
}

// Figures are one account's, for one period.
type Figures struct {
	Period Period
	// Unit names the width of a bar, such as day.
	Unit string
	// Bars is empty if the account has no reservation at all.
	Bars []Bar
	// First and Last are when its first and last reservations were booked, in any period.
	First, Last time.Time
	Outcomes
	// Tags has each that the account has ever had, the most frequent first.
	Tags []Count
	// Upcoming and Past wait for a verdict, whenever they were booked.
	Upcoming, Past int
}

// Of returns the count of one tag.
func (f *Figures) Of(kind velocity.LabelKind, name string) Count {
	label := velocity.Label{Kind: kind, Name: name}
	if i := slices.IndexFunc(f.Tags, func(c Count) bool { return c.Tag == label }); i >= 0 {
		return f.Tags[i]
	}
	return Count{Tag: label}
}

// Kind returns the counts of one kind of tag.
func (f *Figures) Kind(kind velocity.LabelKind) []Count {
	return slices.DeleteFunc(slices.Clone(f.Tags), func(c Count) bool { return c.Tag.Kind != kind })
}

// Read returns the figures of the period with a name. For any other name it
// picks a period that has reservations. day divides the queue, as in [screening.Waiting].
func Read(ctx context.Context, state *velocity.State, account, period string, now, day time.Time) (*Figures, error) {
	f := new(Figures)
	for past, n := range map[bool]*int{false: &f.Upcoming, true: &f.Past} {
		var err error
		if _, *n, err = state.Waiting(ctx, account, velocity.Waiting{Day: day, Past: past}); err != nil {
			return nil, err
		}
	}
	var err error
	if f.First, f.Last, err = state.Span(ctx, account); err != nil || f.Last.IsZero() {
		return f, err
	}
	if f.Period, err = pick(ctx, state, account, period, now); err != nil {
		return nil, err
	}
	u, bars := f.Period.bars(now, f.First, f.Last)
	f.Unit, f.Bars = u.String(), bars
	return f, f.count(ctx, state, account)
}

// worthShowing keeps a few trial bookings from hiding an imported history.
const worthShowing = 20

// pick takes the shortest period that holds all the reservations, or, from a
// month up, enough of them.
func pick(ctx context.Context, state *velocity.State, account, name string, now time.Time) (Period, error) {
	periods := Periods()
	if i := slices.IndexFunc(periods, func(p Period) bool { return p.Name == name }); i >= 0 {
		return periods[i], nil
	}
	queries := make([]velocity.CountQuery, len(periods)) // The last stays unbounded.
	for i := range len(periods) - 1 {
		_, bars := periods[i].bars(now, now, now)
		queries[i] = velocity.CountQuery{From: bars[0].From, Until: bars[len(bars)-1].Until}
	}
	counts, err := state.Count(ctx, account, queries...)
	for i, n := range counts {
		if n == counts[len(counts)-1] || i > 0 && n >= worthShowing {
			return periods[i], nil
		}
	}
	return Period{}, err
}

func (f *Figures) count(ctx context.Context, state *velocity.State, account string) error {
	labels, err := state.Labels(ctx, account)
	if err != nil {
		return err
	}
	var queries []velocity.CountQuery
	for _, label := range labels {
		queries = append(queries, velocity.CountQuery{Tag: label, From: f.Bars[0].From, Until: f.Bars[len(f.Bars)-1].Until})
	}
	for _, b := range f.Bars {
		for _, label := range []velocity.Label{{}, outcomeTag(event.Review), outcomeTag(event.Flag), outcomeTag(event.Decline)} {
			queries = append(queries, velocity.CountQuery{Tag: label, From: b.From, Until: b.Until})
		}
	}
	counts, err := state.Count(ctx, account, queries...)
	if err != nil {
		return err
	}
	for i, label := range labels {
		f.Tags = append(f.Tags, Count{label, counts[i]})
	}
	slices.SortStableFunc(f.Tags, func(a, b Count) int { return cmp.Compare(b.N, a.N) })
	for i := range f.Bars {
		n := counts[len(labels)+4*i:]
		// The indexes are not read at one instant, so the rest could come out below zero.
		o := Outcomes{max(n[0]-n[1]-n[2]-n[3], 0), n[1], n[2], n[3]}
		f.Bars[i].Outcomes = o
		f.Outcomes = Outcomes{f.Approve + o.Approve, f.Review + o.Review, f.Flag + o.Flag, f.Decline + o.Decline}
	}
	return nil
}

func outcomeTag(o event.Outcome) velocity.Label {
	return velocity.Label{Kind: velocity.LabelOutcome, Name: string(o)}
}
