package idcheck

import (
	"latchkey/event"
	"latchkey/internal/screening"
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

// StatusOf reads a file's attempts.
func StatusOf(*screening.File) Status { return Status{Status: Pending, Missing: []string{}} }

var _ = event.IDPassed
