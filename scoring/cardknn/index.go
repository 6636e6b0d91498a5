// Package cardknn scores a card payment by the vote of the five labelled
// references nearest to it. The search is exact: it gives what comparing the
// payment with every reference would, and of two references at equal distance
// the earlier one wins.
package cardknn

import (
	"context"
	"encoding/binary"
	"fmt"
	"sync"

	"github.com/cespare/xxhash/v2"
	"github.com/edsrzf/mmap-go"
)

// Name is the model's name in decisions and in the config.
const Name = "card_knn"

// An Index is a set of references, ready to search. It is safe for concurrent use.
type Index struct {
	rows    int
	content uint64
	kernel  kernel
	origin  Origin

	// mu keeps Close from unmapping the forest under a search.
	mu      sync.RWMutex
	forest  forest
	mapping mmap.MMap
}

// Origin says how Open came by an index.
type Origin struct {
	// Cached is true if the cache was used, and false if the index was built.
	Cached bool
	// Rejected is why a cache that was there could not be used.
	Rejected error
	// Unsaved is why the index that was built is held in memory, not in the cache.
	Unsaved error
}

// newIndex takes over rows, which must be in their original order.
func newIndex(ctx context.Context, rows []row) (*Index, error) {
	x := &Index{rows: len(rows), content: hashRows(rows), kernel: fastestKernel()}
	var err error
	if x.forest, err = grow(ctx, rows); err != nil {
		return nil, err
	}
	return x, nil
}

func hashRows(rows []row) uint64 {
	digest := xxhash.New()
	var buf [2*dims + 1]byte
	for i := range rows {
		for d, v := range &rows[i].vector {
			binary.LittleEndian.PutUint16(buf[2*d:], uint16(v))
		}
		buf[2*dims] = byte(rows[i].tag.label())
		_, _ = digest.Write(buf[:]) // A hash never fails.
	}
	return digest.Sum64()
}

// Score returns the share of fraud among the five references nearest to t, or
// among all of them if there are fewer. It does not allocate. It panics if the
// index is closed.
func (x *Index) Score(t *Transaction) float64 {
	query := t.vector()
	x.mu.RLock()
	defer x.mu.RUnlock()
	if x.forest.nodes == nil {
		panic("cardknn: Score on a closed index")
	}
	return float64(x.forest.vote(x.kernel, &query)) / float64(min(x.rows, voters))
}

// Version is a short hash of the references' values, labels and order. How the
// file was encoded or compressed does not change it.
func (x *Index) Version() string { return fmt.Sprintf("%012x", x.content>>16) }

// Len returns the number of references.
func (x *Index) Len() int { return x.rows }

// Origin says whether Open used the cache, and if not, why. It is zero for the
// built-in set.
func (x *Index) Origin() Origin { return x.origin }

// Close waits for searches in progress and releases the index. Closing it
// again does nothing.
func (x *Index) Close() error {
	x.mu.Lock()
	defer x.mu.Unlock()
	mapping := x.mapping
	x.forest, x.mapping = forest{}, nil
	if mapping == nil {
		return nil
	}
	return mapping.Unmap()
}

// Approves reports whether a score is low enough to let the payment through.
func Approves(score float64) bool { return score < 0.6 }
