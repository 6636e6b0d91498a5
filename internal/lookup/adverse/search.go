package adverse

import (
	"cmp"
	"context"
	"errors"
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/lookup/provider/gdelt"
)

// Run makes the reports, one at a time, until ctx ends. It then marks those
// that are left as failed.
func (s *Searcher) Run(ctx context.Context) {
	// Saving outlasts a stop, briefly.
	saving, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(saveLimit, cancel) })()
	for {
		select {
		case j := <-s.queue:
			failure := s.search(ctx, &j)
			j.report.stop(s.now(), failure)
			s.save(saving, j)
			s.leave(j.account)
		case <-ctx.Done():
			if len(s.queue) == 0 {
				return
			}
		}
	}
}

// search fills in a job's report, and returns why it is incomplete, in words for its reader.
func (s *Searcher) search(running context.Context, j *job) error {
	ctx, cancel := context.WithTimeout(running, j.report.StartDate.Add(searchLimit).Sub(s.now()))
	defer cancel()
	for _, c := range categories() {
		articles, err := s.ask(ctx, j, c)
		if err == nil {
			j.report.add(c.name, articles)
			continue
		}
		if running.Err() != nil {
			return errStopped
		} else if _, foreseen := errors.AsType[*inputerror.Error](err); foreseen {
			return err
		} else if ctx.Err() != nil {
			return errLate
		}
		s.logger.Warn("an adverse-media search failed", "reason", err)
		return errors.New("the server could not use Kafka or Redis; ask again")
	}
	return nil
}

// ask waits for its turn with the provider. If none comes in time, it returns the rate limit's error.
func (s *Searcher) ask(ctx context.Context, j *job, c category) ([]gdelt.Article, error) {
	var busy error
	for ctx.Err() == nil {
		// Once a person is erased, their name is sent no more.
		if _, err := s.store.Get(ctx, j.account, j.id); err != nil {
			return nil, err
		}
		articles, err := s.news.Search(ctx, j.name, c.keywords)
		refused, ok := errors.AsType[*inputerror.Error](err)
		if !ok || refused.Kind != inputerror.TooMany {
			return articles, err
		}
		busy = err
		select {
		case <-ctx.Done():
		case <-time.After(refused.Wait):
		}
	}
	return nil, cmp.Or(busy, ctx.Err())
}

// save may fail, and leave the report to its deadline.
func (s *Searcher) save(ctx context.Context, j job) {
	ctx, cancel := context.WithTimeout(ctx, (deadline-searchLimit)/2)
	defer cancel()
	err := s.store.Update(ctx, j.account, j.id, j.report)
	if refused, ok := errors.AsType[*inputerror.Error](err); err != nil && (!ok || refused.Kind != inputerror.NotFound) {
		s.logger.Warn("an adverse-media report could not be saved", "reason", err)
	}
}
