// Package casepage is the console's page for one reservation: why it was decided as
// it was, what it is linked to, and the forms for a verdict, a note and a block.
package casepage

import (
	"net/http"
	"slices"

	"latchkey/event"
	"latchkey/internal/reservation"
	"latchkey/internal/web/console/site"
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

// ShowCase answers GET /console/reservations/:id.
func ShowCase(r *site.Request) error {
	record, err := readCase(r)
	if err != nil {
		return err
	}
	return renderCase(r, http.StatusOK, record, caseForm{Onward: awaitsVerdict(record)})
}

// readCase returns the file of the reservation in the path, which may be erased.
func readCase(r *site.Request) (*velocity.Record, error) {
	state, err := r.Reservations.State(r.Ctx)
	if err != nil {
		return nil, err
	}
	records, err := state.Read(r.Ctx, r.Ref(r.PathPart("id")))
	if err != nil {
		return nil, err
	} else if records[0].IsEmpty() && !records[0].IsErased() {
		return nil, reservation.ErrUnknown
	}
	return records[0], nil
}

func renderCase(r *site.Request, status int, record *velocity.Record, form caseForm) error {
	if record.IsErased() {
		return r.ShowWithStatus(http.StatusGone, "error", site.ErrorPage{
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
		ID: record.Ref.Reservation, Title: site.CaseCode(record), Queue: queueView(r), Decision: record.Current(), Status: reservation.StatusOf(record),
		Verdict: reservation.LastVerdict(record), Undecided: len(record.Queued()), Charged: site.HasChargeback(record),
		Why: whyPanel(r, record), Payments: paymentsPanel(r, record), Story: storyPanel(r, record, events), Form: form,
	}
	if record.Reservation != nil {
		p.Booking, p.Portal = new(r.Presenter.View(record)), portalPanel(r, record)
		p.Documents, p.Matches = documentsPanel(r, record), matchesPanel(r, record.Reservation)
		p.Stay, p.Guest, p.Attributes = stayFacts(p.Booking), guestFacts(p.Booking), attributeFacts(p.Booking.Attributes)
	}
	if p.Links, err = linksPanel(r, record); err != nil {
		return err
	}
	p.Identifiers = identifiersOf(r, record, events, p.Links.sharers)
	return r.ShowWithStatus(status, "case", p)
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
