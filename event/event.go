// Package event is Latchkey's wire contract: the events that go in, the
// decisions and dead letters that come out, and their Avro schemas.
//
// The structs marshal to the JSON that Latchkey reads and writes. In an input
// event, a field without omitempty or omitzero is required, unless the event
// names it as [Missing].
package event

import "time"

// DefaultAccount owns the events that name no account.
const DefaultAccount = "default"

// MaxSize is the size in bytes of the largest event that Latchkey accepts.
const MaxSize = 256 << 10

// Event is a *Reservation, a *Payment, a *ReviewEvent or a *GuestStep.
type Event interface {
	// Subject returns the reservation that the event is about.
	Subject() Ref
	// Time returns the time that the event states, or the zero time.
	Time() time.Time
	// Normalize fills in defaults and puts enumerations in their usual
	// spelling. It returns an error naming the first field that is wrong.
	// Calling it twice changes nothing.
	Normalize() error

	isEvent()
}

// Ref names a reservation. Ids are unique within an account only.
type Ref struct {
	Account     string
	Reservation string
}
