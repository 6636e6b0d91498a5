package event

import (
	"errors"
	"path"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // Listings have time zones whether or not the host has a zone database.
)

// Date is an ISO 8601 date, or a date and time with or without an offset.
// Its calendar day is the one written, whatever the offset.
type Date string

// Day returns midnight UTC of the calendar day, or the zero time if d is not
// a date.
func (d Date) Day() time.Time {
	if len(d) < len(time.DateOnly) {
		return time.Time{}
	}
	day, _ := time.Parse(time.DateOnly, string(d[:len(time.DateOnly)]))
	return day
}

const localLayout = "2006-01-02T15:04:05.999999999"

// ParseTime reads an ISO 8601 date, or a date and time with a T or a space
// between them. Without an offset, it is a time in the given location.
func ParseTime(text string, in *time.Location) (time.Time, error) {
	if t, err := time.Parse(time.RFC3339, text); err == nil {
		return t, nil
	}
	if t, err := time.ParseInLocation(time.DateOnly, text, in); err == nil {
		return t, nil
	}
	if n := len(time.DateOnly); len(text) > n && strings.ContainsRune("Tt ", rune(text[n])) {
		clock := strings.ReplaceAll(strings.ToUpper(text[n+1:]), " ", "")
		if rest, ok := strings.CutSuffix(clock, "UTC"); ok {
			clock = rest + "Z"
		}
		for _, layout := range []string{"15:04:05", "15:04"} {
			for _, offset := range []string{"", "Z07:00", "Z0700", "Z07"} {
				if t, err := time.ParseInLocation("2006-01-02T"+layout+offset, text[:n]+"T"+clock, in); err == nil {
					return t, nil
				}
			}
		}
	}
	return time.Time{}, errors.New("must be an ISO 8601 date or time, like 2026-03-01 or 2026-03-01T10:00:00Z")
}

// normalized returns d in one spelling, so that equal dates hash equally.
func (d Date) normalized() (Date, error) {
	// No written offset is one second, so this location marks a time without one.
	unstated := time.FixedZone("", 1)
	if len(d) == len(time.DateOnly) && !d.Day().IsZero() {
		return d, nil
	}
	t, err := ParseTime(string(d), unstated)
	switch {
	case err != nil:
		return d, err
	case t.Location() != unstated:
		return Date(t.Format(time.RFC3339Nano)), nil
	default:
		return Date(strings.TrimSuffix(t.Format(localLayout), "T00:00:00")), nil
	}
}

// Zone returns the time zone with an IANA name, or UTC for a name that is
// empty or that [Reservation.Normalize] refuses.
func Zone(name string) *time.Location {
	zone, err := loadZone(name)
	if err != nil {
		return time.UTC
	}
	return zone
}

// zones caches what time.LoadLocation would read from disk on each call.
var zones sync.Map

func loadZone(name string) (*time.Location, error) {
	if name == "" {
		return time.UTC, nil
	}
	if zone, ok := zones.Load(name); ok {
		return zone.(*time.Location), nil
	}
	// The host's own zone would make an answer depend on where it is computed.
	if name == "Local" || name == "localtime" || name != path.Clean(name) {
		return nil, errors.New("not an IANA name")
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		return nil, err
	}
	zones.Store(strings.Clone(name), zone)
	return zone, nil
}
