package counter

import (
	"iter"
	"slices"
	"sort"

	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/identifier"
)

const (
	// MaxCount is the count up to which counters are exact.
	MaxCount = 1000
	// crowd is the most others that a reservation may have in the 90 days before
	// it and still be re-screened. It bounds the work that one event can cause.
	crowd = 100
)

// sortedSet is what one batch has read of an identifier's sorted set. A busy one
// is read only in part: see paging.go.
type sortedSet struct {
	under   identifier.ID
	key     string
	members []member
	scores  []int64 // of each reservation in members, once; nil if it holds events

	changes
	paging
}

// bounds asks for the members on one side of a reservation, as far as a limit.
type bounds struct {
	score int64
	id    string
	limit int64 // exclusive; below score for the members before, above it for those after
	self  string
	asOf  int // members that later events of this batch wrote are left out
}

func (q bounds) upwards() bool { return q.limit > q.score }

// most returns how far back a count goes.
func (set *sortedSet) most() int {
	if isCustomerSet(set.under) {
		return maxEarlier
	}
	return MaxCount
}

func (set *sortedSet) index() {
	if !set.rises() {
		slices.SortFunc(set.members, compareMembers)
		set.members = slices.CompactFunc(set.members, func(a, b member) bool { return compareMembers(a, b) == 0 })
	}
	rescreens, nth := !HoldsEvents(set.under), -1
	if rescreens {
		set.scores = slices.Grow(set.scores[:0], len(set.members))
	}
	for i := range set.members {
		this := &set.members[i]
		if i == 0 || this.score != set.members[i-1].score || this.id != set.members[i-1].id {
			if nth++; rescreens {
				set.scores = append(set.scores, this.score)
			}
		}
		this.nth = nth
	}
}

// rises reports whether each member's score is above the last, as in nearly every first page.
func (set *sortedSet) rises() bool {
	for i := 1; i < len(set.members); i++ {
		if set.members[i].score <= set.members[i-1].score {
			return false
		}
	}
	return true
}

// HoldsEvents is true of a customer's set and a series, whose members never move and cause no re-screens.
func HoldsEvents(id identifier.ID) bool { return isCustomerSet(id) || id[0] == seriesPrefix[0] }

// find returns the index of the first member that is not before the query's place.
func (set *sortedSet) find(q bounds) int {
	return sort.Search(len(set.members), func(i int) bool {
		this := &set.members[i]
		return this.score > q.score || this.score == q.score && this.id >= q.id
	})
}

// before yields the members that count for the query, the nearest first, each
// with the number of reservations met so far. It stops at one more than most.
func (set *sortedSet) before(q bounds) iter.Seq2[int, *member] {
	return func(yield func(int, *member) bool) {
		met, last, most := 0, -1, set.most()
		for i := set.find(q) - 1; i >= 0 && set.members[i].score > q.limit && met <= most; i-- {
			this := &set.members[i]
			if !this.role.Counts() || this.since > q.asOf || this.id == q.self {
				continue
			}
			if this.nth != last {
				met, last = met+1, this.nth
			}
			if !yield(met, this) {
				return
			}
		}
	}
}

// canceled counts the cancellations between a member and the query's place.
func (set *sortedSet) canceled(from *member, q bounds) (n int) {
	for i := set.find(q) - 1; i >= 0 && set.members[i].nth >= from.nth; i-- {
		if this := &set.members[i]; this.role == history.RoleCanceled && this.since <= q.asOf && this.id != q.self {
			n++
		}
	}
	return n
}

// after yields the reservations beyond the query that are not crowded.
func (set *sortedSet) after(q bounds) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := set.find(q); i < len(set.members) && set.members[i].score < q.limit; i++ {
			this := &set.members[i]
			if this.since <= q.asOf && this.id != q.self && set.crowdedUntil(this.nth) <= this.score && !yield(this.id) {
				return
			}
		}
	}
}

// crowdedUntil returns the score below which anything that follows the first n
// reservations is crowded. Members that were not read could only crowd it more.
func (set *sortedSet) crowdedUntil(n int) int64 {
	if n <= crowd {
		return history.LowestScore
	}
	return set.scores[n-crowd-1] + quarter
}
