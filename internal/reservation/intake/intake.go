// Package intake turns payment processors' webhooks into payment events. It
// stores each account's signing secrets, finds the reservation that a notice
// belongs to, and holds a notice until its reservation is known.
package intake

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/processor"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/settings"
	"latchkey/internal/reservation"
)

// Sources lists the processors.
func Sources() []string { return []string{event.SourceStripe, event.SourceAdyen} }

// Intake is safe for concurrent use.
type Intake struct {
	reservations *reservation.Service
	secrets      *settings.Table[string]
	held         *settings.Table[Held]
	sessions     *settings.Table[session]
	now          func() time.Time
	log          *slog.Logger
}

// New adds its tables to a store.
func New(store *settings.Store, reservations *reservation.Service, now func() time.Time, log *slog.Logger) *Intake {
	return &Intake{
		reservations: reservations, now: now, log: log,
		secrets: settings.NewTable[string](store, "processor-secret", nil), held: settings.NewTable[Held](store, "held-notice", nil),
		sessions: settings.NewTable[session](store, "checkout-session", nil),
	}
}

func checkSource(source string) error {
	if !slices.Contains(Sources(), source) {
		return inputerror.NotFound.New("no such processor; there are %s", strings.Join(Sources(), " and "))
	}
	return nil
}

// Connect stores the secret that a processor signs an account's webhooks with.
func (in *Intake) Connect(ctx context.Context, account, source, secret string) error {
	secret = strings.TrimSpace(secret)
	if err := checkSource(source); err != nil {
		return err
	} else if len(secret) > 512 {
		return inputerror.Invalid.New("secret: must be at most 512 bytes")
	} else if err := processor.CheckSecret(source, secret); err != nil {
		return inputerror.Invalid.New("secret: %v", err)
	}
	return in.secrets.Put(ctx, account, source, secret)
}

// Disconnect forgets that secret.
func (in *Intake) Disconnect(ctx context.Context, account, source string) error {
	if err := checkSource(source); err != nil {
		return err
	}
	return in.secrets.Delete(ctx, account, source)
}

// IsConnected reports whether an account has a processor's secret.
func (in *Intake) IsConnected(account, source string) bool {
	_, ok := in.secrets.Get(account, source)
	return ok
}

// Verify returns the notices of a webhook that the processor signed. An account
// that does not exist gets the answer of one without a secret.
func (in *Intake) Verify(account, source string, body []byte, signature string) (notices []processor.Notice, err error) {
	secret, ok := in.secrets.Get(account, source)
	switch {
	case !ok:
		return nil, inputerror.Unauthenticated.New("the signature cannot be checked: this account has no secret for %s", source)
	case source == event.SourceStripe:
		notices, err = processor.Stripe(body, signature, secret, in.now())
	default:
		notices, err = processor.Adyen(body, secret)
	}
	switch {
	case errors.Is(err, processor.ErrSignature):
		return nil, inputerror.Unauthenticated.New("%v", err)
	case err != nil:
		return nil, inputerror.Invalid.New("%v", err)
	case len(notices) > 1000:
		return nil, inputerror.Invalid.New("the batch is over the limit of 1,000 items")
	}
	return notices, nil
}

// Tally says what became of a webhook's notices.
type Tally struct {
	Placed  int `json:"placed"`
	Held    int `json:"held"`
	Dropped int `json:"dropped"`
	// Linked counts Checkout sessions, which only say whose a payment is.
	Linked int `json:"linked,omitempty"`
}

// Receive returns once each notice is on Kafka, as a payment event or held.
// Receiving one again changes nothing.
func (in *Intake) Receive(ctx context.Context, account string, notices []processor.Notice) (tally Tally, err error) {
	for _, n := range notices {
		count, err := in.receive(ctx, account, n, &tally)
		// Sending it again would not help, and would hold up the rest of its batch.
		if refused, ok := errors.AsType[*inputerror.Error](err); ok && refused.Kind != inputerror.TooMany {
			in.warnDropped(account, n, err)
			count = &tally.Dropped
		} else if err != nil {
			return tally, err
		}
		*count++
	}
	return tally, nil
}

// receive returns the count in tally that the notice belongs to.
func (in *Intake) receive(ctx context.Context, account string, n processor.Notice, tally *Tally) (count *int, err error) {
	if n.Checkout != nil {
		return &tally.Linked, in.link(ctx, account, *n.Checkout)
	}
	n.Payment.AccountID = account
	id, err := in.find(ctx, &n)
	if err != nil {
		return nil, err
	} else if id == "" {
		return &tally.Held, in.hold(ctx, n)
	} else if err := in.place(ctx, n, id); err != nil {
		return nil, err
	}
	return &tally.Placed, in.release(ctx, n, id)
}

// warnDropped gives the processor's own id, by which the operator can find the payment there.
func (in *Intake) warnDropped(account string, n processor.Notice, reason error) {
	source, kind, id := n.Payment.EventSource, n.Payment.EventType, n.Payment.EventID
	if n.Checkout != nil {
		source, kind, id = event.SourceStripe, "checkout", n.Checkout.Intent
	}
	in.log.Warn("a processor's notice is dropped", "account", account, "source", source, "type", kind, "event_id", id, "reason", reason)
}
