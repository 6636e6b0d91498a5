package boost

import (
	"runtime"
	"sync"
)

// rowsPerPart is the fewest rows whose losses or slopes are worth another goroutine.
const rowsPerPart = 4096

// partsFor returns how many goroutines to share some items among, so that each
// has at least grain of them. No result may depend on it.
func partsFor(items, grain int) int { return max(min(items/grain, runtime.GOMAXPROCS(0)), 1) }

// share cuts the items from 0 to n into that many runs, does the work on each
// at the same time, and returns when all is done.
func share(n, parts int, work func(part, from, to int)) {
	if parts == 1 {
		work(0, 0, n)
		return
	}
	// The caller takes no run: a goroutine that it had just started would stay
	// behind it on the same processor for a while, before another could take it.
	var group sync.WaitGroup
	for part := range parts {
		group.Go(func() { work(part, n*part/parts, n*(part+1)/parts) })
	}
	group.Wait()
}
