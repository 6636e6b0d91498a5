package casepage

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/internal/web/console/site"
	"latchkey/internal/web/console/timeline"
	"latchkey/velocity"
)

// The starts of the event ids that the console gives.
const (
	reviewPrefix = "rev_"
	blockPrefix  = "blk_"
)

// decisionPatience is how long a reviewer waits to see what their action did.
const decisionPatience = 4 * time.Second

// caseForm is what the forms hold, which an input error gives back.
type caseForm struct {
	Seen reservation.Seen
	// Action is the button that was pressed.
	Action, Note string
	// Onward asks for the next in the queue after a verdict.
	Onward  bool
	Problem string
	Missed  *caseMissed
	// Blocking keeps the block list's form open, with its Reason.
	Blocking bool
	Reason   string
}

// caseMissed is what a reviewer had not seen when they gave a verdict.
type caseMissed struct {
	Verdicts []storyEntry
	// Evidence compares the decision that they saw with the current one. It may be nil.
	Evidence *storyEntry
}

// seenInForm returns what the page that sent a form had shown.
func seenInForm(r *site.Request) (reservation.Seen, error) {
	revision, err := strconv.ParseInt(r.Form("revision"), 10, 64)
	if err != nil {
		return reservation.Seen{}, inputerror.Invalid.New("revision: must be the number that the page gave")
	}
	return reservation.Seen{Revision: revision, Verdict: r.Form("verdict")}, nil
}

// actionID is the same if one session sends the same form twice, so the second is a repeat.
func actionID(r *site.Request, prefix string, seen reservation.Seen, s event.ReviewEvent) string {
	return fmt.Sprintf("%s%.10x", prefix, sha256.Sum256(fmt.Appendf(nil, "%q %d %q %q %t %q", r.Session.ID, seen.Revision, seen.Verdict, s.Verdict, s.Fraud, s.Note)))
}

// ReviewCase answers POST /console/reservations/:id.
func ReviewCase(r *site.Request) error {
	record, err := readCase(r)
	if err != nil {
		return err
	}
	form := caseForm{Action: r.Form("action"), Note: r.Form("note"), Onward: r.Form("onward") != ""}
	s, seen, err := postedReview(r, form)
	if err != nil {
		return refuseCase(r, record, form, err)
	}
	// Its place in the queue is gone once it has a verdict.
	var next string
	if form.Onward && s.Verdict != "" {
		if next, err = nextInQueue(r, record); err != nil {
			return err
		}
	}
	receipt, err := r.Reservations.ReviewSeen(r.Ctx, record.Ref, s, seen)
	if err != nil {
		return refuseCase(r, record, form, err)
	}

	here, done := site.ReservationPath(record.Ref.Reservation)+queueView(r), "Added your note to "+site.CaseCode(record)+"."
	if s.Verdict != "" {
		done = reviewTitle(&s) + ": " + site.CaseCode(record) + "."
	}
	switch decided := awaitBriefly(r, receipt); {
	case decided == nil:
		done += " It is in Kafka, and takes effect once screening has caught up."
	case s.Verdict == "":
	case reservation.SeenOf(decided).Verdict != s.EventID:
		return r.RedirectOnInputError(here, inputerror.Conflict.New("your verdict was recorded, but a later one has replaced it"))
	case decided.Current().Reopened:
		return r.RedirectOnInputError(here, inputerror.Conflict.New("your approval was recorded, but new evidence has reopened the reservation"))
	}
	switch {
	case next != "":
		return r.RedirectTo(site.ReservationPath(next)+queueView(r), done+" This is the next in the queue.")
	case form.Onward && s.Verdict != "":
		done += " " + nothingElseWaits
	}
	return r.RedirectTo(here, done)
}

func postedReview(r *site.Request, form caseForm) (s event.ReviewEvent, seen reservation.Seen, err error) {
	var check inputerror.Check
	switch s = (event.ReviewEvent{Note: form.Note, Author: r.Author}); form.Action {
	case "approve", "decline":
		s.Verdict = event.Outcome(form.Action)
	case "fraud":
		s.Verdict, s.Fraud = event.Decline, true
	default:
		check.That(form.Action == "note", "action", "must be approve, decline, fraud or note")
		check.That(form.Note != "", "note", "is empty, so there was nothing to add")
	}
	if check.Text("note", form.Note, reservation.MaxNoteLength); check.Err != nil {
		return s, seen, check.Err
	}
	seen, err = seenInForm(r)
	s.EventID = actionID(r, reviewPrefix, seen, s)
	return s, seen, err
}

// awaitBriefly returns nil if the consumer is behind.
func awaitBriefly(r *site.Request, receipt reservation.Receipt) *velocity.Record {
	ctx, cancel := context.WithTimeout(r.Ctx, decisionPatience)
	defer cancel()
	return r.Reservations.Await(ctx, receipt)
}

// refuseCase shows the page again, with what the reviewer typed and what stood in the way.
func refuseCase(r *site.Request, record *velocity.Record, form caseForm, err error) error {
	if o, ok := errors.AsType[*reservation.Overtaken](err); ok {
		form.Missed = &caseMissed{}
		for _, s := range o.Verdicts[max(len(o.Verdicts)-5, 0):] {
			form.Missed.Verdicts = append(form.Missed.Verdicts, storyEntryOf(r, timeline.Entry{Event: s}))
		}
		if o.Graver {
			form.Missed.Evidence = new(storyEntryOf(r, timeline.Entry{Decision: o.File.Current(), Previous: o.Saw}))
		}
		return renderCase(r, http.StatusConflict, o.File, form)
	}
	status, text, ok := site.Refused(err)
	if !ok || status == http.StatusNotFound && !record.IsErased() {
		return err
	}
	form.Problem = text
	return renderCase(r, status, record, form)
}
