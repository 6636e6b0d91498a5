package console

import (
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/velocity"
)

// listPage is what the shared table and its pager show.
type listPage struct {
	Rows  []listed
	Pager pager
}

type queuePage struct {
	listPage
	Filters filters
	// Outcome is grave, mild or empty.
	Outcome        string
	Past, Filtered bool
	Tabs           struct{ Upcoming, Past queueTab }
	// Unfiltered is this tab's path without the filters.
	Unfiltered string
	// NoneAtAll says that the account has no reservation yet.
	NoneAtAll bool
}

type queueTab struct {
	Path string
	N    int
}

// queueDay is the first day of check-in that is upcoming: the earliest that has not yet ended everywhere.
func queueDay(now time.Time) time.Time { return dateOf(now.UTC().Add(-12 * time.Hour)) }

func showQueue(r *request) error {
	page := queuePage{Outcome: r.query("outcome"), Past: r.query("when") == "past", Unfiltered: Root}
	offset, err := r.offset()
	if err != nil {
		return err
	} else if page.Outcome != "" && page.Outcome != "grave" && page.Outcome != "mild" {
		return inputerror.Invalid.New("outcome: must be grave or mild")
	}
	state, err := r.Reservations.State(r.ctx)
	if err != nil {
		return err
	}
	if page.Filters, err = r.filters(state, velocity.LabelRule, velocity.LabelReason); err != nil {
		return err
	}
	page.Filtered = page.Outcome != "" || page.Filters.Listing != "" || page.Filters.Tag != velocity.Label{}
	page.Tabs.Upcoming.Path, page.Tabs.Past.Path = r.with("when", ""), r.with("when", "past")
	shown, other := &page.Tabs.Upcoming, &page.Tabs.Past
	if page.Past {
		shown, other, page.Unfiltered = other, shown, Root+"?when=past"
	}

	q := velocity.Waiting{
		Day: queueDay(r.now), Past: page.Past, Grave: page.Outcome == "grave", Mild: page.Outcome == "mild",
		Tag: page.Filters.Tag, Listings: page.Filters.listings, From: offset, Size: pageSize,
	}
	var records []*velocity.Record
	if records, shown.N, err = state.Waiting(r.ctx, r.account.ID, q); err == nil {
		q.Past, q.From, q.Size = !q.Past, 0, 0
		_, other.N, err = state.Waiting(r.ctx, r.account.ID, q)
	}
	if err != nil {
		return narrowed(err, "use the list of reservations")
	}
	if shown.N+other.N == 0 {
		all, err := state.Count(r.ctx, r.account.ID, velocity.CountQuery{})
		if err != nil {
			return err
		}
		page.NoneAtAll = all[0] == 0
	}
	page.listPage = listPage{r.listed(records), r.pager(offset, shown.N)}
	return r.render("list-queue", &page)
}
