package screening

import "latchkey/event"

// IsGraver reports whether a decision has something against its reservation that
// an earlier one, which may be nil, did not. It asks of a reservation in review
// what reopening asks of a flagged one.
func IsGraver(now, seen *event.Decision) bool {
	if now.Automatic() == event.Approve {
		return false
	} else if seen == nil || now.Automatic().Compare(seen.Automatic()) > 0 {
		return true
	}
	flagged := *seen
	flagged.Unsupervised = event.Flag
	return isNewEvidence(now, &flagged)
}
