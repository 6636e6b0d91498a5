package counter

import (
	"cmp"
	"encoding/binary"
	"strings"

	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/identifier"
)

// member is one member of a set. Under an e-mail address, a booking has a member
// for each listing that it has had.
type member struct {
	score   int64
	id      string // the reservation
	listing history.Listing
	role    history.Role
	since   int // the place in this batch of the event that wrote it; 0 if it is older
	nth     int // how many reservations come before it in what was read
}

func hasListing(id identifier.ID, role history.Role) bool {
	return id.Is(identifier.Email) && (role == history.RoleBooking || role == history.RoleUndatedBooking)
}

// encodeMember writes a role, eight bytes of listing if the member has one, and a reservation id.
func encodeMember(under identifier.ID, role history.Role, l history.Listing, id string) string {
	text := append(make([]byte, 0, 64), byte(role))
	if hasListing(under, role) {
		text = binary.BigEndian.AppendUint64(text, uint64(l))
	}
	return string(append(text, id...))
}

func parseMember(under identifier.ID, text string, score float64) (member, bool) {
	if text == "" {
		return member{}, false
	}
	m := member{score: int64(score), role: history.Role(text[0]), id: text[1:]}
	if hasListing(under, m.role) {
		if len(m.id) < 8 {
			return member{}, false
		}
		m.listing, m.id = history.Listing(binary.BigEndian.Uint64([]byte(m.id[:8]))), m.id[8:]
	}
	return m, true
}

// compareMembers orders reservations by (created_at, id).
func compareMembers(a, b member) int {
	if a.score != b.score {
		return cmp.Compare(a.score, b.score)
	}
	return cmp.Or(strings.Compare(a.id, b.id), cmp.Compare(a.role, b.role), cmp.Compare(a.listing, b.listing))
}

// ReservationOf returns the reservation that a member of an identifier's set stands for.
func ReservationOf(under identifier.ID, text string) string {
	m, _ := parseMember(under, text, 0)
	return m.id
}
