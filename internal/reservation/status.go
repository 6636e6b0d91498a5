package reservation

import (
	"strings"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/scoring"
	"latchkey/velocity"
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
	Fraud                bool           `json:"fraud"`
	Reason               string         `json:"reason"`
	GuestPortalCompleted bool           `json:"guestportal_completed"`
	BusinessRules        []string       `json:"business_rules"`
	Outcome              *event.Outcome `json:"outcome"`
	RiskColor            *string        `json:"risk_color"`
	Reopened             bool           `json:"reopened"`
	Revision             int64          `json:"revision"`
}

// StatusOf returns a record's current status.
func StatusOf(record *velocity.Record) Status { return StatusAt(record, record.Current()) }

// StatusAt returns the status that one of a record's decisions gives. d may be nil.
func StatusAt(record *velocity.Record, d *event.Decision) Status {
	s := Status{Status: Pending, Reason: "not screened yet", BusinessRules: []string{}}
	if record.Reservation != nil {
		s.PMSStatus = &record.Reservation.Status
	}
	if d == nil {
		return s
	}
	s.Status, s.Outcome, s.Reopened, s.Revision = statusOf(d, standing(d)), &d.Outcome, d.Reopened, d.Revision
	s.RiskColor, s.Fraud = new(colorOf(standing(d))), isMarked(record, d)
	s.Reason, s.GuestPortalCompleted = reasonOf(d, s), d.Features[scoring.PortalCompleted.String()] == 1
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

// statusOf verifies nothing that is known from payments alone, or that waits for
// its guest, unless a person did.
func statusOf(d *event.Decision, outcome event.Outcome) string {
	switch booked, stated := d.Features["has_booking_data"]; {
	case outcome != event.Approve:
		return InReview
	case stated && booked == 0 && d.Supervised == "", AwaitsPortal(d) && d.Supervised != event.Approve:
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

func reasonOf(d *event.Decision, s Status) string {
	// Unless the outcome is approve, no rule that matched asks for it.
	risks := strings.Join(risksOf(d, func(string) bool { return s.Status == Verified }), "; ")
	switch {
	case s.Status == Pending && AwaitsPortal(d):
		return "the guest has not completed the portal"
	case s.Status == Pending:
		return "the reservation itself has not arrived"
	case d.Reopened:
		return "new evidence since a person approved it: " + risks
	case s.Fraud:
		return d.Reasons[0].Text + ", as fraud"
	case d.Supervised != "":
		return d.Reasons[0].Text
	case s.Status != Verified:
		return risks
	case len(d.BusinessRules) == 0:
		return "no warning signs"
	case risks != "":
		return d.Reasons[0].Text + ", despite these warning signs: " + risks
	}
	return d.Reasons[0].Text
}

// risksOf returns the weightiest reasons, but for a person's verdict and the
// rules that are to be left out.
func risksOf(d *event.Decision, leaveOut func(rule string) bool) []string {
	risks, blocked := []string{}, false
	for _, r := range d.Reasons {
		isRule := r.Source == screening.RuleSource
		switch {
		case r.Source == screening.ReviewSource, isRule && leaveOut(r.Code):
		case blocked && !isRule && r.Code == scoring.BlacklistCount.String(): // The rule has said it.
		case len(risks) < 5:
			risks, blocked = append(risks, r.Text), blocked || isRule && r.Code == config.BlockListRule
		}
	}
	return risks
}
