package screening

import (
	"slices"

	"latchkey/event"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/velocity"
)

// ReviewSource is the source of the reason that a person's verdict gives.
const ReviewSource = "review"

// applyVerdict lets a person's verdict stand over the rules and the models, whose reasons stay.
func applyVerdict(d *event.Decision, c *velocity.Case) {
	if c.Verdict == "" {
		return
	}
	d.Reopened = c.Verdict == event.Approve && d.Outcome.Compare(event.Flag) >= 0 && isNewEvidence(d, c.Approved)
	d.Outcome, d.Supervised, d.Unsupervised = c.Verdict, c.Verdict, d.Outcome
	reason := event.Reason{Source: ReviewSource, Code: string(c.Verdict), Text: "approved by a person"}
	if c.Verdict == event.Decline {
		reason.Text = "declined by a person"
	}
	d.Reasons = slices.Insert(d.Reasons, 0, reason)
}

// isNewEvidence reports whether a flagged reservation has something against it
// that the person who approved it did not see. What they saw, they accepted: a
// later payment that succeeds reopens nothing, and another decline does.
func isNewEvidence(now, seen *event.Decision) bool {
	if seen == nil || seen.Automatic().Compare(event.Flag) < 0 {
		return true
	}
	before, after := scoring.VectorOf(seen.Features), scoring.VectorOf(now.Features)
	for f := range scoring.Features() {
		if isWarningSign(f) && after[f] > before[f] {
			return true
		}
	}
	return slices.ContainsFunc(now.Reasons, func(r event.Reason) bool {
		switch r.Source {
		case RuleSource:
			return !slices.Contains(seen.BusinessRules, r.Code)
		case booking.Name:
			// The attempts rise with a success too, and their declines were compared above.
			return r.Code != "multiple_payment_attempts" && !slices.Contains(seen.Models[booking.Name].Flags, r.Code)
		}
		return now.Models[r.Source].Outcome.Compare(seen.Models[r.Source].Outcome) > 0
	})
}

// isWarningSign leaves out the features that rise with any activity at all.
func isWarningSign(f scoring.Feature) bool {
	switch f {
	case scoring.PaymentEventCount, scoring.HasPaymentData, scoring.FingerprintCount, scoring.IDVAttemptCount:
		return false
	}
	return f.Direction() > 0
}
