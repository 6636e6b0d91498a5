package overview

import (
	"fmt"
	"time"
)

// Period is a stretch of booking time that ends now, or all of it.
type Period struct {
	// Name is for a URL, and Title for a person.
	Name, Title string

	unit  unit
	units int // none for all
}

// Periods lists them, the shortest first.
func Periods() []Period {
	return []Period{
		{"24h", "24 hours", unit{hours: 1}, 24},
		{"30d", "30 days", unit{hours: 24}, 30},
		{"12m", "12 months", unit{months: 1}, 12},
		{"all", "All", unit{}, 0},
	}
}

// maxBars keeps a bar wide enough to see on a phone, and bounds what a page costs.
const maxBars = 48

// unit is the width of a bar, in hours or in calendar months of UTC.
type unit struct{ hours, months int }

// start returns the beginning of the unit that holds t. The year 1 began on a
// Monday, so weeks do too.
func (u unit) start(t time.Time) time.Time {
	if t = t.UTC(); u.months == 0 {
		return t.Truncate(time.Duration(u.hours) * time.Hour)
	}
	months := (t.Year()*12 + int(t.Month()) - 1) / u.months * u.months
	return time.Date(months/12, time.Month(months%12+1), 1, 0, 0, 0, 0, time.UTC)
}

func (u unit) add(t time.Time, n int) time.Time {
	return t.AddDate(0, n*u.months, 0).Add(time.Duration(n*u.hours) * time.Hour)
}

func (u unit) String() string {
	switch u {
	case unit{hours: 1}:
		return "hour"
	case unit{hours: 24}:
		return "day"
	case unit{hours: 7 * 24}:
		return "week"
	case unit{months: 1}:
		return "month"
	case unit{months: 3}:
		return "quarter"
	case unit{months: 12}:
		return "year"
	}
	return fmt.Sprint(u.months/12, " years")
}

// names returns a bar's name in full, and in short for an axis.
func (u unit) names(t time.Time) (full, short string) {
	switch {
	case u.hours == 1:
		return t.Format("2 Jan 2006, 15:04"), t.Format("15:04")
	case u.hours == 24:
		return t.Format("Mon 2 Jan 2006"), t.Format("2 Jan")
	case u.hours > 24:
		return t.Format("Week of 2 Jan 2006"), t.Format("2 Jan")
	case u.months == 1:
		return t.Format("January 2006"), t.Format("Jan 2006")
	case u.months == 3:
		full = fmt.Sprintf("Q%d %d", (t.Month()+2)/3, t.Year())
		return full, full
	case u.months == 12:
		return t.Format("2006"), t.Format("2006")
	}
	return fmt.Sprint(t.Year(), " to ", t.Year()+u.months/12-1), t.Format("2006")
}

// bars divides the period. first and last are when the account's bookings begin and end.
func (p Period) bars(now, first, last time.Time) (unit, []Bar) {
	u, n := p.unit, p.units
	if n == 0 {
		u, n = fit(first, last)
		now = last
	}
	bars := make([]Bar, n)
	for i := range bars {
		b := &bars[i]
		b.From = u.add(u.start(now), i+1-n)
		b.Until = u.add(b.From, 1)
		b.Name, b.Short = u.names(b.From)
	}
	return u, bars
}

// fit returns the finest unit that covers a span, and how many it takes.
func fit(first, last time.Time) (u unit, n int) {
	for _, u = range []unit{{hours: 1}, {hours: 24}, {hours: 7 * 24}, {months: 1}, {months: 3}, {months: 12}, {months: 120}, {months: 3000}} {
		for n = 1; n <= maxBars; n++ {
			if u.add(u.start(first), n).After(last) {
				return u, n
			}
		}
	}
	return u, maxBars
}
