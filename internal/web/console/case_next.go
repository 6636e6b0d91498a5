package console

import (
	"errors"
	"net/url"
	"slices"
	"strings"

	"latchkey/velocity"
)

const nothingElseWaits = "Nothing else waits in this part of the queue."

// queueView returns the query of the queue that the reviewer is working through,
// with its question mark, or "". The page's own links carry it on. The queue's
// do not, so that a reservation has one address, but the browser says where it was.
func (r *request) queueView() string {
	asked, view := r.QueryParams(), url.Values{}
	if from, err := url.Parse(r.Request().Referer()); err == nil && from.Path == Root && len(asked) == 0 {
		asked = from.Query()
	}
	for _, name := range []string{"when", "outcome", "tag", "listing", "page"} {
		if value := asked.Get(name); value != "" {
			view.Set(name, value)
		}
	}
	return strings.TrimSuffix("?"+view.Encode(), "?")
}

// nextInQueue returns the id of the one that waits after a reservation, so that
// two reviewers who start apart stay apart. Failing that it is the first, or "".
func (r *request) nextInQueue(record *velocity.Record) (string, error) {
	state, err := r.Reservations.State(r.ctx)
	if err != nil {
		return "", err
	}
	narrow := filters{Listing: r.query("listing")}
	r.addListings(&narrow)
	q := velocity.Waiting{
		Day: queueDay(r.now), Past: r.query("when") == "past", Grave: r.query("outcome") == "grave", Mild: r.query("outcome") == "mild",
		Tag: velocity.ParseLabel(r.query("tag")), Listings: narrow.listings, Size: 2 * pageSize,
	}
	q.Past = q.Past || record.Reservation != nil && record.Reservation.CheckInDate.Day().Before(q.Day)
	offset, _ := r.offset() // A page that makes no sense is the first.
	for _, q.From = range slices.Compact([]int{offset, 0}) {
		waiting, _, err := state.Waiting(r.ctx, r.account.ID, q)
		if err != nil && !errors.Is(err, velocity.ErrTooBroad) {
			return "", err
		}
		after := slices.IndexFunc(waiting, func(f *velocity.Record) bool { return f.Ref == record.Ref }) + 1
		for _, f := range slices.Concat(waiting[after:], waiting[:after]) {
			if f.Ref != record.Ref && awaitsVerdict(f) {
				return f.Ref.Reservation, nil
			}
		}
	}
	return "", nil
}

func skipCase(r *request) error {
	record, err := r.caseFile()
	if err != nil {
		return err
	}
	next, err := r.nextInQueue(record)
	if err != nil {
		return err
	} else if next == "" {
		return r.redirect(reservationPath(record.Ref.Reservation)+r.queueView(), nothingElseWaits)
	}
	return r.redirect(reservationPath(next)+r.queueView(), "")
}
