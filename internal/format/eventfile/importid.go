package eventfile

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

// ImportIDs gives one file's bookings event ids that do not depend on the clock: a
// booking's content, and a digest of the file's events. So a file that is imported
// again changes nothing, and yet a new export can bring an earlier version back.
// The console's import makes the same ids. The zero value is ready for use.
type ImportIDs struct {
	digest   hash.Hash
	bookings map[event.Ref]*importedVersions
}

// importedVersions is what a file says of one reservation.
type importedVersions struct {
	contents map[string]int // how many rows have each
	left     int            // rows that have no id yet
}

// takesImportID is false for Latchkey's own shape, whose ids are stored, and for
// a booking with updated_at, whose content alone tells it from any other version.
func takesImportID(row Row) (*event.Reservation, bool) {
	r, ok := row.Event.(*event.Reservation)
	return r, ok && row.IsMapped && r.EventID == "" && r.UpdatedAt.IsZero()
}

// Add takes each of the file's events in turn, and reports whether it is one for [ImportIDs.Identify].
func (ids *ImportIDs) Add(row Row) bool {
	if ids.digest == nil {
		ids.digest, ids.bookings = sha256.New(), map[event.Ref]*importedVersions{}
	}
	encoded, _ := codec.EventJSON(row.Event) // An event that cannot be encoded is refused when it is sent.
	ids.digest.Write(encoded)
	r, ok := takesImportID(row)
	if !ok {
		return false
	}
	v := ids.bookings[r.Subject()]
	if v == nil {
		v = &importedVersions{contents: map[string]int{}}
		ids.bookings[r.Subject()] = v
	}
	v.contents[codec.ContentID(r, time.Time{})]++
	v.left++
	return true
}

// Identify sets a booking's event_id, once the whole file has been added. It takes them in the order in which they are sent.
func (ids *ImportIDs) Identify(r *event.Reservation) {
	v, content := ids.bookings[r.Subject()], codec.ContentID(r, time.Time{})
	r.EventID = content + "-" + hex.EncodeToString(ids.digest.Sum(nil)[:6])
	// A booking that changes back within the file must end as its last row says, and not pass for a repeat.
	if v.left--; v.left == 0 && len(v.contents) > 1 && v.contents[content] > 1 {
		r.EventID += "-back"
	}
}
