package idcheck

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation/idcheck/photo"
)

// Both times together fit within a request's.
const (
	waitLimit = 8 * time.Second
	workLimit = 14 * time.Second
	// mostWaiting bounds the files that are held in memory.
	mostWaiting = 32
	mostAtOnce  = 4
)

// turns bounds the cores and the memory that images take from the stream.
type turns struct {
	memory  *semaphore.Weighted
	least   int64 // that an image counts for
	waiting atomic.Int32
}

func newTurns() *turns {
	return &turns{memory: semaphore.NewWeighted(photo.MaxMemory), least: photo.MaxMemory / int64(min(runtime.GOMAXPROCS(0), mostAtOnce))}
}

func (t *turns) take(ctx context.Context, memory int64, work func(context.Context) error) error {
	memory = max(memory, t.least)
	waiting, cancel := context.WithTimeout(ctx, waitLimit)
	defer cancel()
	isTurn := t.waiting.Add(1) <= mostWaiting && t.memory.Acquire(waiting, memory) == nil
	if t.waiting.Add(-1); !isTurn {
		return &inputerror.Error{Kind: inputerror.TooMany, Text: "too many images are being read; send it again in a moment", Wait: waitLimit}
	}
	defer t.memory.Release(memory)
	working, cancel := context.WithTimeout(ctx, workLimit)
	defer cancel()
	return work(working)
}
