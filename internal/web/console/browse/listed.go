package browse

import (
	"cmp"
	"errors"
	"net/url"
	"strconv"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/report"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/screening"
	"latchkey/internal/web/console/site"
	"latchkey/velocity"
)

const (
	// PageSize is the number of reservations on a page of a list.
	PageSize     = 25
	lastPage     = 1_000_000
	shownReasons = 2
)

// listed is a reservation as a row of the queue, of the list of all or of a search.
type listed struct {
	ID, Code, Guest, Listing string
	// Contact is the guest's address, or else their phone.
	Contact string
	// Booked is zero for one that is known only from payments, which has no stay.
	Booked, CheckIn time.Time
	// Due says how far off check-in is, and Soon that it is today or tomorrow and still has no verdict.
	Due      string
	Soon     bool
	Nights   int
	Price    string
	Decision *event.Decision
	// Marks are what else a reviewer should know at a glance.
	Marks       []string
	Chargeback  bool
	Reasons     []string
	MoreReasons int
}

func listRows(r *site.Request, records []*velocity.Record) (rows []listed) {
	for _, record := range records {
		if record.IsEmpty() {
			continue
		}
		row := listed{ID: record.Ref.Reservation, Code: site.CaseCode(record), Chargeback: site.HasChargeback(record)}
		if record.Reservation != nil {
			addStay(r, &row, record.Reservation)
		}
		if d := record.Current(); d != nil {
			row.addDecision(d)
		}
		rows = append(rows, row)
	}
	return rows
}

func addStay(r *site.Request, row *listed, b *event.Reservation) {
	place := r.Listings.Named(b.AccountID, b.ListingID)
	row.Guest = screening.GuestName(b.Guest)
	row.Contact, row.Listing = cmp.Or(b.Guest.Email, b.Guest.Phone), cmp.Or(place.Nickname, b.ListingID)
	row.Booked, row.CheckIn, row.Nights = b.CreatedAt, b.CheckInDate.Day(), daysFrom(b.CheckInDate.Day(), b.CheckOutDate.Day())
	if !b.Missing.Has("total_price") {
		row.Price = site.Money(b.TotalPrice, cmp.Or(b.Currency, r.Config.Rates.Base))
	}

	days := daysFrom(site.DateOf(r.Now.In(event.Zone(cmp.Or(b.ListingTimezoneName, place.Location.TimeZoneName)))), row.CheckIn)
	row.Due, row.Soon = due(days), days == 0 || days == 1
	switch b.Status {
	case event.StatusCanceled:
		row.Marks, row.Soon = append(row.Marks, "Cancelled"), false
	case event.StatusInquiry:
		row.Marks = append(row.Marks, "Inquiry")
	}
}

func (row *listed) addDecision(d *event.Decision) {
	if row.Decision = d; d.Reopened {
		row.Marks = append(row.Marks, "Reopened")
	}
	row.Soon = row.Soon && (d.Reopened || d.Supervised == "" && d.Outcome != event.Approve)
	for _, reason := range d.Reasons {
		if len(row.Reasons) == shownReasons {
			row.MoreReasons++
		} else {
			row.Reasons = append(row.Reasons, strings.TrimSuffix(site.Sentence(cmp.Or(reason.Text, reason.Code)), "."))
		}
	}
}

func daysFrom(a, b time.Time) int { return int((b.Unix() - a.Unix()) / (24 * 60 * 60)) }

func due(days int) string {
	switch {
	case days == 0:
		return "Today"
	case days == 1:
		return "Tomorrow"
	case days == -1:
		return "Yesterday"
	case days > 0:
		return "In " + report.Count(days, "day")
	case days > -1000:
		return report.Count(-days, "day") + " ago"
	}
	return report.Count(-days*4/1461, "year") + " ago"
}

// pager places a page among the others.
type pager struct {
	First, Last, Total int
	// AtLeast says that there are more than Total.
	AtLeast        bool
	Previous, Next string
}

// PageOffset returns how many rows come before the page that was asked for.
func PageOffset(r *site.Request) (int, error) {
	n, err := strconv.Atoi(cmp.Or(r.Query("page"), "1"))
	if err != nil || n < 1 || n > lastPage {
		return 0, inputerror.Invalid.New("page: must be a whole number from 1 to %s", report.Number(lastPage))
	}
	return (n - 1) * PageSize, nil
}

// pagerOf leads from a page that has emptied back to the last one.
func pagerOf(r *site.Request, offset, total int) pager {
	p := pager{First: offset + 1, Last: min(offset+PageSize, total), Total: total}
	if offset > 0 {
		p.Previous = linkWith(r, "page", strconv.Itoa(min(offset, max(total, 1)+PageSize-1)/PageSize))
	}
	if p.Last < total {
		p.Next = linkWith(r, "page", strconv.Itoa(offset/PageSize+2))
	}
	return p
}

// linkWith returns this page's path with one parameter changed. Any change but of the page starts at the first.
func linkWith(r *site.Request, name, value string) string {
	query := url.Values{}
	for other := range r.QueryParams() {
		if other != name && other != "page" && r.Query(other) != "" {
			query.Set(other, r.Query(other))
		}
	}
	if value != "" {
		query.Set(name, value)
	}
	return strings.TrimSuffix(r.Path()+"?"+query.Encode(), "?")
}

// narrowed turns a search that is too broad into an input error.
func narrowed(err error, advice string) error {
	if errors.Is(err, velocity.ErrTooBroad) {
		return inputerror.Invalid.New("%v; %s", err, advice)
	}
	return err
}
