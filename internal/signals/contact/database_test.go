package contact

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"os"
	"strings"
	"testing"

	"latchkey/internal/test/testenv"
)

func reference(t testing.TB, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(testenv.Data(t, "reference/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// retyped is the City database under another type of the same length.
func retyped(t *testing.T, as string) []byte {
	return bytes.ReplaceAll(reference(t, "GeoLite2-City-Test.mmdb"), []byte("GeoLite2-City"), fmt.Appendf(nil, "%13s", as))
}

func withDatabases(t testing.TB, contents ...[]byte) *Lists {
	t.Helper()
	l := new(Lists)
	for _, content := range contents {
		if err := l.AddDatabase(content); err != nil {
			t.Fatal(err)
		}
	}
	return l
}

func TestACityDatabaseAnswersBeforeACountryOneWhereverItIsListed(t *testing.T) {
	city, country := reference(t, "GeoIP2-City-Test.mmdb"), retyped(t, "Some-Country")
	for _, l := range []*Lists{withDatabases(t, city, country), withDatabases(t, country, city)} {
		if p, err := l.Place(netip.MustParseAddr("::ffff:89.160.20.112")); err != nil || p.City != "Linköping" || p.Source != "GeoIP2-City" {
			t.Errorf("%+v, %v", p, err)
		}
	}
}

func TestWhatIsNoUsableDatabaseIsRefusedWithTheReason(t *testing.T) {
	city := reference(t, "GeoIP2-City-Test.mmdb")
	for want, content := range map[string][]byte{
		"cut short": city[:len(city)/2], "no MaxMind database": nil, "unpack it": []byte("\x1f\x8b\x08\x00"),
		"must be a City, Country": retyped(t, "GeoIP2-Domain"), "has no records with the fields": retyped(t, "Other-ASN"),
	} {
		l := new(Lists)
		if err := l.AddDatabase(content); err == nil || !strings.Contains(err.Error(), want) || l.Coverage() != (Coverage{}) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestADamagedDatabaseGivesErrorsThatNameNoAddress(t *testing.T) {
	rng, failures, whole := rand.New(rand.NewPCG(1, 2)), 0, reference(t, "GeoIP2-City-Test.mmdb")
	for range 300 {
		content, l := bytes.Clone(whole), new(Lists)
		for range 100 {
			content[rng.IntN(len(content)-300)] = byte(rng.Uint32())
		}
		if l.AddDatabase(content) != nil {
			continue
		}
		if _, err := l.Place(netip.MustParseAddr("81.2.69.142")); err != nil {
			if failures++; strings.Contains(err.Error(), "81.2") {
				t.Fatal(err)
			}
		}
	}
	if failures == 0 {
		t.Error("no damage was noticed")
	}
}

func TestThreatsAgreeWithAWalkOverTheListsLines(t *testing.T) {
	text, l := reference(t, "firehol_level1.netset"), new(Lists)
	if err := l.ReadIPThreats("firehol", Listed, bytes.NewReader(text)); err != nil {
		t.Fatal(err)
	}
	var ranges []netip.Prefix
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			if !strings.Contains(line, "/") {
				line += "/32"
			}
			ranges = append(ranges, netip.MustParsePrefix(line))
		}
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		start := ranges[rng.IntN(len(ranges))].Addr()
		for _, ip := range []netip.Addr{start.Prev(), start, start.Next()} {
			want := false
			for _, r := range ranges {
				want = want || r.Contains(ip)
			}
			if got := l.IsThreat(ip); got != (want && IsPublic(ip)) {
				t.Fatalf("%v: got %v", ip, got)
			}
		}
	}
}

func TestCountriesAreReadInEitherISOForm(t *testing.T) {
	for text, want := range map[string]string{"pt": "PT", "USA": "US", "uk": "GB", "XK": "XK", "EU": "", "ZZ": "", "string": "", "": "", "001": ""} {
		if got, _ := ParseCountry(text); got != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

// BenchmarkAddress is what a decision asks of every kind of source.
func BenchmarkAddress(b *testing.B) {
	l := withDatabases(b, reference(b, "GeoIP2-City-Test.mmdb"), reference(b, "GeoIP2-Anonymous-IP-Test.mmdb"))
	if err := l.ReadIPThreats("firehol", Listed, bytes.NewReader(reference(b, "firehol_level1.netset"))); err != nil {
		b.Fatal(err)
	}
	ip := netip.MustParseAddr("89.160.20.112")
	for b.Loop() {
		_, _ = l.Threats(ip)
		_, _ = l.Country(ip)
	}
}
