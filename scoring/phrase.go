package scoring

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// phrase puts a feature's value into words.
type phrase func(x float64, currency string) string

func number(x float64) string { return strconv.FormatFloat(math.Round(x*100)/100, 'f', -1, 64) }

// counted replaces # with the value, and (s) or (es) as the value requires.
func counted(text string) phrase {
	return func(x float64, _ string) string {
		n, s, es := number(x), "s", "es"
		switch x {
		case 0:
			n = "no"
		case 1:
			s, es = "", ""
		}
		return strings.Replace(strings.Replace(strings.Replace(text, "(s)", s, 1), "(es)", es, 1), "#", n, 1)
	}
}

// few is counted, for a count that is a reason by being low.
func few(text string) phrase {
	return func(x float64, currency string) string {
		if x == 0 {
			return counted(text)(x, currency)
		}
		return "only " + counted(text)(x, currency)
	}
}

// noneOr has its own words for 0.
func noneOr(none string, some phrase) phrase {
	return func(x float64, currency string) string {
		if x == 0 {
			return none
		}
		return some(x, currency)
	}
}

// valued replaces # with the value.
func valued(text string) phrase {
	return func(x float64, _ string) string { return strings.Replace(text, "#", number(x), 1) }
}

func percent(text string) phrase {
	return func(x float64, _ string) string { return strings.Replace(text, "#", number(math.Round(x*100))+"%", 1) }
}

func priced(text string) phrase {
	return func(x float64, currency string) string {
		return strings.Replace(text, "#", strconv.FormatFloat(x, 'f', 2, 64)+" "+currency, 1)
	}
}

func whether(yes, no string) phrase {
	return func(x float64, _ string) string {
		if x >= 0.5 {
			return yes
		}
		return no
	}
}

// graded picks the word for a value on a scale that starts at 0.
func graded(text string, words ...string) phrase {
	return func(x float64, _ string) string {
		return strings.Replace(text, "#", words[int(min(max(math.Round(x), 0), float64(len(words)-1)))], 1)
	}
}

func leadTime(days float64, _ string) string {
	switch {
	case days < 0:
		return counted("booked # day(s) after check-in")(-days, "")
	case days == 0:
		return "booked on the day of check-in"
	}
	return counted("booked # day(s) before check-in")(days, "")
}

func bookingHour(hour float64, _ string) string {
	return fmt.Sprintf("booked between %02d:00 and %02d:59 at the listing", int(hour), int(hour))
}
