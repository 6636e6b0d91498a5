package webhook

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

const (
	// cursorInterval spaces the cursors of batches that had nothing to deliver.
	// The embedded broker never compacts, so it keeps every one.
	cursorInterval = 5 * time.Second
	// idleRest follows a small batch with nothing to deliver, so that a busy
	// source is read in a few fetches a second and not in one a transaction.
	idleRest = 25 * time.Millisecond
	// maxRecordBytes leaves room for a result under Kafka's default limit.
	maxRecordBytes = 900_000
)

// planner turns source records into pending deliveries.
type planner struct {
	*courier
	*progress
	trouble trouble
	moved   bool // the cursor is ahead of the one on the topic
	saved   time.Time
}

// run follows the sources until ctx ends or the appender fails.
func (p *planner) run(ctx context.Context) error {
	sources, err := openTail(p.opts, p.tuning.kafka...)
	if err != nil {
		return err
	}
	defer sources.close()
	defer p.saveCursor()
	followed := map[string]int{}
	var discovered time.Time
	for ctx.Err() == nil {
		if time.Since(discovered) >= p.tuning.discovery {
			if err := sources.discover(ctx, p.opts.Sources, p.cursor, followed); err != nil {
				p.trouble.report(ctx, err)
			} else {
				discovered = time.Now()
			}
		}
		records, err := sources.poll(ctx, time.Second)
		if err := p.step(ctx, records); err != nil {
			return err
		}
		if err != nil {
			p.trouble.report(ctx, err)
			sleep(ctx, idleRest)
		}
	}
	return nil
}

// step is the order of writes that the package's comment argues from.
func (p *planner) step(ctx context.Context, records []*kgo.Record) error {
	messages, err := p.plan(ctx, records)
	if err != nil {
		return err
	}
	jobs, pending := p.admit(messages)
	if err := p.appender.write(ctx, pending); err != nil {
		return err
	}
	for _, j := range jobs {
		p.schedule(j)
	}
	for _, record := range records {
		p.cursor.pass(record)
		p.moved = true
	}
	if len(pending) > 0 || time.Since(p.saved) >= cursorInterval {
		p.saveCursor()
	}
	if len(pending) == 0 && len(records) < maxBatch/10 {
		sleep(ctx, idleRest)
	}
	return nil
}

// plan fails only when ctx ends.
func (p *planner) plan(ctx context.Context, records []*kgo.Record) ([]Message, error) {
	oldest := p.opts.Now().Add(-Retention)
	recent := slices.DeleteFunc(slices.Clone(records), func(r *kgo.Record) bool { return r.Timestamp.Before(oldest) })
	if len(recent) == 0 {
		return nil, nil
	}
	for wait := 20 * time.Millisecond; ctx.Err() == nil; wait = min(2*wait, time.Second) {
		messages, err := p.opts.Plan(ctx, recent)
		if err == nil {
			return messages, nil
		}
		if wait == time.Second { // A shorter wait, as for a setting on its way, is no trouble.
			p.trouble.report(ctx, fmt.Errorf("planning: %w", err))
		}
		sleep(ctx, wait)
	}
	return nil, ctx.Err()
}

// admit returns a record for each message that is new, and a job for each of
// those that can be sent. The others are failed from the start, so that they
// show in the [Log] and stop nothing.
func (p *planner) admit(messages []Message) (jobs []*job, records []*kgo.Record) {
	now := p.opts.now()
	for _, m := range messages {
		if p.known.has(m.ID) {
			continue
		}
		p.known.add(m.ID)
		p.serial++
		e := newEntry(m, p.serial, now)
		record := e.record()
		if j, err := p.accept(e, len(record.Value)); err == nil {
			jobs = append(jobs, j)
		} else {
			e.end(Failed, err.Error())
			e.Account, e.Key, e.Subject = clip(e.Account), clip(e.Key), clip(e.Subject)
			record = e.record()
		}
		records = append(records, record)
	}
	return jobs, records
}

func (p *planner) accept(e *entry, size int) (*job, error) {
	if err := CheckURL(e.URL); err != nil && e.Key != KeyMail {
		return nil, fmt.Errorf("not sent: the URL %w", err)
	} else if size > maxRecordBytes {
		return nil, fmt.Errorf("not sent: the message takes %d bytes to store, and the limit is %d", size, maxRecordBytes)
	}
	j, err := p.queue.place(e)
	if err != nil {
		p.queue.release(j)
		return nil, err
	}
	return j, nil
}

// clip keeps a field that came from outside from making even a failure too large to store.
func clip(text string) string { return text[:min(len(text), 16<<10)] }

func (p *planner) saveCursor() {
	if p.moved {
		p.appender.post(p.cursor.record())
		p.moved, p.saved = false, time.Now()
	}
}
