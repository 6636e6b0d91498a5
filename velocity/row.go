package velocity

import (
	"cmp"
	"encoding/binary"
	"strings"
	"time"
)

// A roster's scores fall in three bands, so that one range read from a time
// upwards also brings the chargebacks. All are whole numbers that a float64
// holds exactly.
//
//	unbooked     reservations known only from payments, the newest lowest
//	bookings     created_at in microseconds
//	chargebacks  the day of each reservation's earliest one
//
// A row's score can only fall, so writing with ZADD LT gives the same roster
// in any order.
const (
	lowestScore   int64 = -9e15
	unbookedBand  int64 = -8e15
	firstBooking  int64 = -3e15 // in 1874
	lastBooking   int64 = 75e14 // in 2207
	chargebackMid int64 = 8e15
	highestScore  int64 = 9e15
)

const (
	day     = int64(24 * time.Hour / time.Microsecond)
	month   = 30 * day
	quarter = 90 * day
)

// position returns a time's score. A record's timestamp can be anything, so it
// is kept within the band.
func position(t time.Time) int64 {
	switch {
	case t.Unix() < firstBooking/1e6:
		return firstBooking
	case t.Unix() >= lastBooking/1e6:
		return lastBooking
	}
	return t.UnixMicro()
}

func unbookedScore(at int64) int64 { return unbookedBand - at/1e6 }

func chargebackScore(t time.Time) int64 {
	return chargebackMid + t.Truncate(24*time.Hour).Unix()/(24*60*60)
}

// tag is a member's first byte, and says what the row stands for. Each state
// has its own member, so a late write of an earlier state cannot undo a later.
type tag byte

const (
	tagUnbooked       tag = 'u'
	tagInquiry        tag = 'I'
	tagUndatedInquiry tag = 'i'
	tagBooking        tag = 'B'
	tagUndatedBooking tag = 'b'
	tagChargeback     tag = 'c'
	// tagCanceled stands beside a booking's own rows, under its addresses.
	tagCanceled tag = 'x'
)

func bookingTag(counts, dated bool) tag {
	switch {
	case counts && dated:
		return tagBooking
	case counts:
		return tagUndatedBooking
	case dated:
		return tagInquiry
	}
	return tagUndatedInquiry
}

// counts reports whether other reservations count the row.
func (t tag) counts() bool {
	return t == tagBooking || t == tagUndatedBooking || t == tagChargeback || t == tagAttempt || t == tagSample
}

func (t tag) dated() bool { return t == tagBooking || t == tagInquiry }

// row is one member of a roster. Under an e-mail address, a booking has a row
// for each listing that it has had.
type row struct {
	score   int64
	id      string // the reservation
	listing listing
	tag     tag
	since   int // the place in this batch of the event that wrote it; 0 if it is older
	nth     int // how many reservations come before it in what was read
}

func hasListing(id identifier, t tag) bool {
	return id.is(Email) && (t == tagBooking || t == tagUndatedBooking)
}

// member is a tag, eight bytes of listing if the row has one, and a reservation id.
func member(under identifier, t tag, l listing, id string) string {
	text := append(make([]byte, 0, 64), byte(t))
	if hasListing(under, t) {
		text = binary.BigEndian.AppendUint64(text, uint64(l))
	}
	return string(append(text, id...))
}

func parseRow(under identifier, member string, score float64) (row, bool) {
	if member == "" {
		return row{}, false
	}
	r := row{score: int64(score), tag: tag(member[0]), id: member[1:]}
	if hasListing(under, r.tag) {
		if len(r.id) < 8 {
			return row{}, false
		}
		r.listing, r.id = listing(binary.BigEndian.Uint64([]byte(r.id[:8]))), r.id[8:]
	}
	return r, true
}

// compareRows orders reservations by (created_at, id).
func compareRows(a, b row) int {
	if a.score != b.score {
		return cmp.Compare(a.score, b.score)
	}
	return cmp.Or(strings.Compare(a.id, b.id), cmp.Compare(a.tag, b.tag), cmp.Compare(a.listing, b.listing))
}
