package index

import (
	"time"

	"latchkey/event"
)

// The index of what waits for a verdict is scored by gravity, then by the day of
// check-in, then by the fraud probability, the most urgent lowest.
const (
	waitingDay  = 256
	waitingBand = waitingDay << 21
)

func waitingScore(mild bool, day int64) int64 {
	score := (day + 1<<20) * waitingDay
	if mild {
		score += waitingBand
	}
	return score
}

// waits reports whether a person has yet to decide. A cancelled stay needs nobody.
func (d *digest) waits() bool {
	return d.Status != statusLetter(event.StatusCanceled) && (d.Reopened || d.Supervised == 0 && d.Outcome != initial(event.Approve))
}

func (d *digest) urgency() int64 {
	return waitingScore(d.Outcome == initial(event.Review), d.CheckIn) + int64(100-d.Risk)
}

// Waiting picks a page of the reservations that wait for a verdict: those that
// are flagged, reopened or declined by a rule, and then those in review. Each
// group has the nearest check-in first, and on one day the riskiest.
//
// One that is known only from payments counts as checking in on the day of its first.
type Waiting struct {
	// Day divides the upcoming check-ins, which take it in, from the past ones.
	Day  time.Time
	Past bool
	// Grave and Mild pick one of the two groups. With neither, both are taken.
	Grave, Mild bool
	// Tag and Listings pick all if they are zero. Else each waiting reservation is looked at.
	Tag      Label
	Listings []string

	From, Size int
}
