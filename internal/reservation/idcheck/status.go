package idcheck

import (
	"slices"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/velocity"
)

// Pending is the status of a reservation whose document has neither passed nor failed.
const Pending = "pending"

// Status is where a reservation's ID check stands.
type Status struct {
	// Status is [event.IDPassed], [event.IDFailed] or [Pending].
	Status string `json:"status"`
	// Reason says why it has not passed, in words for the guest.
	Reason string `json:"reason,omitempty"`
	// DocumentType is that of the document that passed, or else of the latest one.
	DocumentType string `json:"document_type,omitempty"`
	// Missing lists the sides of that document of which there is no sharp image yet.
	Missing []string `json:"missing"`
	// Selfie says that there is a sharp one.
	Selfie       bool `json:"selfie"`
	Attempts     int  `json:"attempts"`
	AttemptsLeft int  `json:"attempts_left"`
}

// Collected reports whether there is a sharp image of every side of a document, read or not.
func (s Status) Collected() bool { return s.DocumentType != "" && len(s.Missing) == 0 }

// Attempts returns those of a record's steps that are ID checks, oldest first.
func Attempts(record *velocity.Record) []*event.GuestStep {
	return slices.DeleteFunc(slices.Clone(record.GuestSteps), func(s *event.GuestStep) bool { return s.IDCheck == nil })
}

// StatusOf reads a record's attempts. A pass stands whatever is sent later, for as
// long as the booking is in that name. A failure stands until a better image of
// that side, or another type of document, is sent.
func StatusOf(record *velocity.Record) Status {
	attempts := Attempts(record)
	s := Status{Status: Pending, Missing: []string{}, Attempts: len(attempts), AttemptsLeft: max(MaxAttempts-len(attempts), 0)}
	type side struct{ documentType, side string }
	sharp := map[side]bool{}
	var failed *event.IDAttempt
	for _, step := range attempts {
		a := step.IDCheck
		isSharp := !a.Blurred && !slices.Contains(a.Faults, faultBlank)
		if a.Side == event.SideSelfie {
			s.Selfie = s.Selfie || isSharp
			continue
		} else if isSharp {
			sharp[side{a.DocumentType, a.Side}] = true
		}
		if s.Status == event.IDPassed {
			continue
		}
		switch s.DocumentType = a.DocumentType; {
		case a.Result == event.IDPassed && record.Reservation != nil && screening.FitsGuest(a.Document, record.Reservation.Guest):
			s.Status = event.IDPassed
		case a.Result == event.IDPassed:
			failed = &event.IDAttempt{DocumentType: a.DocumentType, Faults: []string{faultName}}
		case a.Result == event.IDFailed:
			failed = a
		case failed != nil && (failed.Side == a.Side || failed.DocumentType != a.DocumentType):
			failed = nil
		}
	}
	for _, wanted := range Sides(s.DocumentType) {
		if !sharp[side{s.DocumentType, wanted}] {
			s.Missing = append(s.Missing, wanted)
		}
	}
	switch {
	case s.Status == event.IDPassed:
	case failed != nil:
		s.Status, s.Reason = event.IDFailed, Advice(failed)
	case s.DocumentType == "":
		s.Reason = "no document has been uploaded"
	case len(s.Missing) > 0:
		s.Reason = "the " + s.Missing[0] + " of the document is still needed"
	default:
		s.Reason = "the document was kept, and not read"
	}
	return s
}
