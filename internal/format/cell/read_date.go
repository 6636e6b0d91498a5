package cell

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

var errNotDate = errors.New("must be a date, like 2026-03-01 or 2026-03-01T10:00:00Z")

// date keeps the day and time as they are written, in no zone.
func (r *Reader) date(c Cell, at place) (codec.Value, error) {
	if len(c.Text) == len(time.DateOnly) && !event.Date(c.Text).Day().IsZero() {
		return textValue(c.Text), nil
	}
	if day, known := r.days[c.Text]; known {
		return textValue(day), nil
	}
	m, err := r.eventMoment(c, at)
	day := m.iso()
	if err == nil && r.order.settled && !r.Records && len(r.days) < maxDays {
		r.days[strings.Clone(c.Text)] = day
	}
	return textValue(day), err
}

// maxDays is how many days a reader remembers. A table's stays begin and end on few different ones.
const maxDays = 4096

// Time reads a date or a time. Without an offset, it is in the reader's location.
func (r *Reader) Time(f *codec.Field, c Cell, row int) (time.Time, error) {
	if len(c.Text) > len(time.DateTime) { // A failure is slow, and nothing shorter has an offset.
		if t, err := time.Parse(time.RFC3339, c.Text); err == nil {
			return t, nil
		}
	}
	m, err := r.eventMoment(c, place{row, f.Name, c.Text})
	return m.in(r.opts.Location), err
}

// eventMoment reads the date of a stay or an event, which is never long past. A
// small count of days is therefore one since 1970, and not a spreadsheet's.
func (r *Reader) eventMoment(c Cell, at place) (moment, error) {
	if m, ok := parseISO(c.Text); ok {
		return m, nil
	}
	if m, ok := parseUnixDays(c.Text); ok {
		if !r.Records {
			r.opts.Warn("dates such as 20520 are read as days since 1970")
		}
		return m, nil
	}
	return r.moment(c, at)
}

var zoneAbbreviation = regexp.MustCompile(`^(.*\d:\d\d.*?) ?([A-Z]{2,5})$`)

// IsDay reports whether a cell that was read as t states no time of day. A
// spreadsheet may have written midnight after a bare day, and a program has not.
func (r *Reader) IsDay(c Cell, t time.Time) bool {
	if hour, minute, second := t.Clock(); hour+minute+second+t.Nanosecond() != 0 || t.Location() != r.opts.Location {
		return false
	}
	_, isUnix := parseUnix(c.Text)
	return !isUnix && !strings.HasSuffix(c.Text, "Z") && (!r.Records || !strings.Contains(c.Text, ":"))
}

// IsZeroTime knows MySQL's zero date, as it is written and as connectors pass it on.
func IsZeroTime(c Cell) bool {
	return c.Text == "0" || strings.HasPrefix(c.Text, "0000-00-00") || strings.HasPrefix(c.Text, "1970-01-01T00:00:00")
}

// IsDocumentDate reports whether a field is a date of an identity document, which an event holds as text.
func IsDocumentDate(f *codec.Field) bool {
	return f.Type == codec.TextField && strings.HasSuffix(f.Name, "_date")
}

// FromUnixDays spells a count of days since 1970, as Debezium writes a DATE. It
// returns any other cell as it is, and a count that is over 150 years from then.
func FromUnixDays(c Cell) Cell {
	const most = 150 * 365
	if days, err := strconv.Atoi(c.Text); err == nil && -most < days && days < most {
		return Cell{Text: time.Unix(0, 0).UTC().AddDate(0, 0, days).Format(time.DateOnly)}
	}
	return c
}

// documentDate reads a date of an identity document. The event takes any text
// there, so what is not a date stays as it is.
func (r *Reader) documentDate(c Cell, at place) (codec.Value, error) {
	if r.Records {
		return c.Value(), nil
	} else if _, isUnix := parseUnix(c.Text); isUnix {
		return textValue(c.Text), nil
	}
	m, err := r.moment(c, at)
	if errors.Is(err, errNotDate) {
		return textValue(c.Text), nil
	}
	// As in spreadsheets, someone born in '30 was born in 1930.
	if m.shortYear && m.wall.Year() >= 2030 && strings.HasSuffix(at.field, "birth_date") {
		m.wall = m.wall.AddDate(-100, 0, 0)
	}
	return textValue(m.iso()), err
}

func (r *Reader) moment(c Cell, at place) (moment, error) {
	if m, ok := parseSerial(c.Text, r.From1904, c.Form == codec.Number); ok && !r.Records {
		return m, nil
	}
	d := parseDate(c.Text)
	if d.valid == [2]bool{} {
		if m, ok := parseUnix(c.Text); ok {
			return m, nil
		} else if t, ok := c.Value().Epoch(); ok && r.Records {
			return moment{wall: t, hasOffset: true}, nil
		}
		if m := zoneAbbreviation.FindStringSubmatch(c.Text); m != nil && IsDate(m[1]) {
			return moment{}, fmt.Errorf("%w, got %.40q: a zone's abbreviation such as %s is not read, as many stand for several zones; "+
				"leave it out, and give the source a timezone", errNotDate, c.Text, m[2])
		}
		return moment{}, fmt.Errorf("%w, got %.40q", errNotDate, c.Text)
	}
	if d.numeric && (d.readings[dayFirst].shortYear || d.readings[monthFirst].shortYear) {
		r.opts.Warn("dates such as 01/03/26 are read with the year last")
	}
	if d.readings[dayFirst] == d.readings[monthFirst] {
		return d.readings[dayFirst], nil
	}
	r.hintAtOrder(d)
	w, err := r.order.choose(d.valid, at)
	return d.readings[w], err
}

// hintAtOrder notes what a date suggests, for a file in which nothing settles
// the order. Wherever dates are written with dots, the day comes first.
func (r *Reader) hintAtOrder(d date) {
	switch usual := slices.Index(dateOrder.choices[:], r.opts.UsualOrder); {
	case d.dotted:
		r.order.hints[dayFirst] = true
	case usual >= 0:
		r.order.hints[usual] = true
	default:
		r.order.hints = [2]bool{true, true}
	}
	if r.order.hinted {
		w, example := r.order.way, map[bool]string{false: "01/03/2026", true: "01.03.2026"}[d.dotted]
		r.opts.Warn(fmt.Sprintf("dates such as %s are read with %s; for %s, give --date-order %s",
			example, dateOrder.meanings[w], dateOrder.meanings[1-w], dateOrder.choices[1-w]))
	}
}

// KnowsOrder reports whether the order of day and month is settled.
func (r *Reader) KnowsOrder() bool { return r.order.settled }

// SettleByNights settles the order of day and month if only one order puts
// that many nights between a stay's two dates.
func (r *Reader) SettleByNights(checkIn, checkOut, nights Cell, row int) {
	if r.order.settled || !isDigits(nights.Text) || len(checkIn.Text) > 4 && checkIn.Text[4] == '-' && isDigits(checkIn.Text[:4]) {
		return
	}
	in, out := parseDate(checkIn.Text), parseDate(checkOut.Text)
	var fits [2]bool
	for w := range fits {
		const day = 24 * time.Hour
		stay := out.readings[w].wall.Truncate(day).Sub(in.readings[w].wall.Truncate(day))
		fits[w] = in.valid[w] && out.valid[w] && int(stay/day) == atoi(nights.Text)
	}
	if fits[dayFirst] != fits[monthFirst] {
		_, _ = r.order.choose(fits, place{row, "check_in_date", checkIn.Text}) // Nothing is settled yet, so nothing contradicts it.
	}
}

// Days returns each day that a cell may mean: with the day or the month first,
// and for a year of two digits, in the 1900s or the 2000s.
func Days(text string) (days []time.Time) {
	d := parseDate(text)
	for way, m := range d.readings {
		year, month, day := m.wall.Date()
		years := []int{year}
		if m.shortYear {
			years = []int{1900 + year%100, 2000 + year%100}
		}
		for _, year := range years {
			if t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC); d.valid[way] && !slices.Contains(days, t) {
				days = append(days, t)
			}
		}
	}
	return days
}

// IsDate reports whether a cell can be read as a date in some way.
func IsDate(text string) bool {
	_, isUnix := parseUnix(text)
	return isUnix || parseDate(text).valid != [2]bool{}
}

// IsNumber reports whether a cell can be read as a number in some way.
func IsNumber(text string) bool { return parseNumber(text).valid() != [2]bool{} }
