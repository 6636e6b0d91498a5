package memstore

import "sort"

// ranks returns the rank of the first row from one score to another, both
// included, and the rank after the last. A nil set has none.
func (z *sortedSet) ranks(low, high float64) (from, to int) {
	if z == nil || low > high {
		return 0, 0
	}
	return z.rank(row{score: low, at: first}), z.rank(row{score: high, at: last})
}

// rank counts the rows before one. The tree finds a row by its rank and not the
// reverse, so this is a binary search of such finds.
func (z *sortedSet) rank(of row) int {
	if lowest, _ := z.rows.Min(); z.less(of, lowest) {
		return 0
	} else if highest, _ := z.rows.Max(); z.less(highest, of) {
		return z.rows.Len()
	}
	return sort.Search(z.rows.Len(), func(i int) bool {
		r, _ := z.rows.GetAt(i)
		return z.less(of, r)
	})
}

// window is a range of scores, with both its ends, and the part of it to read.
type window struct {
	low, high  float64
	downwards  bool
	skip, most int64 // most is negative for no limit
}

// appendRows adds those of a window. A nil set has none.
func (z *sortedSet) appendRows(rows []row, w window) []row {
	if z == nil || w.most == 0 {
		return rows
	}
	start := row{score: w.low, at: first}
	if w.downwards {
		start = row{score: w.high, at: last}
	}
	if w.skip > 0 {
		from, to := z.ranks(w.low, w.high)
		switch {
		case w.skip >= int64(to-from):
			return rows
		case w.downwards:
			start, _ = z.rows.GetAt(to - 1 - int(w.skip))
		default:
			start, _ = z.rows.GetAt(from + int(w.skip))
		}
	}
	take := func(r row) bool {
		if r.score < w.low || r.score > w.high {
			return false
		}
		rows = append(rows, r)
		w.most--
		return w.most != 0
	}
	if w.downwards {
		z.rows.Descend(start, take)
	} else {
		z.rows.Ascend(start, take)
	}
	return rows
}
