package processor

import (
	"cmp"
	"slices"
)

// Checkout says whose a Checkout session's payment is. Stripe copies neither the
// session's metadata nor its client_reference_id to the intent or the charge.
// It is stored as JSON.
type Checkout struct {
	// Intent is the id of the session's payment intent or setup intent.
	Intent string `json:"intent"`
	// Reservation is as a [Notice]'s.
	Reservation string `json:"reservation,omitempty"`
	// References may each be a reservation's id or its confirmation code.
	References []string `json:"references,omitempty"`
	Purpose    string   `json:"purpose,omitempty"`
}

type stripeSession struct {
	stripeObject
	SetupIntent     text `json:"setup_intent"`
	ClientReference text `json:"client_reference_id"`
}

// sessionNotices gives none for a session that names no reservation, or in which nobody tried to pay.
func sessionNotices(e *stripeEvent[stripeSession]) []Notice {
	s := &e.Data.Object
	c := &Checkout{
		Intent: usableID(cmp.Or(s.Intent, s.SetupIntent).trimmed()), Reservation: usableID(s.Metadata.get("reservation_id")),
		Purpose: usableID(s.Metadata.get("purpose")),
	}
	for _, reference := range []string{s.Metadata.get("confirmation_code"), s.ClientReference.trimmed()} {
		if usableID(reference) != "" && !slices.Contains(c.References, reference) {
			c.References = append(c.References, reference)
		}
	}
	if c.Intent == "" || c.Reservation == "" && c.References == nil {
		return nil
	}
	return []Notice{{Checkout: c}}
}
