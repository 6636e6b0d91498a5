package mrz_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/internal/reservation/idcheck/mrz"
	"latchkey/internal/test/specimen"
)

func TestSpecimensParseToTheirFields(t *testing.T) {
	for _, s := range specimen.Zones(t) {
		z, err := mrz.Parse(s.Lines)
		got := s.Expected
		got.DocumentCode, got.IssuingState, got.Surname, got.GivenNames = z.DocumentCode, z.IssuingState, z.Surname, z.GivenNames
		got.DocumentNumber, got.Nationality, got.BirthDate, got.Sex = z.DocumentNumber, z.Nationality, z.BirthDate, z.Sex
		got.ExpiryDate, got.OptionalData, got.Valid = z.ExpiryDate, z.OptionalData, len(z.WrongDigits) == 0
		if err != nil || got != s.Expected || z.Format != s.Format {
			t.Errorf("%s: %v\n got %+v\nwant %+v", s.Name, err, got, s.Expected)
		}
	}
}

func TestAnyOneChangedDigitIsNoticed(t *testing.T) {
	r, today := rand.New(rand.NewPCG(1, 1)), time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	for i := range 60 {
		holder := specimen.Someone(r)
		lines := holder.Zone([]int{30, 36, 44}[i%3])
		z, err := mrz.Parse(lines)
		if err != nil || z.WrongDigits != nil || z.Surname != holder.Surname || z.GivenNames != holder.Given || z.DocumentNumber != holder.Number ||
			!z.Birth(today).Equal(holder.Birth) || !z.Expiry(today).Equal(holder.Expiry) {
			t.Fatalf("%q: got %+v, %v", lines, z, err)
		}
		for row, line := range lines {
			for column, c := range []byte(line) {
				if c < '0' || c > '9' {
					continue
				}
				forged := slices.Clone(lines)
				forged[row] = line[:column] + string('0'+(c-'0'+1+byte(r.IntN(9)))%10) + line[column+1:]
				if z, err := mrz.Parse(forged); err == nil && z.WrongDigits == nil {
					t.Fatalf("%q passes", forged)
				}
			}
		}
	}
}

func TestDatesTakeTheCenturyThatMakesSense(t *testing.T) {
	today := time.Date(2026, 6, 15, 0, 0, 0, 0, time.UTC)
	for printed, want := range map[string]string{
		"260615": "2026-06-15 2026-06-15", "260616": "1926-06-16 2026-06-16", "950712": "1995-07-12 1995-07-12", "750101": "1975-01-01 2075-01-01",
		"80<<<<": "1980-12-31 0001-01-01", "8002<<": "1980-02-29 0001-01-01", "801301": "0001-01-01 0001-01-01", "010229": "0001-01-01 0001-01-01",
	} {
		z := mrz.Zone{BirthDate: printed, ExpiryDate: printed}
		if got := z.Birth(today).Format(time.DateOnly) + " " + z.Expiry(today).Format(time.DateOnly); got != want {
			t.Errorf("%s: got %s, want %s", printed, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, width := range []int{30, 36, 44} {
		f.Add(strings.Join(specimen.Someone(rand.New(rand.NewPCG(1, 1))).Zone(width), "\n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		today := time.Date(2026, 6, 15, 0, 0, 0, 0, time.UTC)
		if z, err := mrz.Parse(strings.Split(text, "\n")); err == nil && (z.DocumentNumber == "" || z.Birth(today).After(today) || z.Expiry(today).Year() > 2075) {
			t.Errorf("got %+v", z)
		}
	})
}
