package inbound

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
	"latchkey/internal/format/pms"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
)

// Tally says what became of a webhook.
type Tally struct {
	// Recorded counts the events that are on the input topics, repeats among them.
	Recorded int `json:"recorded"`
	// Ignored counts what is not about a reservation, or is about an erased one.
	Ignored int `json:"ignored"`
	// Pending counts the reservations that will be fetched after the answer.
	Pending int `json:"pending"`
}

// Receive returns without an error once each of a webhook's events is on its
// input topic, or its reservation's id is stored to be fetched. Receiving a
// webhook again changes nothing.
func (r *Receiver) Receive(ctx context.Context, c *Connection, body []byte) (tally Tally, err error) {
	switch hook, unreadable := c.vendor.Read(body, c.credentials); {
	case unreadable != nil:
		err = inputerror.Invalid.New("%v", unreadable)
	case hook.Notices != nil:
		err = r.fetchOrPostpone(ctx, c, hook.Notices, &tally)
	case hook.Documents != nil:
		if hook.Warning != "" {
			r.warnOfSource(c, hook.Warning)
		}
		err = r.record(ctx, c, hook, &tally)
	default:
		tally.Ignored++
	}
	if _, refused := errors.AsType[*inputerror.Error](err); refused {
		r.opts.Logger.Warn("a source's webhook is refused", "account", c.account, "source", c.source.Name, "reason", reasonOf(err))
	}
	return tally, err
}

var quoted = regexp.MustCompile(`"(?:[^"\\]|\\.)*"?`)

// reasonOf words an error for logging. An input error names the field and then shows
// its value, which may be a guest's, and only the sender is told that.
func reasonOf(err error) string {
	reason, _, _ := strings.Cut(err.Error(), ", got ")
	return quoted.ReplaceAllString(reason, "the value")
}

func (r *Receiver) warnOfSource(c *Connection, reason string) {
	r.warnDaily(warning{c.account, c.source.Name, "a source's webhooks could be put to more use", reason})
}

// record maps documents and writes their events. A document that is refused
// does not hold up the others, and the first input error is returned at the end.
func (r *Receiver) record(ctx context.Context, c *Connection, hook pms.Webhook, tally *Tally) (firstRefusal error) {
	reader := mapping.NewReader(c.source, mapping.Options{Warn: func(reason string) { r.warnOfSource(c, reason) }})
	for i, document := range hook.Documents {
		events, unmapped := reader.Read(mapping.Input{Flatten: codec.JSONPayload(document).Flatten, Carrier: hook.Change})
		// One of a document's events may be refused, and not the others.
		err := r.writeAll(ctx, c.account, events, tally)
		if err == nil && unmapped != nil {
			err = inputerror.Invalid.New("%v", unmapped)
		} else if len(events) == 0 {
			tally.Ignored++
		}
		refused, ok := errors.AsType[*inputerror.Error](err)
		if err != nil && !ok {
			return err
		} else if ok && len(hook.Documents) > 1 {
			err = refused.Kind.New("item %d: %v", i+1, refused)
		}
		firstRefusal = cmp.Or(firstRefusal, err)
	}
	return firstRefusal
}

func (r *Receiver) writeAll(ctx context.Context, account string, events []event.Event, tally *Tally) error {
	for _, e := range events {
		switch err := r.write(ctx, account, e); {
		case errors.Is(err, reservation.ErrErased):
			tally.Ignored++
		case err != nil:
			return err
		default:
			tally.Recorded++
		}
	}
	return nil
}

// write gives an event the route's account, whatever the payload or the mapping says.
func (r *Receiver) write(ctx context.Context, account string, e event.Event) (err error) {
	switch e := e.(type) {
	case *event.Reservation:
		e.AccountID = account
		_, err = r.opts.Reservations.Create(ctx, e)
	case *event.Payment:
		e.AccountID = account
		_, err = r.opts.Reservations.Pay(ctx, e)
	default:
		err = inputerror.Invalid.New("a webhook may give only reservations and payments")
	}
	return err
}
