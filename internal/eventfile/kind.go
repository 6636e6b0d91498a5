package eventfile

import "latchkey/internal/codec"

// kinds lists payments first, so that a payment exported with its whole
// reservation beside it is read as a payment.
var kinds = [...]codec.Kind{codec.Payment, codec.Reservation}

// likeliestKind returns the kind with the greatest share of its required
// fields present, and that share: 1 for all of them.
func likeliestKind(has func(k codec.Kind, field string) bool) (likeliest codec.Kind, share float64) {
	for _, k := range kinds {
		var present, required float64
		for _, f := range codec.Fields(k) {
			if f.Required {
				required++
				if has(k, f.Name) {
					present++
				}
			}
		}
		if present/required > share {
			likeliest, share = k, present/required
		}
	}
	return likeliest, share
}
