package upload

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"latchkey/internal/infra/inputerror"
)

// ErrChanged is the input error for an attempt to import under other settings than those that were previewed.
var ErrChanged = inputerror.Conflict.New("the mapping has changed. Check the preview, and then import")

var errSuperseded = errors.New("the import has been discarded or started again")

// reportEvery is how often a run stores its progress, which renews its lease.
const reportEvery = 500 * time.Millisecond

// Start imports an upload in the background, unless that has begun. previewed is the [Settings.Digest] that the person saw.
func (s *Service) Start(ctx context.Context, account, id, previewed string) error {
	u, err := s.change(ctx, account, id, func(u *Upload) error {
		if stage := u.Progress.Stage; stage != Draft && stage != Stopped {
			return ErrStarted
		} else if u.Settings.Digest() != previewed {
			return ErrChanged
		}
		u.Progress = Progress{Stage: Reading, Run: rand.Text(), IsNewFile: u.Progress.IsNewFile}
		return nil
	})
	if errors.Is(err, ErrStarted) {
		return nil
	} else if err != nil {
		return err
	}
	s.ending.Lock()
	defer s.ending.Unlock()
	if s.life.Err() == nil { // Otherwise the lease runs out, and the import shows as stopped.
		s.running.Go((&run{Service: s, upload: u, progress: u.Progress}).supervise)
	}
	return nil
}

// run is one start of an import.
type run struct {
	*Service
	upload *Upload

	mu       sync.Mutex
	progress Progress
}

func (r *run) update(change func(*Progress)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.progress)
}

// supervise reports the work's progress until it ends, and ends it if the upload is no longer this run's.
func (r *run) supervise() {
	ctx, cancel := context.WithCancel(r.life)
	defer cancel()
	var failure error
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		// A file that trips up a parser must not take the server down.
		defer func() {
			if cause := recover(); cause != nil {
				failure = fmt.Errorf("a panic of type %T", cause)
			}
		}()
		failure = r.importing.take(ctx, func() error { return r.work(ctx) })
	}()
	tick := time.NewTicker(reportEvery)
	defer tick.Stop()
	for {
		select {
		case <-ended:
			r.finish(failure)
			return
		case <-tick.C:
			// Any other error may pass before the lease runs out.
			if err := r.report(ctx); errors.Is(err, errSuperseded) || errors.Is(err, ErrUnknown) {
				cancel()
				<-ended
				return
			}
		}
	}
}

func (r *run) finish(err error) {
	r.update(func(p *Progress) {
		p.Stage = Stopped
		switch refused, isRefusal := errors.AsType[*inputerror.Error](err); {
		case err == nil:
			p.Stage = Screening
		case isRefusal:
			p.Problem = refused.Text
		case r.life.Err() != nil:
			p.Problem = instanceGone
		default:
			p.Problem = "Kafka or Redis did not answer, or the state is being rebuilt"
			r.opts.Logger.Warn("an import stopped", "account", r.upload.Account, "reason", err)
		}
	})
	// A server that is stopping waits for this.
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	if err := r.report(ctx); err != nil && !errors.Is(err, errSuperseded) && !errors.Is(err, ErrUnknown) {
		r.opts.Logger.Warn("the end of an import could not be recorded", "account", r.upload.Account, "reason", err)
	}
}

func (r *run) report(ctx context.Context) error {
	_, err := r.change(ctx, r.upload.Account, r.upload.ID, func(u *Upload) error {
		if u.Progress.Run != r.upload.Progress.Run {
			return errSuperseded
		}
		r.update(func(p *Progress) {
			u.Progress = *p
			u.Progress.Spans = slices.Clone(p.Spans)
		})
		return nil
	})
	return err
}
