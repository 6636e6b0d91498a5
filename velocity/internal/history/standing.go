package history

import "time"

// The scores in an identifier's set fall in three bands, so that one range read from a time
// upwards also brings the chargebacks. All are whole numbers that a float64
// holds exactly.
//
//	unbooked     reservations known only from payments, the newest lowest
//	bookings     created_at in microseconds
//	chargebacks  the day of each reservation's earliest one
//
// A member's score can only fall, so writing with ZADD LT gives the same set
// in any order.
const (
	LowestScore   int64 = -9e15
	UnbookedBand  int64 = -8e15
	FirstBooking  int64 = -3e15 // in 1874
	LastBooking   int64 = 75e14 // in 2207
	ChargebackMid int64 = 8e15
	HighestScore  int64 = 9e15
)

// ScoreOf returns a time's score. A record's timestamp can be anything, so it
// is kept within the band.
func ScoreOf(t time.Time) int64 {
	switch {
	case t.Unix() < FirstBooking/1e6:
		return FirstBooking
	case t.Unix() >= LastBooking/1e6:
		return LastBooking
	}
	return t.UnixMicro()
}

func unbookedScore(at int64) int64 { return UnbookedBand - at/1e6 }

// ChargebackScore returns a day's score in the band of chargebacks.
func ChargebackScore(t time.Time) int64 {
	return ChargebackMid + t.Truncate(24*time.Hour).Unix()/(24*60*60)
}

// Role is a member's first byte, and says what the member stands for. Each state
// has its own member, so a late write of an earlier state cannot undo a later.
type Role byte

// The roles.
const (
	RoleUnbooked       Role = 'u'
	RoleInquiry        Role = 'I'
	RoleUndatedInquiry Role = 'i'
	RoleBooking        Role = 'B'
	RoleUndatedBooking Role = 'b'
	RoleChargeback     Role = 'c'
	// RoleCanceled stands beside a booking's own members, under its addresses.
	RoleCanceled Role = 'x'
	// RoleAttempt and RoleFirstSeen are in a customer's set, and RoleSample in a configured counter's.
	RoleAttempt   Role = 'p'
	RoleFirstSeen Role = 'f'
	RoleSample    Role = 's'
)

func bookingRole(counts, dated bool) Role {
	switch {
	case counts && dated:
		return RoleBooking
	case counts:
		return RoleUndatedBooking
	case dated:
		return RoleInquiry
	}
	return RoleUndatedInquiry
}

// Counts reports whether other reservations count the member.
func (role Role) Counts() bool {
	return role == RoleBooking || role == RoleUndatedBooking || role == RoleChargeback || role == RoleAttempt || role == RoleSample
}

// Dated reports whether the member's score is a created_at that an event stated.
func (role Role) Dated() bool { return role == RoleBooking || role == RoleInquiry }

// Standing is all that decides a reservation's members in a set.
type Standing struct {
	Role       Role
	Position   int64 // the score of its member
	LastStated int64 // the latest created_at that any event stated
	Listings   int
	Canceled   bool  // at any time
	Chargeback int64 // the score of its earliest chargeback, or 0
	checkOut   int64 // the latest that it has had, in Unix seconds
}
