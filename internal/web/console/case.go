package console

import (
	"cmp"
	"net/http"
	"slices"

	"latchkey/event"
	"latchkey/internal/reservation"
	"latchkey/velocity"
)

// casePage is one reservation, with all that a reviewer needs to decide it.
type casePage struct {
	ID, Title string
	// Queue is the query that the forms and the ways onward end in.
	Queue string
	// Booking is nil for one that is known only from payments, and Decision until it is screened.
	Booking  *reservation.View
	Decision *event.Decision
	Status   reservation.Status
	// Verdict is the latest that a person gave, and Undecided counts the events that wait for the consumer.
	Verdict   *event.ReviewEvent
	Undecided int
	Charged   bool

	Why         caseWhy
	Links       caseLinks
	Stay, Guest []caseFact
	Attributes  []caseFact
	Portal      *casePortal
	Documents   *caseDocuments
	Matches     caseMatches
	Payments    casePayments
	Story       caseStory
	Identifiers []caseIdentifier
	Form        caseForm
}

// Listed returns the identifiers that an entry of either list matches.
func (p casePage) Listed() []caseIdentifier {
	return slices.DeleteFunc(slices.Clone(p.Identifiers), func(id caseIdentifier) bool { return len(id.Entries) == 0 })
}

func showCase(r *request) error {
	record, err := r.caseFile()
	if err != nil {
		return err
	}
	return r.renderCase(http.StatusOK, record, caseForm{Onward: awaitsVerdict(record)})
}

// caseFile returns the file of the reservation in the path, which may be erased.
func (r *request) caseFile() (*velocity.Record, error) {
	state, err := r.Reservations.State(r.ctx)
	if err != nil {
		return nil, err
	}
	records, err := state.Read(r.ctx, r.ref(r.param("id")))
	if err != nil {
		return nil, err
	} else if records[0].IsEmpty() && !records[0].IsErased() {
		return nil, reservation.ErrUnknown
	}
	return records[0], nil
}

func (r *request) renderCase(status int, record *velocity.Record, form caseForm) error {
	if record.IsErased() {
		return r.renderStatus(http.StatusGone, "error", errorPage{
			Title: "This reservation has been erased",
			Text:  "The guest's details, its payments and its notes were removed for good. It counts for no other reservation, and takes no more verdicts or events.",
		})
	}
	events, err := record.Events()
	if err != nil {
		return err
	}
	form.Seen = reservation.SeenOf(record)
	p := casePage{
		ID: record.Ref.Reservation, Title: caseCode(record), Queue: r.queueView(), Decision: record.Current(), Status: reservation.StatusOf(record),
		Verdict: reservation.LastVerdict(record), Undecided: len(record.Queued()), Charged: hasChargeback(record),
		Why: r.caseWhy(record), Payments: r.casePayments(record), Story: r.caseStory(record, events), Form: form,
	}
	if record.Reservation != nil {
		p.Booking, p.Portal = new(r.Presenter.View(record)), r.casePortal(record)
		p.Documents, p.Matches = r.caseDocuments(record), r.caseMatches(record.Reservation)
		p.Stay, p.Guest, p.Attributes = stayFacts(p.Booking), guestFacts(p.Booking), attributeFacts(p.Booking.Attributes)
	}
	if p.Links, err = r.caseLinks(record); err != nil {
		return err
	}
	p.Identifiers = r.caseIdentifiers(record, events, p.Links.sharers)
	return r.renderStatus(status, "case", p)
}

// caseCode returns what people call a reservation.
func caseCode(record *velocity.Record) string {
	if record.Reservation == nil {
		return record.Ref.Reservation
	}
	return cmp.Or(record.Reservation.ConfirmationCode, record.Ref.Reservation)
}

// awaitsVerdict goes by a verdict as soon as it is given, where the queue waits until it is decided.
func awaitsVerdict(record *velocity.Record) bool {
	d, verdict := record.Current(), reservation.LastVerdict(record)
	switch {
	case d == nil, record.Reservation != nil && record.Reservation.Status == event.StatusCanceled:
		return false
	case verdict == nil:
		return d.Outcome != event.Approve
	}
	return d.Reopened && !slices.Contains(record.Queued(), velocity.IdentityOf(verdict))
}

func isChargeback(p *event.Payment) bool {
	return p.EventType == event.TypeChargeback && p.EventStatus != event.StatusFailure
}

func hasChargeback(record *velocity.Record) bool {
	return slices.ContainsFunc(record.Payments, isChargeback)
}
