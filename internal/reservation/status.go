package reservation

import (
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/screening"
)

// The values of a status.
const (
	Pending  = "pending"
	Verified = "verified"
	InReview = "review"
)

// Status is where a reservation's screening stands. What is not known yet is null.
type Status struct {
	Status               string         `json:"status"`
	PMSStatus            *string        `json:"pms_status"`
	Supervised           *event.Outcome `json:"supervised"`
	Reason               string         `json:"reason"`
	GuestPortalCompleted bool           `json:"guestportal_completed"`
	BusinessRules        []string       `json:"business_rules"`
	Outcome              *event.Outcome `json:"outcome"`
	RiskColor            *string        `json:"risk_color"`
	Reopened             bool           `json:"reopened"`
	Revision             int64          `json:"revision"`
}

// StatusOf returns a file's current status.
func StatusOf(file *screening.File) Status { return StatusAt(file, file.Current()) }

// StatusAt returns the status that one of a file's decisions gives. d may be nil.
func StatusAt(file *screening.File, d *event.Decision) Status {
	s := Status{Status: Pending, Reason: "not screened yet", BusinessRules: []string{}}
	if file.Reservation != nil {
		s.PMSStatus = &file.Reservation.Status
	}
	if d == nil {
		return s
	}
	s.Status, s.Outcome, s.Reopened, s.Revision = statusOf(d, standing(d)), &d.Outcome, d.Reopened, d.Revision
	s.RiskColor, s.Reason = new(colorOf(standing(d))), reasonOf(d, s.Status)
	s.BusinessRules = append(s.BusinessRules, d.BusinessRules...)
	if d.Supervised != "" {
		s.Supervised = &d.Supervised
	}
	return s
}

// standing is the outcome, except that what was reopened is flagged again.
func standing(d *event.Decision) event.Outcome {
	if d.Reopened {
		return event.Flag
	}
	return d.Outcome
}

// statusOf verifies nothing that is known from payments alone, unless a person did.
func statusOf(d *event.Decision, outcome event.Outcome) string {
	switch booked, stated := d.Features["has_booking_data"]; {
	case outcome != event.Approve:
		return InReview
	case stated && booked == 0 && d.Supervised == "":
		return Pending
	}
	return Verified
}

func colorOf(outcome event.Outcome) string {
	switch outcome {
	case event.Review:
		return "yellow"
	case event.Flag:
		return "orange"
	case event.Decline:
		return "red"
	}
	return "green"
}

func reasonOf(d *event.Decision, status string) string {
	switch {
	case status == Pending:
		return "the reservation itself has not arrived"
	case d.Reopened:
		return "new evidence since a person approved it: " + strings.Join(risksOf(d), "; ")
	case d.Supervised != "" || status == Verified && len(d.BusinessRules) > 0:
		return d.Reasons[0].Text
	case status == Verified:
		return "no warning signs"
	}
	return strings.Join(risksOf(d), "; ")
}

// risksOf returns the weightiest reasons, but for a person's verdict and a rule's approval.
func risksOf(d *event.Decision) []string {
	risks := []string{}
	approved := d.Automatic() == event.Approve
	for _, r := range d.Reasons {
		if r.Source == screening.RuleSource && approved {
			approved = false // The rule that approved is the first.
		} else if r.Source != screening.ReviewSource && len(risks) < 5 {
			risks = append(risks, r.Text)
		}
	}
	return risks
}

// Note is what a person wrote, with the verdict that they gave at the time.
type Note struct {
	ID         string         `json:"id"`
	Note       string         `json:"note"`
	Supervised *event.Outcome `json:"supervised"`
	Author     string         `json:"author"`
	CreatedAt  time.Time      `json:"created_at"`
}

// NoteOf returns a supervision as a note.
func NoteOf(s *event.Supervision) Note {
	n := Note{ID: s.EventID, Note: s.Note, Author: s.Author, CreatedAt: s.Timestamp}
	if s.Verdict != "" {
		n.Supervised = &s.Verdict
	}
	return n
}

// Notes returns what people have written on a reservation, oldest first.
func Notes(file *screening.File) []Note {
	notes := []Note{}
	for _, s := range file.Supervisions {
		if s.Note != "" {
			notes = append(notes, NoteOf(s))
		}
	}
	return notes
}
