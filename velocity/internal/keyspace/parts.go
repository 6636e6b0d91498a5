package keyspace

import (
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
)

// InParts has work do the parts of a long list at the same time, and a short
// one whole. The parts are small, and a few more are under way than there are
// cores, so that some are computed while Redis answers others. Items must be independent, as different keys are.
func InParts[T any](items []T, work func(part []T) error) error {
	const leastPart = 128
	parts := len(items) / leastPart
	if parts < 2 {
		return work(items)
	}
	var all errgroup.Group
	all.SetLimit(min(2*runtime.GOMAXPROCS(0), 16))
	for part := range slices.Chunk(items, (len(items)+parts-1)/parts) {
		all.Go(func() error { return work(part) })
	}
	return all.Wait()
}

// InEach is [inParts] for work that takes one item at a time.
func InEach[T any](items []T, work func(T) error) error {
	return InParts(items, func(part []T) error {
		for _, item := range part {
			if err := work(item); err != nil {
				return err
			}
		}
		return nil
	})
}
