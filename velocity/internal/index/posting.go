// Package index keeps the sorted sets from which reservations are listed and
// counted. Deciding never reads them.
//
// An account has an index of all its reservations, one of those that were not
// simply approved, and one for each label, all by the time of booking. The index
// of those that wait for a verdict is in order of urgency.
//
// A reservation's member in them, its posting, carries what lists are filtered
// by, and a number that rises with each change, so removing an old posting can
// never remove a newer one. The indexes are written after the reservation's
// history and before the batch is committed. A replay makes up for a crash, and a
// race leaves at worst an old posting, which the first reader to meet it removes.
package index

import (
	"fmt"
	"net/url"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/history"
)

// indexName is the part of an index's key that follows the account.
type indexName string

const (
	indexAll     indexName = "s:all"
	indexOpen    indexName = "s:open"
	indexWaiting indexName = "s:waiting"
)

func indexOf(label Label) indexName {
	if label == (Label{}) {
		return indexAll
	}
	return indexName("s:tag:" + url.QueryEscape(label.String()))
}

// digest is what an index knows of a reservation.
type digest struct {
	_          struct{} `cbor:",toarray"`
	ID         string
	Listing    history.Listing
	CheckIn    int64 // days since 1970
	Status     byte  // this and the next two are one letter of the word; 0 without a booking
	Outcome    byte
	Supervised byte
	Reopened   bool
	Risk       byte // the fraud probability in percent, while it waits
	Labels     string
}

func (d *digest) labels() (labels []Label) {
	for line := range strings.Lines(d.Labels) {
		labels = append(labels, ParseLabel(strings.TrimSuffix(line, "\n")))
	}
	return labels
}

func (d *digest) isOpen() bool { return d.Outcome != initial(event.Approve) || d.Reopened }

// posting is a reservation's member in its indexes. Its history keeps each one that it has had.
type posting struct {
	_      struct{} `cbor:",toarray"`
	Digest digest
	Booked int64
	Number int
}

func (p *posting) member() string {
	raw, _ := history.Storage.Marshal(p) // It holds nothing that could fail.
	return string(raw)
}

// indexes yields each index that holds the posting, with its score there. A
// reservation without a booking is only in the index of those that wait.
func (p *posting) indexes(yield func(indexName, int64) bool) {
	d := &p.Digest
	if d.waits() && !yield(indexWaiting, d.urgency()) || d.Status == 0 || !yield(indexAll, p.Booked) || d.isOpen() && !yield(indexOpen, p.Booked) {
		return
	}
	for _, label := range d.labels() {
		if !yield(indexOf(label), p.Booked) {
			return
		}
	}
}

func initial[T ~string](word T) byte {
	if word == "" {
		return 0
	}
	return word[0]
}

// statusLetter tells CANCELED from CONFIRMED.
func statusLetter(status string) byte {
	if status == event.StatusCanceled {
		return 'X'
	}
	return initial(status)
}

func dayNumber(day time.Time) int64 { return day.Unix() / (24 * 60 * 60) }

func decodePosting(member string) (*posting, error) {
	p := new(posting)
	if err := history.Storage.Unmarshal([]byte(member), p); err != nil {
		return nil, fmt.Errorf("%w: an index is damaged", history.ErrLost)
	}
	return p, nil
}

// ReservationOf returns the reservation that a posting stands for, or "" if it is damaged.
func ReservationOf(member string) string {
	p, err := decodePosting(member)
	if err != nil {
		return ""
	}
	return p.Digest.ID
}

// Post gives a history's last entry a new posting if the reservation's has changed, and reports whether it has.
func Post(h *history.History) (changed bool, err error) {
	if h.LatestBooking == nil && h.LatestPayment == nil {
		return false, nil
	}
	d, err := h.Current()
	if d == nil {
		return false, err
	}
	now := posting{Booked: h.Standing.Position, Digest: digestOf(h, d)}
	if h.Posting() != "" {
		last, err := decodePosting(h.Posting())
		if err != nil || last.Digest == now.Digest && last.Booked == now.Booked {
			return false, err
		}
		now.Number = last.Number + 1
	} else if h.LatestBooking == nil && !now.Digest.waits() {
		return false, nil
	}
	h.Post(now.member())
	return true, nil
}

// isPending reports whether nothing but the portal keeps a reservation from being verified.
func (d *digest) isPending() bool {
	return !d.isOpen() && d.Supervised == 0 && strings.Contains("\n"+d.Labels, "\n"+string(LabelPortal)+":")
}

func digestOf(h *history.History, decision *event.Decision) digest {
	d := digest{ID: h.ReservationID, Outcome: initial(decision.Outcome), Supervised: initial(decision.Supervised), Reopened: decision.Reopened, Labels: labelsOf(h, decision)}
	if h.LatestBooking == nil {
		d.CheckIn = dayNumber(time.Unix(history.UnbookedBand-h.Standing.Position, 0))
	} else {
		b := h.LatestBooking.Booking
		d.Listing, d.CheckIn, d.Status = b.Listing, dayNumber(b.Stay.CheckIn), statusLetter(h.Status())
	}
	if d.waits() {
		d.Risk = byte(100 * decision.FraudProbability)
	}
	return d
}
