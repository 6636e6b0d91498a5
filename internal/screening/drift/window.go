package drift

import (
	"math"
	"time"

	"latchkey/event"
	"latchkey/scoring"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
)

// Horizon is how long a reservation's first payments have to come before it
// is taken as an example, in training and in a window alike. A day takes
// in a card that is tried again, and is still before most stays begin. It is
// fixed, because a moment chosen by the chargeback would show a model fraud at
// one age and good guests at another.
const Horizon = 24 * time.Hour

const (
	// Size is how many of the latest examples a window holds.
	Size = 2000
	// Minimum is the fewest that are compared. Chance alone adds about
	// (ranges-1)/examples to an index, which is 0.05 here.
	Minimum = 200
	// minShare stands in for a smaller share, so that an empty range has a logarithm.
	minShare = 1e-4
)

// A Window follows the latest live examples. It is not safe for concurrent use.
type Window struct {
	profile *Profile
	horizon time.Duration
	places  map[string]place // of the columns

	// rows is a ring of examples: the range of each column's value, and then of
	// the score. They are counted only when asked, which keeps Observe cheap.
	rows  []uint8
	blank []uint8 // the row of a decision that states no feature
	seen  int

	// open has the reservations in the ring, which stays names by slot.
	open  map[event.Ref]stay
	stays []event.Ref
}

// A place is where a column is in a row, and the range that [scoring.Input]
// keeps it in. Knowing that saves two look-ups for each value.
type place struct {
	at          int
	least, most float64
}

type stay struct {
	slot  int
	until time.Time // the end of its horizon
}

// NewWindow returns an empty window. horizon is how long after a reservation's
// first event a decision may stand for it in training.
func NewWindow(profile *Profile, horizon time.Duration) *Window {
	width := len(profile.Columns) + 1
	w := &Window{
		profile: profile, horizon: horizon, places: map[string]place{},
		rows: make([]uint8, Size*width), blank: make([]uint8, width),
		open: map[event.Ref]stay{}, stays: make([]event.Ref, Size),
	}
	for i := range profile.Columns {
		c := &profile.Columns[i]
		p := place{i, math.Inf(-1), math.Inf(1)}
		if f, builtIn := scoring.Named(c.Name); builtIn {
			p.least, p.most = f.Range()
		}
		w.places[c.Name], w.blank[i] = p, c.bin(scoring.Input(&event.Decision{}, c.Name))
	}
	return w
}

// Observe takes each decision of the profile's model, and keeps those that are
// like its training examples.
func (w *Window) Observe(d *event.Decision) {
	slot, isExample := w.slotOf(d)
	if !isExample {
		return
	}
	row := w.row(slot)
	copy(row, w.blank)
	set := func(name string, x float64) {
		if p, ok := w.places[name]; ok {
			row[p.at] = w.profile.Columns[p.at].bin(min(max(x, p.least), p.most))
		}
	}
	for _, name := range d.Missing {
		set(name, scoring.Input(d, name))
	}
	for name, x := range d.Features {
		set(name, x)
	}
	row[len(row)-1] = w.profile.Score.bin(d.FraudProbability)
}

func (w *Window) row(slot int) []uint8 { return w.rows[slot*len(w.blank):][:len(w.blank)] }

// slotOf follows package evaluate as far as a decision alone can. A payment has
// a slot of its own, and a reservation's later decisions replace its first.
func (w *Window) slotOf(d *event.Decision) (slot int, isExample bool) {
	switch {
	case d.Cause == event.CauseRescreen || d.Cause == event.CauseReview:
		return 0, false
	case d.Features[scoring.HasChargeback.String()] > 0 || d.Features[scoring.HasDispute.String()] > 0:
		return 0, false
	case w.profile.Events == payments && !isAttempt(d):
		return 0, false
	case w.profile.Events == reservations && d.Revision > 1:
		s, ok := w.open[d.Subject()]
		return s.slot, ok && !d.EventTime.After(s.until)
	}
	slot = w.seen % Size
	if w.seen++; w.profile.Events == reservations {
		delete(w.open, w.stays[slot])
		w.stays[slot], w.open[d.Subject()] = d.Subject(), stay{slot, d.EventTime.Add(w.horizon)}
	}
	return slot, true
}

// isAttempt reports whether d decides a charge or an authorization, which both
// card models judge. Another event keeps only their objections, so a refund
// passes for one in the rare case that both objected before.
func isAttempt(d *event.Decision) bool {
	return d.Cause == event.CausePayment && d.Models[cardknn.Name].Outcome != "" && d.Models[fraudshield.Name].Outcome != ""
}

// Examples returns how many the window holds.
func (w *Window) Examples() int { return min(w.seen, Size) }

// A Shift compares one column, or the score, with the profile.
type Shift struct {
	Name string
	// Index is the population stability index: the sum, over the ranges and the
	// missing values, of (live - trained) * ln(live / trained) of their shares.
	Index float64
	// Missing and TrainedMissing are the shares without a value, now and then.
	Missing, TrainedMissing float64
}

// Compare returns the shifts, unless the window holds fewer than the Minimum.
func (w *Window) Compare() (score Shift, columns []Shift, enough bool) {
	if w.Examples() < Minimum {
		return Shift{}, nil, false
	}
	for i := range w.profile.Columns {
		columns = append(columns, w.shift(i, &w.profile.Columns[i]))
	}
	return w.shift(len(columns), &w.profile.Score), columns, true
}

func (w *Window) shift(at int, trained *spread) Shift {
	var live [maxUppers + 2]int
	for slot := range w.Examples() {
		live[w.row(slot)[at]]++
	}
	total := 0
	for _, count := range trained.Counts {
		total += count
	}
	s := Shift{Name: trained.Name}
	for bin, count := range trained.Counts {
		now, then := float64(live[bin])/float64(w.Examples()), float64(count)/float64(total)
		s.Missing, s.TrainedMissing = now, then // the last bin's stay
		now, then = max(now, minShare), max(then, minShare)
		s.Index += (now - then) * math.Log(now/then)
	}
	return s
}
