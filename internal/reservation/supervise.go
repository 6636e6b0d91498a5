package reservation

import (
	"context"
	"crypto/rand"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/infra/refusal"
	"latchkey/internal/screening"
)

// MaxNoteLength is in characters.
const MaxNoteLength = 10_000

// Supervise records a verdict or a note on a reservation that is known.
func (d *Desk) Supervise(ctx context.Context, file *screening.File, s event.Supervision) (Receipt, error) {
	if err := checkSupervision(&s); err != nil {
		return Receipt{}, err
	}
	// A verdict given at once is on the booking as it is about to be decided.
	if file.Current() == nil && file.Reservation != nil {
		d.Await(ctx, Receipt{Event: file.Reservation})
	}
	return d.write(ctx, file.Ref, nil, func(file *screening.File) (event.Event, error) {
		s.EventID, s.Revision = "rev_"+strings.ToLower(rand.Text()[:20]), SeenOf(file).Revision
		return d.follow(file, s), nil
	})
}

// SuperviseSeen is [Desk.Supervise] for a person who had the reservation before
// them a while ago. A verdict fails with an [*Overtaken] if they have missed
// something. The caller gives s its event_id, and the same one twice is a repeat.
func (d *Desk) SuperviseSeen(ctx context.Context, ref event.Ref, s event.Supervision, seen Seen) (Receipt, error) {
	if err := checkSupervision(&s); err != nil {
		return Receipt{}, err
	}
	s.Revision = seen.Revision
	return d.write(ctx, ref, nil, func(file *screening.File) (event.Event, error) {
		next := d.follow(file, s)
		switch now := SeenOf(file).Revision; {
		case file.IsEmpty():
			return nil, ErrUnknown
		case file.Has(next):
		case seen.Revision < 0 || seen.Revision > now:
			// An approval would cover evidence that is yet to come.
			return nil, refusal.Invalid.New("revision: must be from 0 to %d, got %d", now, seen.Revision)
		case s.Verdict != "":
			if missed := seen.missed(file); missed != nil {
				return nil, missed
			}
		}
		return next, nil
	})
}

func checkSupervision(s *event.Supervision) error {
	var check refusal.Check
	s.Verdict = event.Outcome(strings.ToLower(string(s.Verdict)))
	check.That(!s.Fraud || s.Verdict == event.Decline, "fraud", "needs supervised to be decline")
	check.That(s.Verdict != "" || s.Note != "", "supervised", "is required, unless there are notes")
	check.That(s.Verdict == "" || s.Verdict == event.Approve || s.Verdict == event.Decline, "supervised", "must be approve or decline, got %.40q", s.Verdict)
	check.Text("notes", s.Note, MaxNoteLength)
	return check.Err
}

// follow makes s the latest of a file's supervisions.
func (d *Desk) follow(file *screening.File, s event.Supervision) *event.Supervision {
	s.AccountID, s.ReservationID, s.Timestamp = file.Ref.Account, file.Ref.Reservation, d.stamp()
	if n := len(file.Supervisions); n > 0 {
		s.Timestamp = after(file.Supervisions[n-1].Timestamp, s.Timestamp)
	}
	return &s
}

// Seen is how far a reservation had got when a person looked at it.
type Seen struct {
	// Revision is 0 before the first decision.
	Revision int64
	// Verdict is the event_id of the latest, which may not have been decided yet.
	Verdict string
}

// SeenOf returns what someone sees who is shown a file.
func SeenOf(file *screening.File) (seen Seen) {
	if d := file.Current(); d != nil {
		seen.Revision = d.Revision
	}
	if s := LastVerdict(file); s != nil {
		seen.Verdict = s.EventID
	}
	return seen
}

// LastVerdict returns the verdict that stands, or will once it is decided. It may be nil.
func LastVerdict(file *screening.File) *event.Supervision {
	for _, s := range slices.Backward(file.Supervisions) {
		if s.Verdict != "" {
			return s
		}
	}
	return nil
}

// Overtaken says what happened between a person's look and their verdict.
type Overtaken struct {
	// File is the reservation as it was when the verdict was refused.
	File *screening.File
	// Verdicts are those given since, oldest first.
	Verdicts []*event.Supervision
	// Graver says that the current decision has more against it than Saw, which may be nil.
	Graver bool
	Saw    *event.Decision
}

func (*Overtaken) Error() string { return "the reservation has changed since it was shown" }

// missed returns nil if nothing has happened that could change a person's mind.
func (seen Seen) missed(file *screening.File) *Overtaken {
	o := &Overtaken{File: file}
	for _, s := range file.Supervisions {
		if s.EventID == seen.Verdict {
			o.Verdicts = nil
		} else if s.Verdict != "" {
			o.Verdicts = append(o.Verdicts, s)
		}
	}
	for _, d := range file.Decisions {
		if d.Revision <= seen.Revision {
			o.Saw = d
		}
	}
	if now := file.Current(); now != o.Saw {
		o.Graver = screening.IsGraver(now, o.Saw)
	}
	if !o.Graver && len(o.Verdicts) == 0 {
		return nil
	}
	return o
}
