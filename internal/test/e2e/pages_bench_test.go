package e2e

import (
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/internal/test/testenv"
)

// The busiest agent of all has 31,961 bookings, but only one of the first 1,000.
// So the busiest of those is measured too: it has 477 of them, and 13,922 in all.
var benchAgents = map[string]string{"busiest": "desk@agent9.example", "second": "desk@agent240.example"}

// BenchmarkConsolePagesAgainstFewBookings reports each page's median time with
// all the hotel bookings, as a multiple of that with the first 1,000. The two
// servers take turns, so that noise falls on both alike. Add -v to see every time.
func BenchmarkConsolePagesAgainstFewBookings(b *testing.B) {
	lines := hotelLines(b)
	few, all := serveBookings(b, lines[:1+1000], 0), serveBookings(b, lines, 1) // One row is refused.
	visitors := []*visitor{few.operator().signIn("Ada"), all.operator().signIn("Ada")}
	paths := []map[string]string{benchPaths(visitors[0], lines), benchPaths(visitors[1], lines)}
	pages, times := slices.Sorted(maps.Keys(paths[0])), []map[string][]time.Duration{{}, {}}
	for turn := 0; b.Loop(); turn++ {
		for _, page := range pages {
			for _, i := range []int{turn % 2, 1 - turn%2} {
				times[i][page] = append(times[i][page], visitors[i].timeOf(paths[i][page]))
			}
		}
	}
	var table strings.Builder
	for _, page := range pages {
		var medians [2]time.Duration
		for i, v := range visitors {
			slices.Sort(times[i][page])
			medians[i] = times[i][page][len(times[i][page])/2]
			fmt.Fprintf(&table, "%8.2f ms %4d KB", medians[i].Seconds()*1000, len(v.get(paths[i][page]).html)/1000)
		}
		fmt.Fprintln(&table, " ", page)
		b.ReportMetric(medians[1].Seconds()/medians[0].Seconds(), page)
	}
	fmt.Fprint(b.Output(), "with 1,000 bookings, and with all:\n", &table)

	b.ReportMetric(all.peakMegabytes(), "MB-loading")
	few.stop()
	all.stop()
	start := time.Now()
	all = all.serve()
	b.ReportMetric(time.Since(start).Seconds(), "s-to-ready")
	b.ReportMetric(all.peakMegabytes(), "MB-restarted")
}

func hotelLines(b *testing.B) []string {
	s := &stack{t: b}
	f, err := os.Open(testenv.Data(b, "hotel/reservations-by-agent.csv.gz"))
	s.must(err)
	defer f.Close()
	unzipped, err := gzip.NewReader(f)
	s.must(err)
	text, err := io.ReadAll(unzipped)
	s.must(err)
	return slices.Collect(strings.Lines(string(text)))
}

// serveBookings returns an embedded server that has decided the lines of a table.
func serveBookings(b *testing.B, lines []string, importStatus int) *instance {
	s, file := embeddedStack(b), filepath.Join(b.TempDir(), "bookings.csv")
	s.must(os.WriteFile(file, []byte(strings.Join(lines, "")), 0o600))
	in := s.serve()
	s.run(importStatus, "import", "--brokers", s.broker, file)
	s.awaitLag(0)
	return in
}

// benchPaths names each page. An agent's reservation is its first in the file, which both servers have.
func benchPaths(v *visitor, lines []string) map[string]string {
	paths := map[string]string{
		"queue": "/console", "queue-past": "/console?when=past", "reservations": "/console/reservations",
		"overview": "/console/overview", "overview-all": "/console/overview?period=all",
		"settings": "/console/settings/keys", "rules": "/console/settings/rules",
	}
	for name, address := range benchAgents {
		first := lines[slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, ","+address+",") })]
		code, _, _ := strings.Cut(first, ",")
		paths["reservation-"+name] = v.see("/console/reservations/"+code, address).path
		paths["search-"+name] = v.expect(v.post("/console/search", url.Values{"q": {address}}), http.StatusOK, address).path
	}
	return paths
}

// timeOf does nothing with a page but read it.
func (v *visitor) timeOf(path string) time.Duration {
	req, err := http.NewRequestWithContext(v.t.Context(), http.MethodGet, v.url+path, http.NoBody)
	v.must(err)
	start := time.Now()
	resp, err := v.http.Do(req)
	v.must(err)
	defer resp.Body.Close()
	if _, err := io.Copy(io.Discard, resp.Body); err != nil || resp.StatusCode != http.StatusOK {
		v.t.Fatalf("%s answers %d: %v", path, resp.StatusCode, err)
	}
	return time.Since(start)
}

// peakMegabytes returns 0 where there is no /proc.
func (in *instance) peakMegabytes() (peak float64) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", in.cmd.Process.Pid))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(rest, &peak)
	return peak * 1024 / 1e6
}
