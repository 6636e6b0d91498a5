package intake

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"latchkey/event"
	"latchkey/internal/processor"
	"latchkey/internal/reservation"
)

// find returns the id of a notice's reservation, or "" if nothing tells it yet.
//
// An id in the metadata is believed even if its reservation has not arrived. A
// reference is not: it may be the code of a reservation with another id, or an
// invoice's number, and a payment that has been placed cannot be moved.
func (in *Intake) find(ctx context.Context, n *processor.Notice) (string, error) {
	account := n.Payment.AccountID
	named := func(name string) (string, error) {
		if name == "" {
			return "", nil
		}
		return in.desk.Resolve(ctx, event.Ref{Account: account, Reservation: name})
	}
	if n.Reservation != "" {
		id, err := named(n.Reservation)
		return cmp.Or(id, n.Reservation), err
	}
	referred, err := named(n.Reference)
	if err != nil || referred != "" && n.Opens {
		return referred, err
	}
	state, err := in.desk.State(ctx)
	if err != nil {
		return "", err
	}
	earlier, err := state.Payee(ctx, account, n.Payment.EventSource, n.Related)
	if id := cmp.Or(earlier, referred); err != nil || id != "" || n.Reference == "" {
		return id, err
	}
	// One for an erased reservation is placed, and so dropped, rather than held for all to see.
	files, err := state.Files(ctx, event.Ref{Account: account, Reservation: n.Reference})
	if err != nil || !files[0].IsErased() {
		return "", err
	}
	return n.Reference, nil
}

// place puts a notice's payment on the log. Of two reports of one attempt the
// first counts, and Stripe's intents leave the card out; what the second adds
// then follows as an info event, which is neither a success nor a failure.
func (in *Intake) place(ctx context.Context, n processor.Notice, id string) error {
	p := n.Payment
	p.ReservationID = id
	receipt, err := in.desk.Pay(ctx, &p)
	if errors.Is(err, reservation.ErrErased) {
		return nil // The processor would only send it again.
	} else if err != nil || !receipt.Repeat || !n.Opens {
		return err
	}
	i := slices.IndexFunc(receipt.Before.Payments, func(first *event.Payment) bool {
		return first.EventSource == p.EventSource && first.EventID == p.EventID && first.EventType == p.EventType && first.EventStatus == p.EventStatus
	})
	first := receipt.Before.Payments[i]
	addsCard := first.CardFingerprint+first.CardLast4 == "" && p.CardFingerprint+p.CardLast4 != ""
	if p.ProcessorStatusCode == first.ProcessorStatusCode {
		p.ProcessorStatusCode = ""
	}
	if addsRisk := p.ProcessorStatusCode == "highest_risk_level" || p.ProcessorStatusCode == "elevated_risk_level"; !addsCard && !addsRisk {
		return nil
	}
	p.EventStatus = event.StatusInfo
	_, err = in.desk.Pay(ctx, &p)
	return err
}
