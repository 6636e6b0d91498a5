package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"latchkey/internal/rules"
	"latchkey/scoring"
)

// The kinds of example.
const (
	Reservations = "reservation"
	Payments     = "payment"
)

// Training says what a model is trained on.
type Training struct {
	// Events is Reservations for an example of each reservation, or Payments for
	// one of each charge and authorization.
	Events string `yaml:"events"`
	// Features names the columns. Decisions carry each one: see [scoring.Input].
	Features []string `yaml:"features"`
}

// resolve fills in the defaults, and has the book compute the fields that are named.
func (t Training) resolve(book *rules.Book) (Training, error) {
	if t.Events = cmp.Or(strings.ToLower(t.Events), Reservations); t.Events != Reservations && t.Events != Payments {
		return t, faultf("training.events", "must be reservation or payment, got %.20q", t.Events)
	}
	if len(t.Features) == 0 {
		for f := range scoring.Features() {
			t.Features = append(t.Features, f.String())
		}
		if t.Features = append(t.Features, book.Own()...); t.Events == Payments {
			t.Features = append(t.Features, "amount")
		}
	}
	for i, name := range t.Features {
		key := fmt.Sprintf("training.features[%d]", i)
		if err := book.Offer(name); err != nil {
			return t, faultf(key, "%v", err)
		} else if slices.Contains(t.Features[:i], name) {
			return t, faultf(key, "%s is listed twice", name)
		}
	}
	return t, nil
}
