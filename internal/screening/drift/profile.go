// Package drift compares live scores and features with those that a model saw
// in training. A Profile, kept in the model's file, says how they were spread
// then, and a Window follows how they are spread now.
package drift

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"latchkey/scoring"
)

// The kinds of example. Package config has the same words, and imports this one.
const (
	reservations = "reservation"
	payments     = "payment"
)

// A Profile describes a model's training examples by counts in ranges. It holds
// no row. It is not changed once it is in use.
type Profile struct {
	// Events is the kind of example, as in the config's training.events.
	Events string `json:"events"`
	// Simulated says that the examples were nobody's real traffic.
	Simulated bool     `json:"simulated,omitempty"`
	Score     spread   `json:"score"`
	Columns   []spread `json:"columns"`
}

// A spread counts one column's values. They are compared as float32, so that a
// last digit that differs between processors moves none across an edge.
type spread struct {
	Name string `json:"name,omitempty"`
	// Uppers holds the largest value of each range but the last, ascending.
	Uppers []float32 `json:"uppers"`
	// Counts has an entry for each range, and then one for the missing values.
	Counts []int `json:"counts"`
}

// quantiles is how many ranges a column without ties is cut into.
const quantiles = 10

// NewProfile describes training examples. Each row has a value for each column,
// as [scoring.Input] gives it, with NaN for a missing one. scores holds the
// probability that the finished model gives each row.
func NewProfile(events string, columns []string, rows [][]float64, scores []float64) (*Profile, error) {
	if len(rows) == 0 {
		return nil, errors.New("a drift profile needs examples")
	} else if len(scores) != len(rows) {
		return nil, fmt.Errorf("a drift profile has %d rows but %d scores", len(rows), len(scores))
	}
	for i, row := range rows {
		if len(row) != len(columns) {
			return nil, fmt.Errorf("a drift profile's row %d: want %d values, got %d", i, len(columns), len(row))
		}
	}
	p := &Profile{Events: events, Score: newSpread("", scores)}
	values := make([]float64, len(rows))
	for c, name := range columns {
		for r, row := range rows {
			values[r] = row[c]
		}
		p.Columns = append(p.Columns, newSpread(name, values))
	}
	if err := p.check(); err != nil {
		return nil, fmt.Errorf("a drift profile: %w", err)
	}
	return p, nil
}

// newSpread cuts at the deciles. A value that fills a tenth alone has a range to
// itself, so that a move away from it shows in either direction.
func newSpread(name string, values []float64) spread {
	sorted := make([]float32, 0, len(values))
	for _, x := range values {
		if !math.IsNaN(x) {
			sorted = append(sorted, narrow(x))
		}
	}
	slices.Sort(sorted)
	s := spread{Name: name, Uppers: []float32{}}
	for q := 1; q <= quantiles && len(sorted) > 0; q++ {
		edge := sorted[(q*len(sorted)-1)/quantiles]
		first, _ := slices.BinarySearch(sorted, edge)
		if last := first + len(sorted)/quantiles; last < len(sorted) && sorted[last] == edge {
			s.Uppers = append(s.Uppers, math.Nextafter32(edge, -math.MaxFloat32), edge)
		} else if q < quantiles {
			s.Uppers = append(s.Uppers, edge)
		}
	}
	slices.Sort(s.Uppers)
	s.Uppers = slices.Compact(s.Uppers)
	s.Counts = make([]int, len(s.Uppers)+2)
	for _, x := range values {
		s.Counts[s.bin(x)]++
	}
	return s
}

func narrow(x float64) float32 { return float32(min(max(x, -math.MaxFloat32), math.MaxFloat32)) }

// bin returns the place in Counts of a value.
func (s *spread) bin(x float64) uint8 {
	if math.IsNaN(x) {
		return uint8(len(s.Uppers) + 1)
	}
	at, _ := slices.BinarySearch(s.Uppers, narrow(x))
	return uint8(at)
}

// WithExchangeRate returns a copy of a profile in dollars for amounts in a
// currency of which one unit is worth the given dollars.
func (p *Profile) WithExchangeRate(dollars float64) *Profile {
	converted := *p
	converted.Columns = slices.Clone(p.Columns)
	for i, c := range p.Columns {
		if f, ok := scoring.Named(c.Name); ok && f.IsAmount() {
			uppers := make([]float32, len(c.Uppers))
			for j, upper := range c.Uppers {
				// The edge just below 0 must not round to it.
				if uppers[j] = narrow(float64(upper) / dollars); uppers[j] == 0 {
					uppers[j] = upper
				}
			}
			converted.Columns[i].Uppers = uppers
		}
	}
	return &converted
}
