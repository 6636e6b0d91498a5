package watchlist

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"latchkey/internal/format/cell"
)

// circaYears is how far "circa" reaches to each side.
const circaYears = 3

// Birth is the days on which someone may have been born. It is empty if nothing is known.
type Birth []span

// span is from one day to another, each as the number YYYYMMDD.
type span struct{ from, to int32 }

var (
	errBirth     = errors.New("must be a date, a month, a year or a range, like 1970-03-31, Mar 1970, circa 1970 or 1970 to 1972")
	circaPattern = regexp.MustCompile(`^(?:circa|about|approx\.?|approximately|ca?\.|~)\s*`)
	yearsPattern = regexp.MustCompile(`^(\d{4})\s*[-–]\s*(\d{4})$`)
)

// ParseBirth reads a date in any usual spelling, a month, a year, or a range of
// those, perhaps after "circa". Where day and month or the century are in doubt,
// it keeps every reading.
func ParseBirth(text string) (Birth, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if text == "" {
		return nil, nil
	}
	exact := circaPattern.ReplaceAllString(text, "")
	first, last, isRange := strings.Cut(yearsPattern.ReplaceAllString(exact, "$1 to $2"), " to ")
	born := spansOf(first)
	if isRange {
		end := spansOf(last)
		if len(born) == 0 || len(end) == 0 || born[0].from > end[0].to {
			return nil, errBirth
		}
		born = Birth{{born[0].from, end[0].to}}
	}
	if len(born) == 0 {
		return nil, errBirth
	}
	for i := 0; exact != text && i < len(born); i++ {
		born[i] = span{yearSpan(born[i].from/10000 - circaYears).from, yearSpan(born[i].to/10000 + circaYears).to}
	}
	return born, nil
}

func spansOf(text string) (born Birth) {
	text = strings.TrimSpace(text)
	if year, err := strconv.ParseInt(text, 10, 32); err == nil && len(text) == 4 && year >= 1000 {
		return Birth{yearSpan(int32(year))}
	}
	for _, layout := range []string{"Jan 2006", "January 2006", "2006-01", "1/2006"} {
		if month, err := time.Parse(layout, text); err == nil {
			return Birth{{dayNumber(month), dayNumber(month) + 30}}
		}
	}
	for _, day := range cell.Days(text) {
		born = append(born, span{dayNumber(day), dayNumber(day)})
	}
	return born
}

func yearSpan(year int32) span { return span{year*10000 + 101, year*10000 + 1231} }

func dayNumber(t time.Time) int32 { return int32(t.Year()*10000 + int(t.Month())*100 + t.Day()) }

// evidence returns the bits that two births add to a match, and whether they
// could be one person's. A day and a month that were swapped still agree.
func (b Birth) evidence(other Birth) (bits float64, possible bool) {
	for _, s := range b {
		swapped := s.from/10000*10000 + s.from%100*100 + s.from/100%100
		if s.from == s.to && (slices.Contains(other, s) || slices.Contains(other, span{swapped, swapped})) {
			return sameDayBits, true
		} else if slices.ContainsFunc(other, func(o span) bool { return s.from <= o.to && o.from <= s.to }) {
			bits = sameYearBits
		}
	}
	return bits, bits > 0 || len(b) == 0 || len(other) == 0
}
