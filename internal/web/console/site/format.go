package site

import (
	"fmt"
	"html/template"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/currency"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"latchkey/event"
	"latchkey/internal/format/report"
)

// functions are what every template may call.
func functions(now func() time.Time) template.FuncMap {
	return template.FuncMap{
		"csrf":            func() template.HTML { return csrfField },
		"reservationPath": ReservationPath,                                                      // id
		"segment":         Segment,                                                              // any text, as a part of a path
		"badge":           badge,                                                                // an outcome, in colour, shape and word
		"when":            when,                                                                 // 1 Mar 2026, 10:00 UTC
		"ago":             func(t time.Time) template.HTML { return timeTag(t, ago(t, now())) }, // 5 min ago
		"day":             Day,                                                                  // 1 Mar 2026
		"money":           Money,                                                                // amount, currency: 1,250.00 EUR
		"percent":         Percent,                                                              // 0.223 is 22%
		"number":          report.Number,                                                        // 1,250
		"count":           report.Count,                                                         // n, noun: 2 nights
		"clip":            Clip,                                                                 // n, text
		"sentence":        Sentence,
	}
}

// badge writes only words of its own, so its result is safe.
func badge(o event.Outcome) template.HTML {
	switch o {
	case event.Approve:
		return `<span class="badge approve">Approve</span>`
	case event.Review:
		return `<span class="badge review">Review</span>`
	case event.Flag:
		return `<span class="badge flag">Flag</span>`
	case event.Decline:
		return `<span class="badge decline">Decline</span>`
	}
	return `<span class="badge">Pending</span>`
}

// MomentLayout is how the pages write a time.
const MomentLayout = "2 Jan 2006, 15:04 UTC"

func when(t time.Time) template.HTML { return timeTag(t, t.UTC().Format(MomentLayout)) }

func timeTag(t time.Time, text string) template.HTML {
	if t.IsZero() {
		return ""
	}
	t = t.UTC()
	return template.HTML(fmt.Sprintf(`<time datetime="%s" title="%s">%s</time>`, t.Format(time.RFC3339), t.Format(MomentLayout), template.HTMLEscapeString(text)))
}

func ago(t, now time.Time) string {
	switch since := now.Sub(t); {
	case since < -time.Minute || since >= 30*24*time.Hour:
		return Day(t)
	case since < time.Minute:
		return "just now"
	case since < time.Hour:
		return fmt.Sprintf("%d min ago", int(since.Minutes()))
	case since < 24*time.Hour:
		return report.Count(int(since.Hours()), "hour") + " ago"
	default:
		return report.Count(int(since.Hours()/24), "day") + " ago"
	}
}

// Day writes a date as the pages show it.
func Day(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2 Jan 2006")
}

// Money gives a currency the decimals that it usually has.
func Money(amount float64, code string) string {
	decimals := 2
	if unit, err := currency.ParseISO(code); err == nil {
		decimals, _ = currency.Standard.Rounding(unit)
	}
	return strings.TrimSuffix(message.NewPrinter(language.English).Sprintf(fmt.Sprintf("%%.%df\u00a0%%s", decimals), amount, code), "\u00a0")
}

// Percent never rounds a chance to none or to certainty.
func Percent(share float64) string {
	switch {
	case share > 0 && share < 0.001:
		return "<0.1%"
	case share > 0 && share < 0.0995:
		return fmt.Sprintf("%.1f%%", 100*share)
	case share > 0.99 && share < 1:
		return ">99%"
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

// Clip cuts text to so many characters.
func Clip(most int, text string) string {
	if utf8.RuneCountInString(text) <= most {
		return text
	}
	return string([]rune(text)[:most-1]) + "…"
}

// Sentence gives an error's text a capital and a full stop.
func Sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(text[size:], ".") + "."
}

// QueueDay is the first day of check-in that is upcoming: the earliest that has not yet ended everywhere.
func QueueDay(now time.Time) time.Time { return DateOf(now.UTC().Add(-12 * time.Hour)) }

// DateOf returns midnight UTC of the day that t has in its own zone.
func DateOf(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
}
