package console

import (
	"cmp"
	"net/http"
	"slices"

	"latchkey/event"
	"latchkey/internal/reservation"
	"latchkey/internal/screening"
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
	Verdict   *event.Supervision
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
	file, err := r.caseFile()
	if err != nil {
		return err
	}
	return r.renderCase(http.StatusOK, file, caseForm{Onward: awaitsVerdict(file)})
}

// caseFile returns the file of the reservation in the path, which may be erased.
func (r *request) caseFile() (*screening.File, error) {
	state, err := r.Desk.State(r.ctx)
	if err != nil {
		return nil, err
	}
	files, err := state.Files(r.ctx, r.ref(r.param("id")))
	if err != nil {
		return nil, err
	} else if files[0].IsEmpty() && !files[0].IsErased() {
		return nil, reservation.ErrUnknown
	}
	return files[0], nil
}

func (r *request) renderCase(status int, file *screening.File, form caseForm) error {
	if file.IsErased() {
		return r.renderStatus(http.StatusGone, "error", errorPage{
			Title: "This reservation has been erased",
			Text:  "The guest's details, its payments and its notes were removed for good. It counts for no other reservation, and takes no more verdicts or events.",
		})
	}
	events, err := file.Events()
	if err != nil {
		return err
	}
	form.Seen = reservation.SeenOf(file)
	p := casePage{
		ID: file.Ref.Reservation, Title: caseCode(file), Queue: r.queueView(), Decision: file.Current(), Status: reservation.StatusOf(file),
		Verdict: reservation.LastVerdict(file), Undecided: len(file.Queued()), Charged: hasChargeback(file),
		Why: r.caseWhy(file), Payments: r.casePayments(file), Story: r.caseStory(file, events), Form: form,
	}
	if file.Reservation != nil {
		p.Booking, p.Portal = new(r.Presenter.View(file)), r.casePortal(file)
		p.Documents, p.Matches = r.caseDocuments(file), r.caseMatches(file.Reservation)
		p.Stay, p.Guest, p.Attributes = stayFacts(p.Booking), guestFacts(p.Booking), attributeFacts(p.Booking.Attributes)
	}
	if p.Links, err = r.caseLinks(file); err != nil {
		return err
	}
	p.Identifiers = r.caseIdentifiers(file, events, p.Links.sharers)
	return r.renderStatus(status, "case", p)
}

// caseCode returns what people call a reservation.
func caseCode(file *screening.File) string {
	if file.Reservation == nil {
		return file.Ref.Reservation
	}
	return cmp.Or(file.Reservation.ConfirmationCode, file.Ref.Reservation)
}

// awaitsVerdict goes by a verdict as soon as it is given, where the queue waits until it is decided.
func awaitsVerdict(file *screening.File) bool {
	d, verdict := file.Current(), reservation.LastVerdict(file)
	switch {
	case d == nil, file.Reservation != nil && file.Reservation.Status == event.StatusCanceled:
		return false
	case verdict == nil:
		return d.Outcome != event.Approve
	}
	return d.Reopened && !slices.Contains(file.Queued(), screening.IdentityOf(verdict))
}

func isChargeback(p *event.Payment) bool {
	return p.EventType == event.TypeChargeback && p.EventStatus != event.StatusFailure
}

func hasChargeback(file *screening.File) bool {
	return slices.ContainsFunc(file.Payments, isChargeback)
}
