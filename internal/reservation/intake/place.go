package intake

import (
	"cmp"
	"context"
	"errors"

	"latchkey/event"
	"latchkey/internal/format/processor"
	"latchkey/internal/reservation"
)

// find returns the id of a notice's reservation, or "" if nothing tells it yet.
// What the payment itself says comes before what its Checkout session does.
func (in *Intake) find(ctx context.Context, n *processor.Notice) (string, error) {
	id, err := in.findByPayment(ctx, n)
	if id != "" || err != nil {
		return id, err
	}
	account, session := n.Payment.AccountID, in.sessionOf(n)
	if session.Reservation != "" {
		id, err := in.named(ctx, account, session.Reservation)
		return cmp.Or(id, session.Reservation), err
	}
	for _, reference := range session.References {
		if id, err := in.named(ctx, account, reference); id != "" || err != nil {
			return id, err
		}
	}
	return in.erasedAmong(ctx, account, append([]string{n.Reference}, session.References...))
}

// findByPayment believes an id in the metadata even if its reservation has not
// arrived. A reference is not believed: it may be the code of a reservation with
// another id, or an invoice's number, and a payment that has been placed cannot be moved.
func (in *Intake) findByPayment(ctx context.Context, n *processor.Notice) (string, error) {
	account := n.Payment.AccountID
	if n.Reservation != "" {
		id, err := in.named(ctx, account, n.Reservation)
		return cmp.Or(id, n.Reservation), err
	}
	referred, err := in.named(ctx, account, n.Reference)
	if err != nil || referred != "" && n.Opens {
		return referred, err
	}
	state, err := in.reservations.State(ctx)
	if err != nil {
		return "", err
	}
	earlier, err := state.Payee(ctx, account, n.Payment.EventSource, n.Related)
	return cmp.Or(earlier, referred), err
}

// named returns the id of the booking that has a name as its id or its code, or "".
func (in *Intake) named(ctx context.Context, account, name string) (string, error) {
	if name == "" {
		return "", nil
	}
	return in.reservations.Resolve(ctx, event.Ref{Account: account, Reservation: name})
}

// erasedAmong returns the first reference that is an erased reservation's id, or "".
// A notice for one is placed, and so dropped, rather than held for all to see.
func (in *Intake) erasedAmong(ctx context.Context, account string, references []string) (string, error) {
	for _, reference := range references {
		if reference == "" {
			continue
		}
		state, err := in.reservations.State(ctx)
		if err != nil {
			return "", err
		}
		records, err := state.Read(ctx, event.Ref{Account: account, Reservation: reference})
		if err != nil {
			return "", err
		} else if records[0].IsErased() {
			return reference, nil
		}
	}
	return "", nil
}

// place puts a notice's payment on Kafka. Stripe reports one attempt for both
// its charge and its intent, in different words, so a second report amends the first.
func (in *Intake) place(ctx context.Context, n processor.Notice, id string) error {
	p := withPurpose(n.Payment, in.sessionOf(&n))
	p.ReservationID = id
	receipt, err := in.reservations.Pay(ctx, &p)
	// An amendment has the status info, which a reader of the topic would take for
	// a chargeback or a refund that stands. So one that has failed gets none.
	if err == nil && receipt.Repeat && (n.Opens || p.EventStatus != event.StatusFailure) {
		err = in.reservations.Amend(ctx, &p, func(known *event.Payment) *event.Payment { return processor.Merge(known, &p) })
	}
	if errors.Is(err, reservation.ErrErased) {
		return nil // The processor would only send it again.
	}
	return err
}
