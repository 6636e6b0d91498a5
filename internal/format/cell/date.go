package cell

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// date is a cell read with the day first and with the month first. The two
// readings are equal when the spelling leaves no doubt.
type date struct {
	readings [2]moment // by way
	valid    [2]bool
	numeric  bool // three numbers, with the year last
	dotted   bool
}

var (
	clockPattern = regexp.MustCompile(`^(.*?\d|.*?\d[^\d:].*?)(?:t|[\s,_]+)(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s*(?:([ap])\.?\s?m\.?)?|\s*([ap])\.?m\.?)` +
		`\s*(z|utc|gmt)?\s*(?:([-+])(\d\d?)(?::?(\d\d))?)?(?:\s*utc|\s*\([a-z ]+\))?$`)
	compactPattern = regexp.MustCompile(`^((?:19|2[01])\d\d)(\d\d)(\d\d)(?:[t ]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(z|[-+]\d+)?)?$`)
)

// parseDate reads a day in figures or with a month's name, then perhaps a
// time, then perhaps an offset. Zone abbreviations are refused: IST and CST
// each mean several.
func parseDate(text string) (d date) {
	if len(text) > 100 {
		return d
	}
	if strings.ContainsFunc(text, isWide) {
		text = width.Fold.String(text)
	}
	text = strings.Map(func(r rune) rune {
		if IsSpace(r) {
			return ' '
		}
		return unicode.ToLower(r)
	}, text)
	text, clock, ok := cutClock(expandCompact(text))
	if !ok {
		return d
	}
	numbers, month := dayTokens(text)
	set := func(w way, year, month, day string) {
		d.readings[w], d.valid[w] = clock.on(year, month, day)
	}
	both := func(year, month, day string) {
		set(dayFirst, year, month, day)
		set(monthFirst, year, month, day)
	}
	switch {
	case month != "" && len(numbers) == 2 && len(numbers[0]) == 4:
		both(numbers[0], month, numbers[1])
	case month != "" && len(numbers) == 2:
		both(numbers[1], month, numbers[0])
	case month != "" || len(numbers) != 3:
	case len(numbers[0]) == 4:
		both(numbers[0], numbers[1], numbers[2])
	default:
		d.numeric, d.dotted = true, strings.Count(text, ".") >= 2
		set(dayFirst, numbers[2], numbers[1], numbers[0])
		set(monthFirst, numbers[2], numbers[0], numbers[1])
	}
	return d
}

// expandCompact puts the separators into 20260301 and 20260301t100000z.
func expandCompact(text string) string {
	if len(text) < 8 || !isDigits(text[:8]) {
		return text
	}
	m := compactPattern.FindStringSubmatch(text)
	if m == nil {
		return text
	}
	day := strings.Join(m[1:4], "-")
	if m[4] == "" {
		return day
	}
	return day + " " + strings.TrimSuffix(strings.Join(m[4:7], ":"), ":") + m[7]
}

// clock is a time of day, and the offset written with it.
type clock struct {
	sinceMidnight time.Duration
	offset        int // seconds east of UTC
	hasOffset     bool
}

// cutClock returns midnight for text that ends in no time, and false for a time
// that does not exist.
func cutClock(text string) (day string, c clock, ok bool) {
	if !strings.ContainsAny(text, ":m") {
		return text, c, true
	}
	if day, plain, ok := strings.Cut(text, " "); ok && len(day) >= len("1/1/26") && isDigit(rune(day[len(day)-1])) {
		for _, layout := range [...]string{time.TimeOnly, "15:04"} { // The pattern takes twenty times as long.
			if len(plain) > len(layout) || len(plain) < len(layout)-1 {
				continue
			} else if t, err := time.Parse(layout, plain); err == nil {
				return day, clock{sinceMidnight: t.Sub(t.Truncate(24 * time.Hour))}, true
			}
		}
	}
	m := clockPattern.FindStringSubmatch(text)
	if m == nil {
		return text, c, true
	}
	hour, minute, second := atoi(m[2]), atoi(m[3]), atoi(m[4])
	if half := m[6] + m[7]; half != "" {
		if hour > 12 {
			return "", c, false
		}
		if hour %= 12; half == "p" {
			hour += 12
		}
	}
	c.sinceMidnight = time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(atoi((m[5] + "000000000")[:9]))
	c.hasOffset = m[8] != "" || m[9] != ""
	if c.offset = atoi(m[10])*3600 + atoi(m[11])*60; m[9] == "-" {
		c.offset = -c.offset
	}
	return m[1], c, hour < 24 && minute < 60 && second < 60 && atoi(m[10]) < 24 && atoi(m[11]) < 60
}

// on returns the clock's time on a day, if there is such a day. Years of two
// digits run from 1969 to 2068, as in POSIX.
func (c clock) on(year, month, day string) (moment, bool) {
	if len(year) != 2 && len(year) != 4 || len(month) > 2 || len(day) > 2 {
		return moment{}, false
	}
	y := atoi(year)
	if len(year) == 2 {
		y = 1969 + (y+31)%100
	}
	midnight := time.Date(y, time.Month(atoi(month)), atoi(day), 0, 0, 0, 0, time.UTC)
	// The first day of year 1 is the zero time, which an event takes for none.
	if _, m, d := midnight.Date(); int(m) != atoi(month) || d != atoi(day) || y < 1000 {
		return moment{}, false
	}
	return moment{midnight.Add(c.sinceMidnight), c.offset, c.hasOffset, len(year) == 2}, true
}

// dayTokens returns the numbers in a day, and the number of the month that it
// names, if any. It returns nothing if there is a word that it does not know.
func dayTokens(text string) (numbers []string, month string) {
	numbers = make([]string, 0, 3)
	for i := 0; ; i++ {
		var token string
		if token, text = cutToken(text); token == "" {
			return numbers, month
		} else if isDigits(token) {
			numbers = append(numbers, token)
			continue
		}
		word := fold(token)
		switch m := monthOf(word); {
		case i == 0 && isWeekday(word) && m > 0 && namesMonth(text):
			// "mar., 3 abr. 2026" starts with Tuesday.
		case m > 0 && month == "":
			month = strconv.Itoa(m)
		case !slices.Contains(fillerWords, word) && !isWeekday(word):
			return nil, ""
		}
	}
}

// cutToken returns the next run of digits or of letters, or any other sign that separates nothing.
func cutToken(text string) (token, rest string) {
	text = strings.TrimLeft(text, "-/., ")
	isLetter := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsMark(r) }
	first, end := utf8.DecodeRuneInString(text)
	if isDigit(first) {
		end = len(text) - len(strings.TrimLeftFunc(text, isDigit))
	} else if isLetter(first) {
		end = len(text) - len(strings.TrimLeftFunc(text, isLetter))
	}
	return text[:end], text[end:]
}

// isWide is true of the forms that East Asian keyboards give digits and signs, and of little else.
func isWide(r rune) bool { return r >= 0x3000 }

func namesMonth(text string) bool {
	_, month := dayTokens("1" + text)
	return month != ""
}

// atoi is for digits that a pattern has matched; none is 0.
func atoi(digits string) int {
	if digits == "" {
		return 0
	}
	n, _ := strconv.Atoi(digits)
	return n
}
