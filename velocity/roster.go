package velocity

import (
	"iter"
	"slices"
	"sort"
)

const (
	// MaxCount is the count up to which counters are exact.
	MaxCount = 1000
	// crowd is the most others that a reservation may have in the 90 days before
	// it and still be re-screened. It bounds the work that one event can cause.
	crowd = 100
)

// roster is what one batch has read of an identifier's sorted set. A busy one
// is read only in part: see paging.go.
type roster struct {
	under  identifier
	key    string
	rows   []row
	scores []int64 // of each reservation in rows, once; nil if it holds events

	changes
	paging
}

// query asks for the rows on one side of a reservation, as far as a limit.
type query struct {
	score int64
	id    string
	limit int64 // exclusive; below score for the rows before, above it for those after
	self  string
	asOf  int // rows that later events of this batch wrote are left out
}

func (q query) upwards() bool { return q.limit > q.score }

// most returns how far back a count goes.
func (r *roster) most() int {
	if r.under.isLedger() {
		return ledgerLength
	}
	return MaxCount
}

func (r *roster) index() {
	if !r.rises() {
		slices.SortFunc(r.rows, compareRows)
		r.rows = slices.CompactFunc(r.rows, func(a, b row) bool { return compareRows(a, b) == 0 })
	}
	rescreens, nth := !r.under.holdsEvents(), -1
	if rescreens {
		r.scores = slices.Grow(r.scores[:0], len(r.rows))
	}
	for i := range r.rows {
		this := &r.rows[i]
		if i == 0 || this.score != r.rows[i-1].score || this.id != r.rows[i-1].id {
			if nth++; rescreens {
				r.scores = append(r.scores, this.score)
			}
		}
		this.nth = nth
	}
}

// rises reports whether each row's score is above the last, as in nearly every first page.
func (r *roster) rises() bool {
	for i := 1; i < len(r.rows); i++ {
		if r.rows[i].score <= r.rows[i-1].score {
			return false
		}
	}
	return true
}

// holdsEvents is true of a ledger and a series, whose rows never move and cause no re-screens.
func (id identifier) holdsEvents() bool { return id.isLedger() || id[0] == seriesPrefix[0] }

// find returns the index of the first row that is not before the query's place.
func (r *roster) find(q query) int {
	return sort.Search(len(r.rows), func(i int) bool {
		this := &r.rows[i]
		return this.score > q.score || this.score == q.score && this.id >= q.id
	})
}

// before yields the rows that count for the query, the nearest first, each
// with the number of reservations met so far. It stops at one more than most.
func (r *roster) before(q query) iter.Seq2[int, *row] {
	return func(yield func(int, *row) bool) {
		met, last, most := 0, -1, r.most()
		for i := r.find(q) - 1; i >= 0 && r.rows[i].score > q.limit && met <= most; i-- {
			this := &r.rows[i]
			if !this.tag.counts() || this.since > q.asOf || this.id == q.self {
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

// canceled counts the cancellations between a row and the query's place.
func (r *roster) canceled(from *row, q query) (n int) {
	for i := r.find(q) - 1; i >= 0 && r.rows[i].nth >= from.nth; i-- {
		if this := &r.rows[i]; this.tag == tagCanceled && this.since <= q.asOf && this.id != q.self {
			n++
		}
	}
	return n
}

// after yields the reservations beyond the query that are not crowded.
func (r *roster) after(q query) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := r.find(q); i < len(r.rows) && r.rows[i].score < q.limit; i++ {
			this := &r.rows[i]
			if this.since <= q.asOf && this.id != q.self && r.crowdedUntil(this.nth) <= this.score && !yield(this.id) {
				return
			}
		}
	}
}

// crowdedUntil returns the score below which anything that follows the first n
// reservations is crowded. Rows that were not read could only crowd it more.
func (r *roster) crowdedUntil(n int) int64 {
	if n <= crowd {
		return lowestScore
	}
	return r.scores[n-crowd-1] + quarter
}
