package intake

import (
	"context"
	"errors"
	"slices"

	"latchkey/event"
	"latchkey/internal/processor"
	"latchkey/internal/reservation"
)

// find returns the id of a notice's reservation, or "" if nothing tells it yet.
//
// Metadata is believed even if its reservation has not arrived. A merchant
// reference may be an invoice's number, so one that names no reservation is
// believed last, and only of an attempt to pay.
func (in *Intake) find(ctx context.Context, n *processor.Notice) (string, error) {
	account := n.Payment.AccountID
	named := func(name string) func() (string, error) {
		return func() (string, error) { return in.resolve(ctx, account, name) }
	}
	given := func(name string) func() (string, error) { return func() (string, error) { return name, nil } }
	earlier := func() (string, error) {
		state, err := in.desk.State(ctx)
		if err != nil {
			return "", err
		}
		return state.Payee(ctx, account, n.Payment.EventSource, n.Related)
	}
	ways := []func() (string, error){named(n.Reservation), given(n.Reservation), earlier, named(n.Reference)}
	if n.Opens {
		ways = append(ways[:2], named(n.Reference), earlier, given(n.Reference))
	}
	for _, way := range ways {
		if id, err := way(); id != "" || err != nil {
			return id, err
		}
	}
	return "", nil
}

// resolve takes a name for an id, and else for a confirmation code.
func (in *Intake) resolve(ctx context.Context, account, name string) (id string, err error) {
	if name == "" {
		return "", nil
	}
	for _, isCode := range []bool{false, true} {
		switch file, err := in.desk.Find(ctx, reservation.Name{Ref: event.Ref{Account: account, Reservation: name}, IsCode: isCode}); {
		case errors.Is(err, reservation.ErrUnknown):
		case err != nil:
			return "", err
		case file.Reservation != nil:
			return file.Ref.Reservation, nil
		default:
			id = name // known from payments alone, unless a booking has it as its code
		}
	}
	return id, nil
}

// place puts a notice's payment on the log. Of two reports of one attempt the
// first counts, and Stripe's intents leave the card out; what the second adds
// then follows as an info event, which is neither a success nor a failure.
func (in *Intake) place(ctx context.Context, n processor.Notice, id string) error {
	p := n.Payment
	p.ReservationID = id
	receipt, err := in.desk.Pay(ctx, &p)
	if err != nil || !receipt.Repeat || !n.Opens {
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
