// Package erasure finds the data that an account holds on one person, by e-mail
// address, and exports or erases that data. The address is never stored or
// logged.
package erasure

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"latchkey/event"
	"latchkey/internal/account/lists"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/settings"
	"latchkey/internal/lookup"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/idcheck/vault"
	"latchkey/internal/reservation/intake"
	"latchkey/velocity"
)

const (
	// patience bounds each wait for the consumer. An erasure has two, within one request.
	patience = 10 * time.Second
	// pageSize is how many records are in memory at once.
	pageSize = 250

	emailKind = velocity.Kind(lists.Email)
)

// Options configure an [Office].
type Options struct {
	// Reservations gives the state, the Kafka client and the clock.
	Reservations *reservation.Service
	// Settle returns once the consumer has committed all that the input topics hold now.
	Settle  func(context.Context) error
	Lists   *lists.Keeper
	Intake  *intake.Intake
	Reports *lookup.Store
	Images  *vault.Vault
	Logger  *slog.Logger
}

// Office answers a person's requests. It is safe for concurrent use.
type Office struct {
	opts    Options
	store   *settings.Store
	records *settings.Table[Record]
	last    sync.Map // by account, the time of its latest erasure
}

// New adds its table to a store.
func New(store *settings.Store, opts Options) *Office {
	o := &Office{opts: opts, store: store, records: settings.NewTable[Record](store, "erasure", nil)}
	o.records.Watch(o.noteRecord)
	return o
}

// person is where to look for what is held under an address.
type person struct {
	account, email string
	state          *velocity.State
	current        func(context.Context) (*velocity.State, error)
	ids            []string // of reservations, the last booked first
	mentions       *lists.Mentions
	held           []intake.Held
}

// find covers all that was on Kafka when it was called.
func (o *Office) find(ctx context.Context, account, email string) (*person, error) {
	email = strings.TrimSpace(email)
	address := velocity.Canonical(emailKind, email, "")
	var check inputerror.Check
	check.That(email != "", "email", "is required")
	check.Text("email", email, 512)
	if check.That(address != "", "email", "must be an e-mail address, like ada@example.com"); check.Err != nil {
		return nil, check.Err
	}
	if err := o.settle(ctx); errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("the consumer has not caught up with Kafka in %v, so a reservation could be missed; nothing was done", patience)
	} else if err != nil {
		return nil, err
	}
	// Another instance may just have listed them, or held a notice.
	if err := o.store.Refresh(ctx); err != nil {
		return nil, err
	}
	p := &person{account: account, email: email, current: o.opts.Reservations.State, mentions: o.opts.Lists.Mentions(account, email)}
	p.held = slices.DeleteFunc(o.opts.Intake.Held(account), func(h intake.Held) bool {
		return velocity.Canonical(emailKind, h.Payment.BillingEmail, "") != address
	})
	var err error
	if p.state, err = p.current(ctx); err == nil {
		p.ids, err = p.state.Under(ctx, account, emailKind, email, 0)
	}
	return p, err
}

func (o *Office) settle(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err := o.opts.Settle(ctx)
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// walk visits each record with its events, and gathers the list entries for them.
func (p *person) walk(ctx context.Context, visit func(*velocity.Record, []event.Event) error) error {
	for ids := range slices.Chunk(p.ids, pageSize) {
		refs := make([]event.Ref, len(ids))
		for i, id := range ids {
			refs[i] = event.Ref{Account: p.account, Reservation: id}
		}
		records, err := p.state.Read(ctx, refs...)
		if err != nil {
			return err
		}
		// A member of an identifier's set may outlast its reservation's history by a day.
		for _, record := range slices.DeleteFunc(records, (*velocity.Record).IsEmpty) {
			events, err := record.Events()
			if err != nil {
				return err
			}
			for _, e := range events {
				p.mentions.Add(e)
			}
			if err := visit(record, events); err != nil {
				return err
			}
		}
	}
	// A Redis that was emptied meanwhile would have looked like one that holds nothing of them.
	now, err := p.current(ctx)
	if err == nil && now.Generation() != p.state.Generation() {
		return velocity.ErrRebuilding
	}
	return err
}
