package evaluate

import "time"

const day = 24 * time.Hour

// Period is a run of days in UTC, given by their midnights. It includes both
// From and To, and is open at an end that is zero.
type Period struct{ From, To time.Time }

// Contains reports whether t falls on one of the days.
func (p Period) Contains(t time.Time) bool {
	return (p.From.IsZero() || !t.Before(p.From)) && (p.To.IsZero() || t.Before(p.To.Add(day)))
}
