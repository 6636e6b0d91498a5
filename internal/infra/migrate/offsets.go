package migrate

import "sort"

// offsets translates the offsets of one partition. It keeps an entry for each
// gap, and not for each record.
type offsets struct {
	runs  []run
	count int64 // the offset after the last record, on the target
	next  int64 // the same in the source
}

// run is where a stretch without gaps starts.
type run struct{ from, to int64 }

// add takes each record's offset, in rising order.
func (o *offsets) add(offset int64) {
	if len(o.runs) == 0 || offset != o.next {
		o.runs = append(o.runs, run{offset, o.count})
	}
	o.count, o.next = o.count+1, offset+1
}

// translate returns the new offset of the first record at or after an old one.
func (o *offsets) translate(offset int64) int64 {
	i := sort.Search(len(o.runs), func(i int) bool { return o.runs[i].from > offset })
	if i == 0 {
		return 0
	}
	end := o.count
	if i < len(o.runs) {
		end = o.runs[i].to
	}
	return o.runs[i-1].to + min(offset-o.runs[i-1].from, end-o.runs[i-1].to)
}
