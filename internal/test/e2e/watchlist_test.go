package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"latchkey/internal/test/testenv"
)

const everyWatchlist = `
watchlists:
  - {name: sanctions, ofac: [sdn.csv]}
  - {name: registry, kind: sex_offenders, file: offenders.csv, states: [CA, Nevada]}
  - {name: county, kind: evictions, file: evictions.csv, states: [US]}
`

// madeUpLists writes a config beside lists of made-up people, and returns its path.
func (s *stack) madeUpLists(config string) string {
	dir := s.t.TempDir()
	for name, text := range map[string]string{
		"config.yaml":   config,
		"sdn.csv":       `7,"ZABROWSKI, Quentin","individual","SDGT",-0- ,-0- ,-0- ,-0- ,-0- ,-0- ,-0- ,"DOB 31 Mar 1970; <b>bold</b>."` + "\r\n",
		"offenders.csv": "first_name,last_name,dob,state\nIgnatius,Vanterpool,1966-05-04,CA\n",
		"evictions.csv": "Case No,Tenant,State\nE-1,Ignatius Vanterpool,TX\n",
	} {
		s.must(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	return filepath.Join(dir, "config.yaml")
}

func stayFor(code, first, last, more string) string {
	return strings.NewReplacer(`"Ada"`, `"`+first+`"`, `"King"`, `"`+last+`"`).Replace(stay(code, code+"@example.com", more))
}

func TestSearchWithoutAListIsNeverClear(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	config := s.madeUpLists("{}")
	c := s.serve("--config", config).operator()
	const candidate = `{"first_name": "Ada", "last_name": "King", "country": "US", "state": "CA"}`
	for _, route := range []string{
		"GET /global-watchlist/sources", "GET /global-watchlist/search?name=Ada+King", "GET /tenant-evictions/sources", "GET /tenant-evictions/search?name=Ada+King",
		"GET /lookup/sex-offenders?fname=Ada&lname=King&dob=1985-12-10&state=CA", "POST /background-check/submit?type=globalcheck",
	} {
		c.refused(route, candidate, http.StatusNotImplemented, "under watchlists in the config")
	}
	s.must(os.WriteFile(config, []byte("watchlists: [{name: sanctions, ofac: [sdn.csv]}]"), 0o600))
	c.eventually("/global-watchlist/sources", "sources.0.entries=1")
	c.refused("GET /tenant-evictions/sources", "", http.StatusNotImplemented, "evictions")
	c.do("POST /background-check/submit?type=globalcheck", candidate, "risk_status=CLEARED", "searched.#=1", "not_searched=[sex_offenders evictions]")
}

func TestWatchlists(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		config := s.madeUpLists(everyWatchlist)
		in := s.serve("--config", config)
		c := in.operator()
		c.do("GET /global-watchlist/sources", "", "sources.#=1", "sources.0.screened=true")
		c.do("GET /tenant-evictions/sources", "", "sources.0.name=county", "sources.0.screened=false")
		c.do("GET /global-watchlist/search?name=zabrowsky+qu%C3%A9ntin", "", "total=1", "items.0.id=7", "items.0.birth_date_matched=false")
		c.do("GET /global-watchlist/search?first_name=Quentin&last_name=Zabrowski&dob=1971", "", "total=0")
		c.refused("GET /global-watchlist/search?surname=Zabrowski", "", http.StatusBadRequest, "is no parameter")
		c.refused("GET /global-watchlist/search?name=Ada+King&dob=soon", "", http.StatusBadRequest, "dob: must be")
		const offender = "GET /lookup/sex-offenders?fname=Ignatious&lname=Vanterpool&dob=1966-05-04&state="
		c.do(offender+"CA", "", "total=1", "items.0.birth_date_matched=true")
		c.do(offender+"NV", "", "total=0")
		c.refused(offender+"TX", "", http.StatusNotImplemented, "covers US-TX")
		c.refused(offender, "", http.StatusBadRequest, "state: is required")

		const submit = "POST /background-check/submit?type=globalcheck"
		c.refused("POST /background-check/submit", `{}`, http.StatusBadRequest, "type: is required")
		c.refused(submit, `{"first_name": "Ada"}`, http.StatusBadRequest, "last_name: is required")
		c.do(submit, `{"first_name": "Ada", "last_name": "King", "country": "CA", "state": "ON"}`, "risk_status=CLEARED", "not_searched=[sex_offenders evictions]")
		id := c.do(submit, `{"first_name": "Ignatius", "middle_name": "Lee", "last_name": "Vanterpool", "country": "US", "state": "NV",
			"year_of_birth": 1966, "email": "iv@example.com"}`).at("id")

		// Only sanctions are screened, and a match only asks for review.
		c.do("POST /reservations?sync=1", stayFor("listed", "Quentin", "Zabrowksi", ""))
		c.do("POST /reservations?sync=1", stayFor("namesake", "Quentin", "Zabrowski", `, "identification": {"birth_date": "1991-02-03"}`))
		c.do("POST /reservations?sync=1", stayFor("evicted", "Ignatius", "Vanterpool", ""))
		c.charge("listed", "charge", "card")
		c.do("GET /reservations/listed/decisions", "", "-1.outcome=review", "-1.features.watchlist_matches=1", "-1.business_rules=[watchlist]")
		c.do("GET /reservations?screening=review", "", "total=1")
		c.signIn("").see("/console/reservations/listed", "ZABROWSKI, Quentin", "31 Mar 1970", "<b>bold</b>")

		in.kill()
		c = s.serve("--config", config).operator()
		c.do("GET /background-check/results/"+id, "", "id="+id, "status=FINISHED", "risk_status=REVIEW", "report_items.#=2", "report_items.0.source=registry", "not_searched=[]")
		c.open(`{}`).refused("GET /background-check/results/"+id, "", http.StatusNotFound, "no such report")
		c.do("POST /exports", `{"email": "IV@example.com"}`, "reports.0.body.risk_status=REVIEW")
		c.do("POST /erasures", `{"email": "iv@example.com"}`, "reports=1")
		c.refused("GET /background-check/results/"+id, "", http.StatusNotFound, "no such report")
		if log := in.log() + c.log() + fmt.Sprint(c.do("GET /reservations/listed/decisions", "")); strings.Contains(strings.ToLower(log), "zabrow") {
			t.Errorf("a name is in the log or a decision: %s", log)
		}
	})
}

func TestOFACsOwnFilesScreenAFileOfBookings(t *testing.T) {
	t.Parallel()
	s, sdn := embeddedStack(t), testenv.Data(t, "reference/sdn.csv")
	config := s.madeUpLists(fmt.Sprintf("watchlists: [{name: sdn, ofac: [%q, %q]}]", sdn, testenv.Data(t, "reference/alt.csv")))
	text, err := os.ReadFile(sdn)
	s.must(err)
	before, _, _ := strings.Cut(string(text), `","individual"`)
	last, first, _ := strings.Cut(before[strings.LastIndex(before, `"`)+1:], ", ")
	bookings := filepath.Join(t.TempDir(), "bookings.json")
	s.must(os.WriteFile(bookings, []byte("["+stayFor("A", first, last, "")+","+stayFor("B", "Ada", "King", "")+"]"), 0o600))
	if out, _ := s.run(0, "score", bookings, "--config", config); strings.Count(out, `"business_rules":["watchlist"]`) != 1 {
		t.Errorf("with %s %s, score printed %s", first, last, out)
	}
	s.serve("--config", config).operator().do("GET /global-watchlist/search?name="+url.QueryEscape(first+" "+last), "", "items.0.name="+last+", "+first, "items.0.score=1")
}
