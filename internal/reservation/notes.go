package reservation

import (
	"time"

	"latchkey/event"
	"latchkey/velocity"
)

// Note is what a person wrote, with the verdict that they gave at the time.
type Note struct {
	ID         string         `json:"id"`
	Note       string         `json:"note"`
	Supervised *event.Outcome `json:"supervised"`
	Fraud      bool           `json:"fraud"`
	Author     string         `json:"author"`
	CreatedAt  time.Time      `json:"created_at"`
}

// NoteOf returns a review as a note.
func NoteOf(s *event.ReviewEvent) Note {
	n := Note{ID: s.EventID, Note: s.Note, Fraud: s.Fraud, Author: s.Author, CreatedAt: s.Timestamp}
	if s.Verdict != "" {
		n.Supervised = &s.Verdict
	}
	return n
}

// Notes returns what people have written on a reservation, oldest first.
func Notes(record *velocity.Record) []Note {
	notes := []Note{}
	for _, s := range record.Supervisions {
		if s.Note != "" {
			notes = append(notes, NoteOf(s))
		}
	}
	return notes
}

// ReviewsAt returns the verdicts and notes that one of a record's decisions
// took in, oldest first.
func ReviewsAt(record *velocity.Record, d *event.Decision) (known []*event.ReviewEvent) {
	decided := map[string]bool{}
	for _, earlier := range record.Decisions {
		if earlier.Cause == event.CauseReview && earlier.Revision <= d.Revision {
			decided[earlier.EventID] = true
		}
	}
	for _, s := range record.Supervisions {
		if decided[s.EventID] {
			known = append(known, s)
		}
	}
	return known
}

// isMarked reports whether the verdict that stands in a decision has the fraud mark.
func isMarked(record *velocity.Record, d *event.Decision) (fraud bool) {
	if d.Supervised != event.Decline {
		return false
	}
	for _, s := range ReviewsAt(record, d) {
		if s.Verdict != "" {
			fraud = s.Fraud
		}
	}
	return fraud
}
