// Package browse has the console's lists of reservations: the review queue, all
// reservations, and the results of a search.
package browse

import (
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/console/site"
	"latchkey/velocity"
)

// listPage is what the shared table and its pager show.
type listPage struct {
	Rows  []listed
	Pager pager
}

type queuePage struct {
	listPage
	Filters Filters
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

// ShowQueue answers GET /console.
func ShowQueue(r *site.Request) error {
	page := queuePage{Outcome: r.Query("outcome"), Past: r.Query("when") == "past", Unfiltered: site.Root}
	offset, err := PageOffset(r)
	if err != nil {
		return err
	} else if page.Outcome != "" && page.Outcome != "grave" && page.Outcome != "mild" {
		return inputerror.Invalid.New("outcome: must be grave or mild")
	}
	state, err := r.Reservations.State(r.Ctx)
	if err != nil {
		return err
	}
	if page.Filters, err = readFilters(r, state, velocity.LabelRule, velocity.LabelReason); err != nil {
		return err
	}
	page.Filtered = page.Outcome != "" || page.Filters.Listing != "" || page.Filters.Tag != velocity.Label{}
	page.Tabs.Upcoming.Path, page.Tabs.Past.Path = linkWith(r, "when", ""), linkWith(r, "when", "past")
	shown, other := &page.Tabs.Upcoming, &page.Tabs.Past
	if page.Past {
		shown, other, page.Unfiltered = other, shown, site.Root+"?when=past"
	}

	q := velocity.Waiting{
		Day: site.QueueDay(r.Now), Past: page.Past, Grave: page.Outcome == "grave", Mild: page.Outcome == "mild",
		Tag: page.Filters.Tag, Listings: page.Filters.Listings, From: offset, Size: PageSize,
	}
	var records []*velocity.Record
	if records, shown.N, err = state.Waiting(r.Ctx, r.Account.ID, q); err == nil {
		q.Past, q.From, q.Size = !q.Past, 0, 0
		_, other.N, err = state.Waiting(r.Ctx, r.Account.ID, q)
	}
	if err != nil {
		return narrowed(err, "use the list of reservations")
	}
	if shown.N+other.N == 0 {
		all, err := state.Count(r.Ctx, r.Account.ID, velocity.CountQuery{})
		if err != nil {
			return err
		}
		page.NoneAtAll = all[0] == 0
	}
	page.listPage = listPage{listRows(r, records), pagerOf(r, offset, shown.N)}
	return r.Show("list-queue", &page)
}
