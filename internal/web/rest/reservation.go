package rest

import (
	"cmp"
	"strings"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/internal/web/httpjson"
	"latchkey/velocity"
)

// reservationName reads the path as a confirmation code if a PMS is named. The
// PMS's own id, which usepmsid asks for, is the reservation's id.
func (r *request) reservationName() reservation.Name {
	isCode, isPMSID := r.pms() != "", r.flag("usepmsid")
	return reservation.Name{Ref: event.Ref{Account: r.caller.AccountID, Reservation: Param(r, "id")}, IsCode: isCode && !isPMSID}
}

// record returns that of the reservation in the path, once the query has been read.
func (r *request) record() (*velocity.Record, error) {
	name := r.reservationName()
	if r.check.Err != nil {
		return nil, r.check.Err
	}
	return r.Desk.Find(r.ctx, name)
}

// show answers with one view of the reservation in the path.
func show[T any](r *request, view func(*velocity.Record) T) error {
	record, err := r.record()
	if err != nil {
		return err
	}
	return reply(r, view(record), nil)
}

func (r *request) view() (reservation.View, error) {
	record, err := r.record()
	if err != nil {
		return reservation.View{}, err
	} else if record.Reservation == nil {
		return reservation.View{}, inputerror.NotFound.New("no such reservation; only payments have named it so far")
	}
	return r.present(record), nil
}

// GetReservation answers GET /reservations/:id.
func GetReservation(r *request) error {
	v, err := r.view()
	return reply(r, v, err)
}

// GetStay answers GET /reservations/:id/stay.
func GetStay(r *request) error {
	// A token is for an id, and the same text may be another reservation's code.
	r.check.That(r.QueryParam("pms") == "", "pms", "this route takes only an id")
	v, err := r.view()
	return reply(r, v.Stay, err)
}

// GetSummary answers GET /reservations/:id/summary.
func GetSummary(r *request) error { return show(r, r.Presenter.Summary) }

// GetStatus answers GET /reservations/:id/status.
func GetStatus(r *request) error { return show(r, reservation.StatusOf) }

// ListNotes answers GET /reservations/:id/notes.
func ListNotes(r *request) error { return show(r, reservation.Notes) }

// GetPayments answers GET /reservations/:id/payments.
func GetPayments(r *request) error { return show(r, reservation.PaymentsOf) }

// ListDecisions answers GET /reservations/:id/decisions.
func ListDecisions(r *request) error {
	return show(r, func(record *velocity.Record) []*event.Decision {
		return append([]*event.Decision{}, record.Decisions...)
	})
}

// ListReservations answers GET /reservations.
func ListReservations(r *request) error {
	p := emptyPage[reservation.View](r)
	r.onlyParams("from", "size", "screening", "needs_verdict", "outcome", "supervised", "status", "listing_id",
		"created_from", "created_to", "check_in_from", "check_in_to")
	status := r.word("screening", reservation.Verified, reservation.InReview, reservation.Pending)
	q := velocity.Search{
		From: p.From, Size: p.Size, Open: status == reservation.InReview, Cleared: status == reservation.Verified,
		Pending: status == reservation.Pending, Waiting: r.flag("needs_verdict"),
		BookedFrom: r.moment("created_from", false), BookedTo: r.moment("created_to", true),
		CheckInFrom: r.day("check_in_from"), CheckInTo: r.day("check_in_to"),
		Status:     strings.Replace(r.word("status", event.StatusConfirmed, event.StatusCanceled, "CANCELLED", event.StatusInquiry), "LL", "L", 1),
		Outcome:    event.Outcome(r.word("outcome", httpjson.Texts(event.Approve, event.Review, event.Flag, event.Decline)...)),
		Supervised: event.Outcome(r.word("supervised", httpjson.Texts(event.Approve, event.Decline)...)),
	}
	if id := r.QueryParam("listing_id"); id != "" {
		stored := r.Listings.Named(r.caller.AccountID, id)
		q.Listings = []string{cmp.Or(stored.ID, id), cmp.Or(stored.MyID, id)}
	}
	if r.check.Err != nil {
		return r.check.Err
	}
	records, total, err := r.Desk.Search(r.ctx, r.caller.AccountID, q)
	for _, record := range records {
		p.Items = append(p.Items, r.present(record))
	}
	p.Total = total
	return reply(r, p, err)
}
