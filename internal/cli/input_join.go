package cli

import (
	"fmt"
	"hash/maphash"
	"io"
	"slices"

	"latchkey/event"
	"latchkey/internal/format/report"
)

// joining finds the payments that name a booking by its confirmation_code where the
// booking has another id. Each would start a reservation of its own. It keeps hashes, to stay small.
type joining struct {
	seed                 maphash.Seed
	ids, codes, payments []uint64
}

func newJoining() *joining { return &joining{seed: maphash.MakeSeed()} }

func (j *joining) note(e event.Event) {
	subject := e.Subject()
	switch e := e.(type) {
	case *event.Payment:
		j.payments = append(j.payments, maphash.Comparable(j.seed, subject))
	case *event.Reservation:
		if j.ids = append(j.ids, maphash.Comparable(j.seed, subject)); e.ConfirmationCode != e.ID {
			subject.Reservation = e.ConfirmationCode
			j.codes = append(j.codes, maphash.Comparable(j.seed, subject))
		}
	}
}

func (j *joining) warn(w io.Writer) {
	slices.Sort(j.ids)
	slices.Sort(j.codes)
	astray := 0
	for _, named := range j.payments {
		_, isID := slices.BinarySearch(j.ids, named)
		if _, isCode := slices.BinarySearch(j.codes, named); isCode && !isID {
			astray++
		}
	}
	if astray > 0 {
		fmt.Fprintf(w, "warning: %s joined to no booking: reservation_id has a booking's confirmation_code, and must have its id. "+
			"Map the payments' reservation_id to that id, or leave the bookings' id out with id: {value: null}\n", report.Count(astray, "payment"))
	}
}
