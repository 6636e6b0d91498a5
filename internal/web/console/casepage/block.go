package casepage

import (
	"cmp"
	"slices"

	"latchkey/event"
	"latchkey/internal/account/lists"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/internal/web/console/site"
	"latchkey/velocity"
)

const (
	// The identifiers that are offered come from the booking and its latest events.
	maxEventsOffered      = 200
	maxIdentifiersOffered = 24
	maxBlockReason        = 500
)

// caseIdentifier is something of a reservation's that can be blocked.
type caseIdentifier struct {
	lists.Identifier
	lists.Finding
	// Entry is its id on the block list, which the form sends in place of the value.
	Entry       string
	Label, Name string
	// Listed says that it has an entry of its own there.
	Listed bool
	// Sharers says how many other reservations have it, if any are known to.
	Sharers string
}

func identifiersOf(r *site.Request, record *velocity.Record, events []event.Event, sharers map[[2]string]string) (offered []caseIdentifier) {
	latest := slices.Clone(events[max(len(events)-maxEventsOffered, 0):])
	if slices.Reverse(latest); record.Reservation != nil {
		latest = slices.Insert(latest, 0, event.Event(record.Reservation))
	}
	found := lists.Identifiers(r.Config.PhoneRegion, latest...)
	for _, id := range found[:min(len(found), maxIdentifiersOffered)] {
		// The lists take whatever Identifiers returns.
		entry, _ := r.Lists.ID(r.Account.ID, lists.Block, id)
		finding, _ := r.Lists.Lookup(r.Account.ID, id)
		kind := string(id.Kind)
		offered = append(offered, caseIdentifier{
			Identifier: id, Finding: finding, Entry: entry, Label: identifierKind(kind), Name: identifierName(record, kind, id.Value),
			Listed:  slices.ContainsFunc(finding.Entries, func(e lists.Entry) bool { return e.ID == entry }),
			Sharers: sharers[[2]string{kind, id.Value}],
		})
	}
	slices.SortStableFunc(offered, func(a, b caseIdentifier) int {
		return slices.Index(lists.Kinds(), a.Kind) - slices.Index(lists.Kinds(), b.Kind)
	})
	return offered
}

// BlockFromCase lists first and notes second, so the trail never tells of a block
// that failed. The note has the reservation screened against the list as it now is.
func BlockFromCase(r *site.Request) error {
	record, err := readCase(r)
	if err != nil {
		return err
	}
	form := caseForm{Onward: awaitsVerdict(record), Blocking: true, Reason: r.Form("reason")}
	seen, err := seenInForm(r)
	if err != nil {
		return refuseCase(r, record, form, err)
	}
	blocked, err := blockChosen(r, record, form.Reason)
	if err != nil {
		return refuseCase(r, record, form, err)
	}
	done := "Blocked the " + listInWords(blocked) + "."
	s := event.ReviewEvent{Note: joinStated("\n", done, form.Reason), Author: r.Author}
	s.EventID = actionID(r, blockPrefix, seen, s)
	receipt, err := r.Reservations.ReviewSeen(r.Ctx, record.Ref, s, reservation.Seen{Revision: min(max(seen.Revision, 0), reservation.SeenOf(record).Revision)})
	if err != nil {
		form.Problem = done + " But that could not be noted on the timeline."
		status, _ := site.Explain(err)
		return renderCase(r, status, record, form)
	}
	awaitBriefly(r, receipt)
	return r.RedirectTo(site.ReservationPath(record.Ref.Reservation)+queueView(r), done+" Bookings that were already decided stay as they are until their next event.")
}

// blockChosen returns the kind and the masked hint of each. One that is on the
// list already keeps its note and its expiry.
func blockChosen(r *site.Request, record *velocity.Record, reason string) (blocked []string, err error) {
	events, err := record.Events()
	if err != nil {
		return nil, err
	}
	ticked := r.Request().PostForm["entry"]
	chosen := slices.DeleteFunc(identifiersOf(r, record, events, nil), func(id caseIdentifier) bool { return !slices.Contains(ticked, id.Entry) })
	var check inputerror.Check
	check.That(len(ticked) > 0, "block", "tick at least one of the guest's details")
	check.That(len(chosen) == len(ticked), "block", "that is not one of this reservation's details")
	if check.Text("reason", reason, maxBlockReason); check.Err != nil {
		return nil, check.Err
	}
	var additions []lists.Addition
	for _, id := range chosen {
		if !id.Listed {
			additions = append(additions, lists.Addition{Identifier: id.Identifier, Note: cmp.Or(reason, "From reservation "+record.Ref.Reservation)})
		}
	}
	if len(additions) > 0 {
		if _, err := r.Lists.AddAll(r.Ctx, r.Account.ID, lists.Block, r.Author, additions); err != nil {
			return nil, err
		}
	}
	for _, id := range chosen {
		entry, err := r.Lists.Get(r.Account.ID, lists.Block, id.Entry)
		if err != nil {
			return nil, err
		}
		blocked = append(blocked, joinStated(" ", id.Label, entry.Hint))
	}
	return blocked, nil
}
