package screening

import (
	"slices"

	"latchkey/event"
	"latchkey/internal/config"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/velocity"
)

// ReviewSource is the source of the reason that a person's verdict gives.
const ReviewSource = "review"

// supervise lets a person's verdict stand over the models', whose reasons stay.
func (j *judge) supervise(d *event.Decision, c *velocity.Case) {
	if c.Verdict == "" {
		return
	}
	d.Reopened = c.Verdict == event.Approve && d.Outcome.Compare(event.Flag) >= 0 && j.isNewEvidence(d, c.Approved)
	d.Outcome, d.Supervised = c.Verdict, c.Verdict
	reason := event.Reason{Source: ReviewSource, Code: string(c.Verdict), Text: "approved by a person"}
	if c.Verdict == event.Decline {
		reason.Text = "declined by a person"
	}
	d.Reasons = slices.Insert(d.Reasons, 0, reason)
}

// isNewEvidence reports whether a flagged reservation has something against it
// that the person who approved it did not see. What they saw, they accepted: a
// later payment that succeeds reopens nothing, and another decline does.
func (j *judge) isNewEvidence(now, seen *event.Decision) bool {
	if seen == nil || ModelsOutcome(j.cfg, seen).Compare(event.Flag) < 0 {
		return true
	}
	before, after := scoring.VectorOf(seen.Features), scoring.VectorOf(now.Features)
	for f := range scoring.Features() {
		if isWarningSign(f) && after[f] > before[f] {
			return true
		}
	}
	return slices.ContainsFunc(now.Reasons, func(r event.Reason) bool {
		if r.Source == booking.Name {
			// The attempts rise with a success too, and their declines were compared above.
			return r.Code != "multiple_payment_attempts" && !slices.Contains(seen.Models[booking.Name].Flags, r.Code)
		}
		return now.Models[r.Source].Outcome.Compare(seen.Models[r.Source].Outcome) > 0
	})
}

// ModelsOutcome returns what a decision's outcome would be without a verdict.
func ModelsOutcome(cfg *config.Config, d *event.Decision) event.Outcome {
	if d.Supervised == "" {
		return d.Outcome
	}
	outcomes := []event.Outcome{event.Approve}
	for model, verdict := range d.Models {
		outcomes = append(outcomes, allowed(cfg, model, verdict))
	}
	return slices.MaxFunc(outcomes, event.Outcome.Compare)
}

// isWarningSign leaves out the features that rise with any activity at all.
func isWarningSign(f scoring.Feature) bool {
	switch f {
	case scoring.PaymentEventCount, scoring.HasPaymentData, scoring.FingerprintCount, scoring.IDVAttemptCount:
		return false
	}
	return f.Direction() > 0
}
