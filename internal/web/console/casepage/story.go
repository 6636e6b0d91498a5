package casepage

import (
	"slices"
	"strconv"
	"strings"

	"latchkey/event"
	"latchkey/internal/web/console/site"
	"latchkey/internal/web/console/timeline"
	"latchkey/velocity"
)

const (
	storyPageSize   = 30
	maxChangesShown = 40
)

// caseStory is a page of the timeline.
type caseStory struct {
	Entries []storyEntry
	// People says that only what people did is shown. All and ByPeople count each view's entries.
	People        bool
	All, ByPeople int
	// Newer and Older are the numbers of the pages beside this one, or 0.
	Newer, Older int
}

type storyEntry struct {
	timeline.Entry
	Title, Detail, Author, Note string
	Tone                        event.Outcome
	Changes                     []timeline.Change
	MoreChanges                 int
	// Was and Is are the outcomes before and after, with a reopened approval as flag.
	Was, Is event.Outcome
}

func storyPanel(r *site.Request, record *velocity.Record, events []event.Event) caseStory {
	entries := timeline.Of(events, record.Decisions)
	story := caseStory{People: r.Query("show") == "people", All: len(entries), ByPeople: len(record.Supervisions)}
	if story.People {
		entries = slices.DeleteFunc(entries, func(e timeline.Entry) bool { _, ok := e.Event.(*event.ReviewEvent); return !ok })
	}
	pages := max((len(entries)+storyPageSize-1)/storyPageSize, 1)
	page, _ := strconv.Atoi(r.Query("part")) // Anything else is the first.
	page = min(max(page, 1), pages)
	if story.Newer = page - 1; page < pages {
		story.Older = page + 1
	}
	for _, e := range entries[(page-1)*storyPageSize : min(page*storyPageSize, len(entries))] {
		story.Entries = append(story.Entries, storyEntryOf(r, e))
	}
	return story
}

func storyEntryOf(r *site.Request, e timeline.Entry) storyEntry {
	told := storyEntry{Entry: e, Title: "Screened again", Was: standingOutcome(e.Previous), Is: standingOutcome(e.Decision)}
	switch happened := e.Event.(type) {
	case *event.Reservation:
		changes := e.Fields()
		told.Title, told.Changes = bookingTitle(e.Replaces, happened, len(changes) > 0), changes[:min(len(changes), maxChangesShown)]
		told.MoreChanges = len(changes) - len(told.Changes)
		if e.Late {
			told.Detail = "It arrived after a later event, which still holds."
		}
	case *event.Payment:
		p := paymentLine(r, happened)
		told.Title, told.Tone, told.Detail = p.What, p.Tone, joinStated(" · ", p.Sum, cardName(happened), p.Result)
		if velocity.IsAmendment(happened) {
			told.Title, told.Tone = "More details of the "+happened.EventType, ""
		}
	case *event.ReviewEvent:
		told.Title, told.Tone, told.Author, told.Note = reviewTitle(happened), happened.Verdict, happened.Author, happened.Note
	case *event.GuestStep:
		if a := happened.IDCheck; a != nil {
			told.Title, told.Tone, told.Detail = "ID check: "+attemptTitle(a), attemptTone(a.Result), site.Sentence(attemptResult(a))
		} else {
			told.Title, told.Detail = portalStepTitle(happened.Portal)
		}
	}
	return told
}

func standingOutcome(d *event.Decision) event.Outcome {
	switch {
	case d == nil:
		return ""
	case d.Reopened:
		return event.Flag
	}
	return d.Outcome
}

func bookingTitle(before, r *event.Reservation, changed bool) string {
	switch {
	case before != nil && !changed:
		return "Booking sent again"
	case before != nil && before.Status == r.Status:
		return "Booking changed"
	case r.Status == event.StatusCanceled:
		return "Cancelled"
	case r.Status == event.StatusInquiry:
		return "Inquiry"
	}
	return "Booked"
}

func reviewTitle(s *event.ReviewEvent) string {
	switch {
	case s.Fraud:
		return "Declined and marked as fraud"
	case s.Verdict == event.Decline:
		return "Declined"
	case s.Verdict == event.Approve:
		return "Approved"
	case strings.HasPrefix(s.EventID, blockPrefix):
		return "Put on the block list"
	}
	return "Note"
}
