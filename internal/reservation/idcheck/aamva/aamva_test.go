package aamva_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"
	"time"
	"unicode/utf8"

	"latchkey/internal/reservation/idcheck/aamva"
	"latchkey/internal/test/specimen"
)

func TestSpecimensParseToTheirFields(t *testing.T) {
	for _, s := range specimen.Licences(t) {
		l, err := aamva.Parse([]byte(s.Payload))
		got := s.Expected
		got.FamilyName, got.FirstName, got.MiddleName, got.DocumentNumber, got.Sex, got.State = l.FamilyName, l.FirstName, l.MiddleName, l.Number, l.Sex, l.State
		got.BirthDate, got.IssueDate, got.ExpiryDate = l.Birth.Format(time.DateOnly), l.Issued.Format(time.DateOnly), l.Expiry.Format(time.DateOnly)
		if err != nil || got != s.Expected || l.Issuer != s.Header.Issuer || l.Version != s.Header.Version || !maps.Equal(l.Elements, s.Subfiles[0].Elements) {
			t.Errorf("%s: %v\n got %+v\nwant %+v", s.Name, err, l, s)
		}
	}
}

func TestIssuersHabitsAreRead(t *testing.T) {
	const head = "@\n\x1e\rANSI 636012030001DL00000000DLDAQ1\n"
	for payload, want := range map[string]string{
		head + "DCSKING\nDCTADA,AUGUSTA MAY\nDBB19851210\r":                  "KING|ADA|AUGUSTA MAY|1985-12-10",
		head + "DCSKING\nDACADA\nDADNONE\nDBB12101985\r":                     "KING|ADA||1985-12-10",
		head + "DAAADA MAY KING\nDBB12101985\r":                              "KING|ADA|MAY|1985-12-10",
		head + "DCSC\xd4T\xc9\nDACZO\xc9\nDBB19851210\rZOZOADCSX\r":          "CÔTÉ|ZOÉ||1985-12-10",
		"@\nAAMVA6360050101ID00300201IDDAQ1\nDAAKING$ADA$MAY\nDBB19851210\r": "KING|ADA|MAY|1985-12-10",
		head + "DCSKING\nDBB13321985\r":                                      "DBB: must be a date of birth, got 8 characters",
		head + "DBB12101985\r":                                               "DCS: the family name is missing",
		"M1KING/ADA EABC123 LHRJFK":                                          "it has no AAMVA header",
	} {
		l, err := aamva.Parse([]byte(payload))
		got := fmt.Sprint(l.FamilyName, "|", l.FirstName, "|", l.MiddleName, "|", l.Birth.Format(time.DateOnly))
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%q: got %s, want %s", payload, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(specimen.Someone(rand.New(rand.NewPCG(1, 1))).Licence()))
	f.Fuzz(func(t *testing.T, payload []byte) {
		l, err := aamva.Parse(payload)
		if text := l.FamilyName + l.FirstName + l.MiddleName + l.Number + l.Address(); err == nil && (l.Birth.IsZero() || !utf8.ValidString(text) || len(text) > 8<<10) {
			t.Errorf("got %+v", l)
		}
	})
}
