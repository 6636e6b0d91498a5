package reservation

import (
	"context"
	"crypto/rand"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/screening"
	"latchkey/velocity"
)

// MaxNoteLength is in characters.
const MaxNoteLength = 10_000

// Review records a verdict or a note on a reservation that is known.
func (s *Service) Review(ctx context.Context, record *velocity.Record, review event.ReviewEvent) (Receipt, error) {
	if err := checkReview(&review); err != nil {
		return Receipt{}, err
	}
	// A verdict given at once is on the booking as it is about to be decided.
	if record.Current() == nil && record.Reservation != nil {
		s.Await(ctx, Receipt{Event: record.Reservation})
	}
	return s.write(ctx, record.Ref, nil, func(record *velocity.Record) (event.Event, error) {
		review.EventID, review.Revision = "rev_"+strings.ToLower(rand.Text()[:20]), SeenOf(record).Revision
		return s.follow(record, review), nil
	})
}

// ReviewSeen is [Service.Review] for a person who had the reservation before
// them a while ago. A verdict fails with an [*Overtaken] if they have missed
// something. The caller gives the review its event_id, and the same one twice is a repeat.
func (s *Service) ReviewSeen(ctx context.Context, ref event.Ref, review event.ReviewEvent, seen Seen) (Receipt, error) {
	if err := checkReview(&review); err != nil {
		return Receipt{}, err
	}
	review.Revision = seen.Revision
	return s.write(ctx, ref, nil, func(record *velocity.Record) (event.Event, error) {
		next := s.follow(record, review)
		switch now := SeenOf(record).Revision; {
		case record.IsEmpty():
			return nil, ErrUnknown
		case record.Has(next):
		case seen.Revision < 0 || seen.Revision > now:
			// An approval would cover evidence that is yet to come.
			return nil, inputerror.Invalid.New("revision: must be from 0 to %d, got %d", now, seen.Revision)
		case review.Verdict != "":
			if missed := seen.missed(record); missed != nil {
				return nil, missed
			}
		}
		return next, nil
	})
}

func checkReview(review *event.ReviewEvent) error {
	var check inputerror.Check
	review.Verdict = event.Outcome(strings.ToLower(string(review.Verdict)))
	check.That(!review.Fraud || review.Verdict == event.Decline, "fraud", "needs supervised to be decline")
	check.That(review.Verdict != "" || review.Note != "", "supervised", "is required, unless there are notes")
	check.That(review.Verdict == "" || review.Verdict == event.Approve || review.Verdict == event.Decline, "supervised", "must be approve or decline, got %.40q", review.Verdict)
	check.Text("notes", review.Note, MaxNoteLength)
	return check.Err
}

// follow makes a review the latest in a reservation's record.
func (s *Service) follow(record *velocity.Record, review event.ReviewEvent) *event.ReviewEvent {
	review.AccountID, review.ReservationID, review.Timestamp = record.Ref.Account, record.Ref.Reservation, s.stamp()
	if n := len(record.Supervisions); n > 0 {
		review.Timestamp = after(record.Supervisions[n-1].Timestamp, review.Timestamp)
	}
	return &review
}

// Seen is how far a reservation had got when a person looked at it.
type Seen struct {
	// Revision is 0 before the first decision.
	Revision int64
	// Verdict is the event_id of the latest, which may not have been decided yet.
	Verdict string
}

// SeenOf returns what someone sees who is shown a record.
func SeenOf(record *velocity.Record) (seen Seen) {
	if d := record.Current(); d != nil {
		seen.Revision = d.Revision
	}
	if s := LastVerdict(record); s != nil {
		seen.Verdict = s.EventID
	}
	return seen
}

// LastVerdict returns the verdict that stands, or will once it is decided. It may be nil.
func LastVerdict(record *velocity.Record) *event.ReviewEvent {
	for _, s := range slices.Backward(record.Supervisions) {
		if s.Verdict != "" {
			return s
		}
	}
	return nil
}

// Overtaken says what happened between a person's look and their verdict.
type Overtaken struct {
	// File is the reservation as it was when the verdict was refused.
	File *velocity.Record
	// Verdicts are those given since, oldest first.
	Verdicts []*event.ReviewEvent
	// Graver says that the current decision has more against it than Saw, which may be nil.
	Graver bool
	Saw    *event.Decision
}

func (*Overtaken) Error() string { return "the reservation has changed since it was shown" }

// missed returns nil if nothing has happened that could change a person's mind.
func (seen Seen) missed(record *velocity.Record) *Overtaken {
	o := &Overtaken{File: record}
	for _, s := range record.Supervisions {
		if s.EventID == seen.Verdict {
			o.Verdicts = nil
		} else if s.Verdict != "" {
			o.Verdicts = append(o.Verdicts, s)
		}
	}
	for _, d := range record.Decisions {
		if d.Revision <= seen.Revision {
			o.Saw = d
		}
	}
	if now := record.Current(); now != o.Saw {
		o.Graver = screening.IsGraver(now, o.Saw)
	}
	if !o.Graver && len(o.Verdicts) == 0 {
		return nil
	}
	return o
}
