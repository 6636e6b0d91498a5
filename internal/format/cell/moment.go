package cell

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// moment is a date and time as written, with its offset if it had one.
type moment struct {
	wall      time.Time // the figures, held as UTC
	offset    int       // seconds east of UTC
	hasOffset bool
	shortYear bool // the century was not written
}

// in returns the instant, taking a moment without an offset to be in location.
func (m moment) in(location *time.Location) time.Time {
	if m.hasOffset {
		location = time.FixedZone("", m.offset)
	}
	w := m.wall
	return time.Date(w.Year(), w.Month(), w.Day(), w.Hour(), w.Minute(), w.Second(), w.Nanosecond(), location)
}

func (m moment) iso() string {
	if m.hasOffset {
		return m.in(time.UTC).Format(time.RFC3339Nano)
	}
	return strings.TrimSuffix(m.wall.Format("2006-01-02T15:04:05.999999999"), "T00:00:00")
}

// parseISO is quick for the spelling that programs write. It takes no other.
func parseISO(text string) (moment, bool) {
	if len(text) < len(time.DateOnly) || text[4] != '-' || text[0] == '0' {
		return moment{}, false
	}
	for _, layout := range [...]string{time.DateOnly, time.DateTime, "2006-01-02T15:04:05"} {
		if len(text) == len(layout) {
			if t, err := time.Parse(layout, text); err == nil {
				return moment{wall: t}, true
			}
		}
	}
	return moment{}, false
}

// parseUnixDays reads a count of days since 1970, from 2000 to 2049. As a
// spreadsheet's serial, such a number would be a day from 1929 to 1979.
func parseUnixDays(text string) (moment, bool) {
	const first, last = 10957, 29219
	if len(text) != 5 || !isDigits(text) || atoi(text) < first || atoi(text) > last {
		return moment{}, false
	}
	return moment{wall: time.Unix(0, 0).UTC().AddDate(0, 0, atoi(text))}, true
}

// FromSerial spells a spreadsheet's count of days as ISO 8601 does.
func FromSerial(serial float64, from1904 bool) string {
	return serialMoment(serial, from1904, time.Millisecond).iso()
}

// parseSerial reads a spreadsheet's count of days. Only five-digit counts, the
// years 1927 to 2173, are taken: a smaller number is more likely a year or a
// count in the wrong column. exact says that no display has rounded it.
func parseSerial(text string, from1904, exact bool) (moment, bool) {
	days, fraction, hasFraction := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	if len(days) != 5 || !isDigits(days) || days[0] == '0' || hasFraction && !isDigits(fraction) {
		return moment{}, false
	}
	serial, _ := strconv.ParseFloat(days+"."+fraction, 64)
	// Eight places of a day resolve a millisecond.
	if !exact && len(fraction) < 8 {
		return serialMoment(serial, from1904, time.Second), true
	}
	return serialMoment(serial, from1904, time.Millisecond), true
}

// serialMoment rounds to unit, since a float holds few times of day exactly.
func serialMoment(serial float64, from1904 bool, unit time.Duration) moment {
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	days, fraction := math.Modf(serial)
	return moment{wall: epoch.AddDate(0, 0, int(days)).Add(time.Duration(fraction * float64(24*time.Hour)).Round(unit))}
}

// parseUnix reads a Unix time in seconds, or in thousandths, millionths or
// billionths of one, by the number of digits that each has from 2001 to 2286.
func parseUnix(text string) (moment, bool) {
	whole, fraction, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	digits := whole + fraction
	if len(whole) < 10 || len(whole) > 19 || len(whole)%3 != 1 || !isDigits(digits) || text[0] == '0' {
		return moment{}, false
	}
	micros, _ := strconv.ParseInt((digits + "000000")[:16], 10, 64)
	return moment{wall: time.UnixMicro(micros).UTC(), hasOffset: true}, true
}
