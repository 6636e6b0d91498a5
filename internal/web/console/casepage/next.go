package casepage

import (
	"errors"
	"net/url"
	"slices"
	"strings"

	"latchkey/internal/web/console/browse"
	"latchkey/internal/web/console/site"
	"latchkey/velocity"
)

const nothingElseWaits = "Nothing else waits in this part of the queue."

// queueView returns the query of the queue that the reviewer is working through,
// with its question mark, or "". The page's own links carry it on. The queue's
// do not, so that a reservation has one address, but the browser says where it was.
func queueView(r *site.Request) string {
	asked, view := r.QueryParams(), url.Values{}
	if from, err := url.Parse(r.Request().Referer()); err == nil && from.Path == site.Root && len(asked) == 0 {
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
func nextInQueue(r *site.Request, record *velocity.Record) (string, error) {
	state, err := r.Reservations.State(r.Ctx)
	if err != nil {
		return "", err
	}
	narrow := browse.Filters{Listing: r.Query("listing")}
	browse.AddListings(r, &narrow)
	q := velocity.Waiting{
		Day: site.QueueDay(r.Now), Past: r.Query("when") == "past", Grave: r.Query("outcome") == "grave", Mild: r.Query("outcome") == "mild",
		Tag: velocity.ParseLabel(r.Query("tag")), Listings: narrow.Listings, Size: 2 * browse.PageSize,
	}
	q.Past = q.Past || record.Reservation != nil && record.Reservation.CheckInDate.Day().Before(q.Day)
	offset, _ := browse.PageOffset(r) // A page that makes no sense is the first.
	for _, q.From = range slices.Compact([]int{offset, 0}) {
		waiting, _, err := state.Waiting(r.Ctx, r.Account.ID, q)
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

// SkipCase answers GET /console/reservations/:id/next.
func SkipCase(r *site.Request) error {
	record, err := readCase(r)
	if err != nil {
		return err
	}
	next, err := nextInQueue(r, record)
	if err != nil {
		return err
	} else if next == "" {
		return r.RedirectTo(site.ReservationPath(record.Ref.Reservation)+queueView(r), nothingElseWaits)
	}
	return r.RedirectTo(site.ReservationPath(next)+queueView(r), "")
}
