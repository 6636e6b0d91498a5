package cell

import (
	"errors"
	"strconv"
	"strings"
	"testing"
	"time"

	"latchkey/event"
)

func TestDateSpellings(t *testing.T) {
	// Each reading is given with the day first, then after a bar with the month first if it differs.
	for want, spellings := range map[string][]string{
		"2026-03-01": {
			"2026-3-1", "2026/03/01", "2026.03.01", "20260301", "1 Mar 2026", "01-MAR-26", "01MAR2026", "March 1, 2026",
			"1 mars 2026", "1er mars 2026", "1. März 2026", "So., 1. Mrz. 2026", "1 de marzo de 2026", "dom, 1 de março de 2026", "1 mrt 2026", "2026년 3월 1일",
			"Sunday, March 1st, 2026", "1. March 2026", "2026-Mar-01", "2026年3月1日", "Mar 1, 2026 12:00 AM",
		},
		"2026-03-01T22:05:00":       {"2026-03-01 22:05", "1 Mar 2026 10:05\u202fPM", "March 1, 2026 at 10:05 p.m.", "20260301220500"},
		"2026-04-07":                {"mar., 7 abr. 2026", "mar. 7 avr. 2026"},
		"2026-07-07":                {"7 juil. 2026", "7 lug 2026"},
		"2026-03-01T12:00:00":       {"1 Mar 2026, 12pm"},
		"2026-03-01T10:00:00.25":    {"2026/03/01 10:00:00,250"},
		"2026-03-01T10:00:00Z":      {"20260301T100000Z", "Sun, 01 Mar 2026 10:00:00 GMT", "2026-03-01 10:00:00 +0000 UTC"},
		"2026-03-01T10:00:00-05:30": {"2026-03-01 10:00:00-0530", "Sun Mar 01 2026 10:00:00 GMT-0530 (Some Time)"},
		"2026-03-01|2026-01-03":     {"01/03/2026", "1.3.26", "1-3-2026"},
		"1999-03-25|":               {"25/03/99"},
		"|2068-03-25":               {"3/25/68"},
		"": {
			"", "soon", "2026", "March 2026", "1 Mar", "31/04/2026", "29 Feb 2026", "13/13/2026", "1/3/202", "0001-01-01", "1 Mar Apr 2026", "7 jui 2026",
			"2026-03-01 24:00", "2026-03-01 13:00 PM", "2026-03-01 10:00 CST", "2026-03-01 10", "10:00",
		},
	} {
		for _, text := range spellings {
			d := parseDate(text)
			var got [2]string
			for w, m := range d.readings {
				if d.valid[w] {
					got[w] = m.iso()
				}
			}
			wantReadings(t, text, got, want)
		}
	}
}

func TestNumberSpellings(t *testing.T) {
	// Each reading is given with a decimal point, then after a bar with a comma if it differs.
	for want, spellings := range map[string][]string{
		"1234":       {"1 234", "1\u202f234 Kč", "1'234", "+1234", "USD 1234", "R$1234", "１２３４"},
		"1234.50|":   {"1,234.50", "$1,234.50", "CHF 1’234.50", "Fr.1234.50"},
		"|1234.50":   {"1.234,50", "1 234,50 €", "1234,50 kr."},
		"-12.5|":     {"(12.5)", "($12.5)", "$(12.5)", "12.5-", "−12.5", "-€12.5", "€-12.5"},
		"1234567|":   {"1,234,567", "12,34,567"},
		"1.234|1234": {"1.234"},
		"1234|1.234": {"1,234"},
		"0.125|":     {"0.125"},
		"1234.567|":  {"1234.567"},
		".5|":        {".5", "$.5"},
		"|12.0":      {"12,-"},
		"|1.5E+03":   {"1,5E+03"},
		"":           {"", "€", "about 5", "5%", "1,23,4", "1 23", "1,234 567", "--5", "(5", "(-5)", "5-6", "1.2.3", "0x10", "1e", "5k"},
	} {
		for _, text := range spellings {
			wantReadings(t, text, parseNumber(text).readings, want)
		}
	}
}

func wantReadings(t *testing.T, text string, got [2]string, want string) {
	t.Helper()
	first, second, differ := strings.Cut(want, "|")
	if !differ {
		second = first
	}
	if got != [2]string{first, second} {
		t.Errorf("%q: got %q, want %s", text, got, want)
	}
}

func FuzzParseDate(f *testing.F) {
	for _, seed := range []string{"01/03/26 10:00 PM", "March 1st, 2026", "2026-03-01T10:00:00.5+01:00", "20260301T1000Z", "46082,5", "1769940000.5"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d := parseDate(text)
		readings := map[moment]bool{d.readings[0]: d.valid[0], d.readings[1]: d.valid[1]}
		if m, ok := parseSerial(text, false, false); ok {
			readings[m] = true
		}
		if m, ok := parseUnix(text); ok {
			readings[m] = true
		}
		for m, valid := range readings {
			if again, err := event.ParseTime(m.iso(), time.UTC); valid && (err != nil || !again.Equal(m.in(time.UTC))) {
				t.Fatalf("%q became %s, which reads as %v, %v", text, m.iso(), again, err)
			}
		}
		if iso, err := time.Parse(time.RFC3339, text); err == nil && d.valid[0] && !iso.Equal(d.readings[0].in(time.UTC)) {
			t.Fatalf("%q became %s", text, d.readings[0].iso())
		}
	})
}

func FuzzParseNumber(f *testing.F) {
	for _, seed := range []string{"1,234.50", "(1.234,5 €)", "12,-", "-1.5e3", "CHF 1'234"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for w, reading := range parseNumber(text).readings {
			if reading == "" {
				continue
			}
			got, err := strconv.ParseFloat(reading, 64)
			if errors.Is(err, strconv.ErrSyntax) {
				t.Fatalf("%q became %q", text, reading)
			}
			if plain, err := strconv.ParseFloat(text, 64); err == nil && way(w) == decimalPoint && got != plain {
				t.Fatalf("%q became %q", text, reading)
			}
		}
	})
}
