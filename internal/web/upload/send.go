package upload

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/offline/replay"
	"latchkey/velocity"
)

const (
	// Each chunk reaches all partitions before the next is sent, so that the consumer finds few events late.
	chunkSize   = 500
	sendTimeout = 30 * time.Second
	// settleTimeout bounds the wait for earlier events to be screened. Past it, one of
	// them may be sent again, and the consumer drops it if the same file brought it.
	settleTimeout = 20 * time.Second
	// maxEncoded bounds the memory for a file's events, which Avro's blocks or a mapping may blow up.
	maxEncoded = 2 * MaxUnpacked
)

// batch is a file's events, all in the upload's account.
type batch struct {
	history replay.History
	rows    []int // the row of each event, in the file's order
	sieve   sieve
}

// work sends nothing unless the whole file can be read.
func (r *run) work(ctx context.Context) error {
	b, err := r.read(ctx)
	if err != nil {
		return err
	}
	settling, cancel := context.WithTimeout(ctx, settleTimeout)
	_ = r.opts.Settle(settling) // See settleTimeout.
	cancel()
	state, err := r.opts.State(ctx)
	if err != nil {
		return err
	} else if err := r.lookUp(ctx, state, &b.sieve); err != nil {
		return err
	}
	wasKnown, err := r.remember(ctx, r.upload.Account, b.sieve.digest)
	if err != nil {
		return err
	}
	r.update(func(p *Progress) {
		p.Stage, p.IsNewFile = Sending, p.IsNewFile || b.sieve.isNewFile && !wasKnown
		b.sieve.isNewFile = p.IsNewFile
	})
	// From here on the file no longer looks new, so a run that takes over must find that stored.
	if err := r.report(ctx); err != nil {
		return err
	}
	return r.send(ctx, state, b)
}

func (r *run) read(ctx context.Context) (*batch, error) {
	content, err := r.content(ctx, r.upload)
	if err != nil {
		return nil, err
	}
	preview, opts, err := r.inspect(ctx, r.upload, content)
	if err != nil {
		return nil, err
	} else if preview.Broken != "" {
		return nil, inputerror.Invalid.New("%s", preview.Broken)
	}
	b := &batch{history: replay.History{Now: r.opts.Now()}, sieve: sieve{known: map[string]*known{}, passed: map[velocity.Identity]bool{}}}
	digest, size := sha256.New(), 0
	for row, err := range eventfile.Read(bytes.NewReader(content), opts) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			return nil, inputerror.Invalid.New("%v", err)
		}
		var encoded []byte
		if row.Err == nil {
			moveTo(r.upload.Account, row.Event)
			encoded, row.Err = codec.EventJSON(row.Event)
		}
		if row.Err != nil {
			r.update(func(p *Progress) { p.refuse(row.Number, row.Err) })
			continue
		} else if size += len(encoded); size > maxEncoded {
			return nil, inputerror.TooLarge.New("the file's events come to over %d MiB. Split it, or use latchkey import", maxEncoded>>20)
		}
		digest.Write(encoded)
		b.add(row)
	}
	b.sieve.digest = hex.EncodeToString(digest.Sum(nil)[:6])
	r.update(func(p *Progress) { p.Events, p.Foreign = b.history.Len(), preview.Foreign })
	return b, nil
}

func moveTo(account string, e event.Event) {
	switch e := e.(type) {
	case *event.Reservation:
		e.AccountID = account
	case *event.Payment:
		e.AccountID = account
	}
}

func (b *batch) add(row eventfile.Row) {
	b.history.Add(row.Event, time.Time{})
	b.rows = append(b.rows, row.Number)
	id := row.Event.Subject().Reservation
	if b.sieve.known[id] == nil {
		b.sieve.known[id] = &known{}
	}
	if codec.KindOf(row.Event) == codec.Reservation {
		b.sieve.known[id].rows++
	}
}

// lookUp tells the sieve what the account has of the file's reservations.
func (r *run) lookUp(ctx context.Context, state *velocity.State, s *sieve) error {
	s.isNewFile = true
	for ids := range slices.Chunk(slices.Collect(maps.Keys(s.known)), chunkSize) {
		refs := make([]event.Ref, len(ids))
		for i, id := range ids {
			refs[i] = event.Ref{Account: r.upload.Account, Reservation: id}
		}
		records, err := state.Read(ctx, refs...)
		if err != nil {
			return err
		}
		for _, record := range records {
			events, err := record.Events()
			if err != nil {
				return err
			}
			var last string
			for _, d := range record.Decisions {
				if d.Cause == event.CauseReservation {
					last = d.EventID
				}
			}
			k := s.known[record.Ref.Reservation]
			k.erased = record.IsErased()
			if s.learn(k, events, last) {
				s.isNewFile = false
			}
		}
	}
	return nil
}

func (r *run) send(ctx context.Context, state *velocity.State, b *batch) error {
	var chunk []*kgo.Record
	for arrival := range b.history.AsGiven() {
		e := arrival.Event
		v := b.sieve.judge(e)
		// A payment event counts once, whichever reservation it names.
		if p, ok := e.(*event.Payment); ok && v == isNew {
			if claimant, err := state.Claimant(ctx, p); err != nil {
				return err
			} else if claimant != "" && claimant != p.ReservationID {
				v = isRepeat
			}
		}
		r.update(func(p *Progress) {
			switch v {
			case isRepeat:
				p.Repeats++
			case isErased:
				p.Erased++
			case isNew:
				record, err := r.opts.Topics.Record(e, b.sieve.stamp(e, r.opts.Now()))
				if err == nil {
					chunk = append(chunk, record)
					return
				}
				p.refuse(b.rows[arrival.Origin.Offset], err)
			}
			p.Handled++
		})
		if len(chunk) == chunkSize {
			if err := r.flush(ctx, chunk); err != nil {
				return err
			}
			chunk = nil
		}
	}
	return r.flush(ctx, chunk)
}

func (r *run) flush(ctx context.Context, chunk []*kgo.Record) error {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	if err := kafka.Append(ctx, r.opts.Client, chunk...); err != nil {
		return err
	}
	topics := r.opts.Topics.Inputs()
	r.update(func(p *Progress) {
		for _, record := range chunk {
			p.noteSent(slices.Index(topics, record.Topic), record)
		}
		p.Handled += len(chunk)
	})
	return nil
}
