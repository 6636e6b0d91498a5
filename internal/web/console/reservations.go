package console

import (
	"time"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/velocity"
)

type reservationsPage struct {
	listPage
	Filters  filters
	From, To timeField
	Filtered bool
}

// timeField is a bound on the time of booking, in UTC.
type timeField struct{ time.Time }

// Type keeps the time of day of a bound that has one, as a link from the overview may.
func (f timeField) Type() string {
	if f.Equal(dateOf(f.Time)) {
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

func (r *request) timeField(name string) (timeField, error) {
	if r.query(name) == "" {
		return timeField{}, nil
	}
	t, err := event.ParseTime(r.query(name), time.UTC)
	if err != nil {
		return timeField{}, inputerror.Invalid.New("%s: %v", name, err)
	}
	return timeField{t.UTC()}, nil
}

// showReservations lists those booked from one time until before another, as the overview counts them.
func showReservations(r *request) error {
	var page reservationsPage
	offset, err := r.offset()
	if err != nil {
		return err
	}
	if page.From, err = r.timeField("from"); err != nil {
		return err
	}
	if page.To, err = r.timeField("to"); err != nil {
		return err
	}
	state, err := r.Reservations.State(r.ctx)
	if err != nil {
		return err
	}
	page.Filters, err = r.filters(state, velocity.LabelOutcome, velocity.LabelVerdict, velocity.LabelFraud,
		velocity.LabelRule, velocity.LabelShadowRule, velocity.LabelShadow, velocity.LabelReason)
	if err != nil {
		return err
	}
	q := velocity.Search{BookedFrom: page.From.Time, Tag: page.Filters.Tag, Listings: page.Filters.listings, From: offset, Size: pageSize}
	if !page.To.IsZero() {
		q.BookedTo = page.To.Add(-time.Microsecond)
	}
	records, total, err := state.Search(r.ctx, r.account.ID, q)
	if err != nil {
		return narrowed(err, "narrow it by the dates of booking")
	}
	page.Filtered = q.Tag != velocity.Label{} || q.Listings != nil || !page.From.IsZero() || !page.To.IsZero()
	page.listPage = listPage{r.listed(records), r.pager(offset, total)}
	return r.render("list-all", &page)
}
