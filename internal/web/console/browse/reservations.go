package browse

import (
	"time"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/console/site"
	"latchkey/velocity"
)

type reservationsPage struct {
	listPage
	Filters  Filters
	From, To timeField
	Filtered bool
}

// timeField is a bound on the time of booking, in UTC.
type timeField struct{ time.Time }

// Type keeps the time of day of a bound that has one, as a link from the overview may.
func (f timeField) Type() string {
	if f.Equal(site.DateOf(f.Time)) {
		return "date"
	}
	return "datetime-local"
}

// Value spells the bound for a field of its type.
func (f timeField) Value() string {
	switch {
	case f.IsZero():
		return ""
	case f.Type() == "date":
		return f.Format(time.DateOnly)
	}
	return f.Format("2006-01-02T15:04")
}

func timeParam(r *site.Request, name string) (timeField, error) {
	if r.Query(name) == "" {
		return timeField{}, nil
	}
	t, err := event.ParseTime(r.Query(name), time.UTC)
	if err != nil {
		return timeField{}, inputerror.Invalid.New("%s: %v", name, err)
	}
	return timeField{t.UTC()}, nil
}

// ShowReservations lists those booked from one time until before another, as the overview counts them.
func ShowReservations(r *site.Request) error {
	var page reservationsPage
	offset, err := PageOffset(r)
	if err != nil {
		return err
	}
	if page.From, err = timeParam(r, "from"); err != nil {
		return err
	}
	if page.To, err = timeParam(r, "to"); err != nil {
		return err
	}
	state, err := r.Reservations.State(r.Ctx)
	if err != nil {
		return err
	}
	page.Filters, err = readFilters(r, state, velocity.LabelOutcome, velocity.LabelVerdict, velocity.LabelFraud,
		velocity.LabelRule, velocity.LabelShadowRule, velocity.LabelShadow, velocity.LabelReason)
	if err != nil {
		return err
	}
	q := velocity.Search{BookedFrom: page.From.Time, Tag: page.Filters.Tag, Listings: page.Filters.Listings, From: offset, Size: PageSize}
	if !page.To.IsZero() {
		q.BookedTo = page.To.Add(-time.Microsecond)
	}
	records, total, err := state.Search(r.Ctx, r.Account.ID, q)
	if err != nil {
		return narrowed(err, "narrow it by the dates of booking")
	}
	page.Filtered = q.Tag != velocity.Label{} || q.Listings != nil || !page.From.IsZero() || !page.To.IsZero()
	page.listPage = listPage{listRows(r, records), pagerOf(r, offset, total)}
	return r.Show("list-all", &page)
}
