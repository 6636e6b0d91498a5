package erasure

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/kafka"
)

const (
	// writeLimit bounds an erasure's writes, which go on if the caller hangs up.
	writeLimit = 20 * time.Second
	batchSize  = 2000
)

// Request asks for one person's erasure.
type Request struct {
	Account, Email string
	// Author is the id of the key, or whatever else names who asked.
	Author string
	// Expect, unless it is nil, is how many reservations there must be.
	Expect *int
}

// Result is what an erasure took.
type Result struct {
	// ID is its record's. It is empty if there was nothing to erase.
	ID string `json:"id,omitempty"`
	Preview
	// Done is false while the consumer has yet to act on it, which it will unasked.
	Done bool `json:"done"`
}

// Erase removes a person from an account. After an error, calling it again does the rest.
func (o *Office) Erase(ctx context.Context, r Request) (Result, error) {
	if r.Expect != nil && *r.Expect < 0 {
		return Result{}, inputerror.Invalid.New("expect: must not be negative, got %d", *r.Expect)
	}
	p, err := o.find(ctx, r.Account, r.Email)
	if err != nil {
		return Result{}, err
	}
	preview, err := o.survey(ctx, p)
	switch preview.Latest = nil; {
	case err != nil:
		return Result{}, err
	case r.Expect != nil && *r.Expect != preview.Reservations:
		return Result{}, inputerror.Conflict.New("expect: the number of reservations is now %d, not %d; nothing was erased", preview.Reservations, *r.Expect)
	case preview.IsZero():
		return Result{Done: true}, nil
	}
	record := Record{
		ID: "era_" + strings.ToLower(rand.Text()[:20]), Author: r.Author, Tally: preview.Tally,
		CreatedAt: o.opts.Reservations.Now().UTC().Truncate(time.Microsecond),
	}
	if err := o.write(ctx, p, record); err != nil {
		return Result{}, fmt.Errorf("the erasure may be partly done, and asking again does the rest: %w", err)
	}
	o.opts.Logger.Info("erasing a person", "account", r.Account, "id", record.ID, "reservations", record.Reservations)
	done := o.settle(ctx) == nil
	// An image may have arrived while the erasure was being written.
	if err := o.opts.Images.Forget(ctx, p.account, p.ids); err != nil {
		o.opts.Logger.Warn("an ID image that arrived during an erasure may stay until it expires", "id", record.ID, "reason", err)
	}
	return Result{ID: record.ID, Preview: preview, Done: done}, nil
}

// write begins with the record, so that nothing is ever erased without one. It
// ends with the reservations, as only they lead to the other identifiers' entries.
func (o *Office) write(ctx context.Context, p *person, record Record) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeLimit)
	defer cancel()
	if err := o.records.Put(ctx, p.account, record.ID, record); err != nil {
		return err
	} else if err := p.mentions.Forget(ctx); err != nil {
		return err
	} else if err := o.opts.Intake.Drop(ctx, p.account, p.held); err != nil {
		return err
	} else if err := o.opts.Reports.Forget(ctx, p.account, p.email); err != nil {
		return err
	} else if err := o.opts.Images.Forget(ctx, p.account, p.ids); err != nil {
		return err
	}
	reservations, sent := o.opts.Reservations, 0
	for ids := range slices.Chunk(p.ids, batchSize) {
		batch := make([]*kgo.Record, len(ids))
		for i, id := range ids {
			sent++
			e := &event.ReviewEvent{
				AccountID: p.account, ReservationID: id, EventID: fmt.Sprint(record.ID, "_", sent),
				Timestamp: record.CreatedAt, Erase: true, Author: record.Author,
			}
			value, err := codec.EventJSON(e)
			if err != nil {
				return err
			}
			batch[i] = &kgo.Record{Topic: reservations.Topics.Reviews, Key: kafka.Key(e.Subject()), Value: value, Timestamp: reservations.Now()}
		}
		if err := kafka.Append(ctx, reservations.Client, batch...); err != nil {
			return err
		}
	}
	record.Complete = true
	return o.records.Put(ctx, p.account, record.ID, record)
}
