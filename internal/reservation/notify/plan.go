package notify

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/account"
	"latchkey/internal/account/listing"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/portal"
	"latchkey/internal/screening"
	"latchkey/velocity"
)

// Planner turns the records of the decisions and the settings into messages.
type Planner struct {
	Hooks          *Hooks
	Accounts       *account.Directory
	Listings       *listing.Catalog
	Presenter      *reservation.Presenter
	Portal         *portal.Portal
	Screener       *screening.Screener
	Decoder        *codec.Decoder
	DecisionsTopic string
	Now            func() time.Time
}

// news is one thing to tell an account.
type news struct {
	account, kind, subject string
	// id is the same whenever the same record is planned, and differs for any other.
	id string
}

type outbox struct {
	messages []webhook.Message
	err      error
}

func (o *outbox) send(n news, hooks []Hook, body func() any) {
	if len(hooks) == 0 {
		return
	}
	raw, err := codec.JSON(body())
	o.err = errors.Join(o.err, err)
	for _, hook := range hooks {
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q %q", n.account, n.kind, n.id, hook.Key, hook.URL))
		o.messages = append(o.messages, webhook.Message{
			ID: "msg_" + hex.EncodeToString(sum[:16]), Account: n.account, URL: hook.URL, Key: hook.Key, Type: n.kind, Subject: n.subject, Body: raw,
		})
	}
}

// Plan is a [webhook.Options] Plan.
func (p *Planner) Plan(ctx context.Context, records []*kgo.Record) ([]webhook.Message, error) {
	var out outbox
	var all []decided
	for _, r := range records {
		if r.Topic != p.DecisionsTopic {
			p.planSetting(&out, r)
			continue
		}
		// Most accounts have no hooks and no portal, and their decisions are not even decoded.
		owner, _ := kafka.SplitKey(string(r.Key))
		callback := p.Hooks.callback(owner, r)
		if callback == nil && p.Hooks.hooks.Count(owner) == 0 && !p.Portal.Settings.Has(owner) {
			continue
		}
		if d, err := p.Decoder.Decision(ctx, r.Topic, r.Value); errors.Is(err, codec.ErrRegistryDown) {
			return nil, err
		} else if err == nil {
			all = append(all, decided{d, callback})
		}
	}
	if err := p.planDecisions(ctx, &out, all); err != nil {
		return nil, err
	}
	return out.messages, out.err
}

func (p *Planner) planSetting(out *outbox, r *kgo.Record) {
	id := fmt.Sprint(r.Partition, r.Offset)
	if l, ok := p.Listings.Written(r); ok {
		hooks := slices.Concat(p.Hooks.targets(l.UserID, keyListing, l.UpdatedAt), p.Hooks.callback(l.UserID, r))
		out.send(news{l.UserID, "listing.changed", l.ID, id}, hooks, func() any { return l })
	} else if a, ok := p.Accounts.Written(r); ok {
		// A record's timestamp is cut to the millisecond.
		at := r.Timestamp.Add(time.Millisecond)
		for _, told := range []string{a.ID, a.Billing.ParentAccount} {
			out.send(news{told, "account.changed", a.ID, id}, p.Hooks.targets(told, keyAccount, at), func() any { return a })
		}
	}
}

type decided struct {
	*event.Decision
	callback []Hook
}

// catchUp is how long Redis may lack a published decision before it is taken
// to have expired. A Redis that has lost it is rebuilt well within that.
const catchUp = time.Minute

func (p *Planner) planDecisions(ctx context.Context, out *outbox, all []decided) error {
	if len(all) == 0 {
		return nil
	}
	state, err := p.Screener.Current(ctx)
	if err != nil {
		return err
	}
	refs := make([]event.Ref, len(all))
	for i, d := range all {
		refs[i] = d.Subject()
	}
	records, err := state.Read(ctx, refs...)
	if err != nil {
		return err
	}
	for i, d := range all {
		record := records[i]
		if record.IsErased() {
			continue
		}
		if current := record.Current(); (current == nil || current.Revision < d.Revision) && p.Now().Sub(d.DecidedAt) < catchUp {
			return velocity.ErrStateLost
		}
		if changesScreening(record, d.Decision) {
			out.send(news{d.AccountID, "screening.changed", d.ReservationID, d.DecisionID},
				p.Hooks.targets(d.AccountID, keyScreening, d.DecidedAt), func() any { return screeningOf(record, d.Decision) })
		}
		if d.Cause == event.CauseReservation && record.Reservation != nil {
			out.send(news{d.AccountID, "reservation.changed", d.ReservationID, d.DecisionID},
				slices.Concat(p.Hooks.targets(d.AccountID, keyReservation, d.DecidedAt), d.callback), func() any { return p.Presenter.View(record) })
		}
		p.planStep(out, record, d.Decision)
	}
	return p.tend(ctx, all, records)
}
