package intake

import (
	"context"
	"maps"
	"time"

	"latchkey/event"
	"latchkey/internal/format/processor"
	"latchkey/internal/infra/inputerror"
)

// A session is needed until its first charge is placed, after which the charge
// leads to the reservation. A bank debit may take two weeks to give one.
const (
	sessionWait = 30 * 24 * time.Hour
	sessionRoom = 50_000
)

// session is a Checkout session as it is stored, under its intent's id.
type session struct {
	processor.Checkout
	Account   string    `json:"account"`
	ExpiresAt time.Time `json:"expires_at"`
}

// link keeps a session for the notices that are to come, and places those that were waiting for it.
func (in *Intake) link(ctx context.Context, account string, c processor.Checkout) error {
	if _, known := in.sessions.Get(account, c.Intent); !known && in.sessions.Count(account) >= sessionRoom {
		return inputerror.Invalid.New("the account has reached the limit of %d Checkout sessions in %d days", sessionRoom, sessionWait/(24*time.Hour))
	}
	if err := in.sessions.Put(ctx, account, c.Intent, session{c, account, in.now().UTC().Add(sessionWait)}); err != nil {
		return err
	}
	for _, h := range in.heldWith(account, event.SourceStripe, []string{c.Intent}) {
		if err := in.look(ctx, h); err != nil {
			return err
		}
	}
	return nil
}

// sessionOf returns an empty one for a notice that no known session led to.
func (in *Intake) sessionOf(n *processor.Notice) processor.Checkout {
	for _, id := range n.Related {
		if s, ok := in.sessions.Get(n.Payment.AccountID, id); ok && n.Payment.EventSource == event.SourceStripe {
			return s.Checkout
		}
	}
	return processor.Checkout{}
}

// withPurpose gives a payment its session's purpose, unless it has its own.
// One of no amount, such as a card's set-up, takes none.
func withPurpose(p event.Payment, c processor.Checkout) event.Payment {
	if c.Purpose != "" && p.Amount > 0 {
		own := p.Attributes
		p.Attributes = event.Attributes{"purpose": event.Attr(c.Purpose)}
		maps.Copy(p.Attributes, own)
	}
	return p
}

func (in *Intake) forgetOldSessions(ctx context.Context) error {
	now, expired := in.now(), map[string][]string{}
	for _, s := range in.sessions.Where(func(s session) bool { return !now.Before(s.ExpiresAt) }) {
		expired[s.Account] = append(expired[s.Account], s.Intent)
	}
	for account, ids := range expired {
		if err := in.sessions.Write(ctx, account, ids, nil); err != nil {
			return err
		}
	}
	return nil
}
