package rest

import (
	"cmp"
	"net/http"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/velocity"
)

type queuedReply struct {
	Queued  string `json:"queued"`
	Warning string `json:"warning,omitempty"`
}

type createdReply struct {
	reservation.View
	Warning string `json:"warning,omitempty"`
}

// decided answers once a write has its decision. If that takes too long, the
// write still stands, and the answer is 202.
func decided[T any](r *request, receipt reservation.Receipt, view func(*velocity.Record) T) error {
	record := r.Desk.Await(r.ctx, receipt)
	if record == nil {
		return r.JSON(http.StatusAccepted, queuedReply{receipt.Event.Subject().Reservation, receipt.Warning()})
	}
	return reply(r, view(record), nil)
}

// event reads the body as Kafka's JSON is read, with the key's account and the
// given fields in place of its own.
func (r *request) event(kind codec.Kind, fields map[string]string) (event.Event, error) {
	body, err := r.body()
	if err = cmp.Or(r.check.Err, err); err != nil {
		return nil, err
	}
	fields["account_id"] = r.caller.AccountID
	e, err := codec.ParseJSON(kind, body, fields)
	if err != nil {
		return nil, inputerror.Invalid.New("%v", err)
	}
	return e, nil
}

// CreateReservation answers POST /reservations.
func CreateReservation(r *request) error {
	sync, skipPortal, callback := r.flag("sync"), r.skipPortal(), r.callback()
	e, err := r.event(codec.Reservation, map[string]string{})
	if err != nil {
		return err
	}
	receipt, err := r.Desk.Create(r.ctx, skipPortal(e.(*event.Reservation)), callback...)
	if err != nil {
		return err
	} else if !sync {
		return reply(r, queuedReply{e.Subject().Reservation, receipt.Warning()}, nil)
	}
	return decided(r, receipt, func(record *velocity.Record) createdReply {
		return createdReply{r.settledView(record), receipt.Warning()}
	})
}

// UpdateReservation answers PUT /reservations/:id.
func UpdateReservation(r *request) error {
	sync, skipPortal, callback := r.flag("sync"), r.skipPortal(), r.callback()
	body, err := r.body()
	if err != nil {
		return err
	}
	record, err := r.record()
	if err != nil {
		return err
	}
	receipt, err := r.Desk.Update(r.ctx, record.Ref, func(current *event.Reservation) (*event.Reservation, error) {
		edited, err := codec.Patch(current, body)
		if err != nil {
			return nil, inputerror.Invalid.New("%v", err)
		}
		r.Presenter.Unfill(current, edited)
		return skipPortal(edited), nil
	}, callback...)
	if err != nil {
		return err
	} else if sync {
		return decided(r, receipt, r.settledView)
	}
	if record, err = r.Desk.Find(r.ctx, reservation.Name{Ref: record.Ref}); err != nil {
		return err
	}
	return reply(r, r.present(record), nil)
}

// AddPayment answers POST /reservations/:id/payment-event.
func AddPayment(r *request) error {
	sync, name := r.flag("sync"), r.reservationName()
	r.check.That(name.Reservation != "", "id", "is required")
	if name.IsCode {
		record, err := r.record()
		if err != nil {
			return err
		}
		name.Ref = record.Ref
	} else if id, err := r.Desk.Resolve(r.ctx, name.Ref); err != nil {
		return err
	} else if id != "" {
		// A code without pms would else start a reservation that nobody looks at.
		name.Reservation = id
	}
	e, err := r.event(codec.Payment, map[string]string{"reservation_id": name.Reservation})
	if err != nil {
		return err
	}
	receipt, err := r.Desk.Pay(r.ctx, e.(*event.Payment))
	if err != nil {
		return err
	}
	answer := messageReply{"Payment event recorded"}
	switch owner := receipt.Event.Subject(); {
	case owner != name.Ref:
		answer.Message = "Nothing recorded: this event is a repeat of one on the reservation " + owner.Reservation
	case receipt.Repeat:
		answer.Message = "Payment event already recorded"
	case receipt.Before.Reservation == nil:
		answer.Message += "; its reservation has not arrived yet"
	}
	if !sync {
		return reply(r, answer, nil)
	}
	return decided(r, receipt, func(*velocity.Record) messageReply { return answer })
}

type reviewBody struct {
	Supervised event.Outcome `json:"supervised"`
	Fraud      bool          `json:"fraud"`
	Notes      string        `json:"notes"`
	Note       string        `json:"note"`
}

func (r *request) review(body reviewBody) (reservation.Receipt, error) {
	record, err := r.record()
	if err != nil {
		return reservation.Receipt{}, err
	}
	return r.Desk.Review(r.ctx, record, event.ReviewEvent{
		Verdict: body.Supervised, Fraud: body.Fraud, Note: cmp.Or(body.Notes, body.Note), Author: r.caller.ID,
	})
}

// Review answers POST /reservations/:id/status.
func Review(r *request) error {
	body, err := decode[reviewBody](r)
	if err != nil {
		return err
	}
	receipt, err := r.review(body)
	if err != nil {
		return err
	}
	return decided(r, receipt, reservation.StatusOf)
}

// AddNote answers POST /reservations/:id/notes.
func AddNote(r *request) error {
	body, err := decode[reviewBody](r)
	if err != nil {
		return err
	}
	r.check.That(body.Note+body.Notes != "", "note", "is required")
	receipt, err := r.review(reviewBody{Notes: body.Notes, Note: body.Note})
	if err != nil {
		return err
	}
	return reply(r, reservation.NoteOf(receipt.Event.(*event.ReviewEvent)), nil)
}
