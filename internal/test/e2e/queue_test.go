package e2e

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/simulate"
)

// rows returns the paths of the reservations that a page lists.
func (s screen) rows() []string { return s.all(`<tr data-row="([^"]+)"`) }

// allRows follows a list through its pages, and returns the ids.
func (v *visitor) allRows(s screen) (ids []string) {
	v.t.Helper()
	for {
		for _, path := range s.rows() {
			ids = append(ids, strings.TrimPrefix(path, "/console/reservations/"))
		}
		next := s.all(`href="([^"]+)" rel="next"`)
		if next == nil {
			return ids
		}
		s = v.see(next[0])
	}
}

func (v *visitor) search(text string) screen {
	v.t.Helper()
	return v.post("/console/search", url.Values{"q": {text}})
}

func TestQueueAndListsEqualARecountOfTheDecisions(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	v := s.serve("--config", s.configFile("rules: [{name: short, when: nights <= 2, outcome: review}]").path).operator().signIn("")
	v.see("/console", "No reservations yet")
	now := time.Now()
	events := simulate.Recent(3, 250, now).Events
	s.scatter(rand.New(rand.NewPCG(1, 1)), nil, events)
	current, stays := currentOf(s.decisions()), map[string]*event.Reservation{}
	for _, e := range events {
		if r, ok := e.(*event.Reservation); ok {
			stays[r.ID] = r
		}
	}
	check := func(path string, order func(a, b string) int, keeps ...func(string) bool) {
		t.Helper()
		var want []string
		for id := range stays {
			if !slices.ContainsFunc(keeps, func(keep func(string) bool) bool { return !keep(id) }) {
				want = append(want, id)
			}
		}
		got := v.allRows(v.see(path))
		if slices.Sort(want); len(want) == 0 || !slices.IsSortedFunc(got, order) || !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Errorf("%s lists\n%v, want in its order\n%v", path, got, want)
		}
	}

	mild := func(id string) bool { return current[id].Outcome == event.Review }
	urgency := func(direction int) func(a, b string) int {
		return func(a, b string) int {
			if mild(a) != mild(b) {
				return current[b].Outcome.Compare(current[a].Outcome)
			}
			risk := func(id string) int { return int(100 * current[id].FraudProbability) }
			return direction * cmp.Or(cmp.Compare(stays[a].CheckInDate, stays[b].CheckInDate), max(direction, 0)*(risk(b)-risk(a)))
		}
	}
	waits := func(id string) bool {
		return current[id].Outcome != event.Approve && stays[id].Status != event.StatusCanceled
	}
	past := func(id string) bool { return stays[id].CheckInDate.Day().Add(36 * time.Hour).Before(now) }
	upcoming := func(id string) bool { return !past(id) }
	short := func(id string) bool { return stays[id].Nights <= 2 }
	listing := stays[v.allRows(v.see("/console"))[0]].ListingID
	there := func(id string) bool { return stays[id].ListingID == listing }
	check("/console", urgency(1), waits, upcoming)
	check("/console?when=past", urgency(-1), waits, past)
	check("/console?outcome=mild&tag=rule:short", urgency(1), waits, upcoming, mild, short)
	check("/console?listing="+listing, urgency(1), waits, upcoming, there)

	newest := func(a, b string) int { return stays[b].CreatedAt.Compare(stays[a].CreatedAt) }
	from, to := stays["R-1001"].CreatedAt, stays["R-1002"].CreatedAt
	if to.Before(from) {
		from, to = to, from
	}
	check("/console/reservations", newest)
	check("/console/reservations?tag=rule:short&listing="+listing, newest, short, there)
	check("/console/reservations?"+url.Values{"from": {from.Format(time.RFC3339Nano)}, "to": {to.Format(time.RFC3339Nano)}}.Encode(), newest,
		func(id string) bool { return !stays[id].CreatedAt.Before(from) && stays[id].CreatedAt.Before(to) })

	v.see("/console?page=999", "Nothing on this page", "Previous")
	v.see("/console?tag=rule:unheard-of", "Nothing here matches", "unheard-of")
	v.expect(v.get("/console?page=-1"), http.StatusBadRequest, "must be a whole number")
	v.expect(v.get("/console/reservations?from=March"), http.StatusBadRequest, "must be an ISO 8601 date")
}

func TestSearchFindsByCodeIDAddressOrPhoneAndKeepsThemOutOfURLs(t *testing.T) {
	t.Parallel()
	c := embeddedStack(t).serve("--log-level", "debug").operator()
	v := c.signIn("")
	c.do("POST /reservations?sync=1", strings.NewReplacer(time.Now().AddDate(0, 0, 30).Format(time.DateOnly), "2020-01-01").Replace(stay("OLD", "old@example.com", "")))
	c.decline("OLD", 1, 2, 3)
	v.see("/console", "No upcoming stay is waiting", "1 reservation whose check-in has passed", "See past check-ins")

	odd := []string{"..", ".", "~x", "a/b/next", "{id}", "50%2F", "why?#", `back\slash`}
	for i, id := range odd {
		quoted, _ := json.Marshal(id)
		c.do("POST /reservations?sync=1", stay(fmt.Sprint("HM", i), "odd@example.com", `, "id": `+string(quoted)))
		if page := v.expect(v.search(id), http.StatusOK, fmt.Sprint("HM", i)); page.path != v.search(fmt.Sprint(" hm", i)).path || page.rows() != nil {
			t.Errorf("the id %q led to %s, and its code elsewhere", id, page.path)
		}
	}
	for i, path := range v.search("odd@example.com").rows() {
		v.see(path, fmt.Sprint("HM", len(odd)-1-i), "Verdict")
	}

	var want []string
	for i := range 27 {
		want = slices.Insert(want, 0, fmt.Sprint("AGENT-", i))
		c.do("POST /reservations", strings.Replace(stay(want[0], "desk@agency.example", ""), `"email"`, `"phone": "+44 20 7946 0958", "email"`, 1))
	}
	c.eventually("/reservations/"+want[0]+"/decisions", "0.reservation_id="+want[0])
	for _, spelling := range []string{"Desk+x@Agency.example", "+44 (20) 7946-0958"} {
		page := v.expect(v.search(spelling), http.StatusOK, spelling, "1–25 of more than 25")
		if got := v.allRows(page); !slices.Equal(got, want) {
			t.Errorf("%s finds %v", spelling, got)
		}
		if seen := strings.ToLower(page.path + c.log()); strings.Contains(seen, "agency.") || strings.Contains(seen, "7946-") {
			t.Errorf("%s is in the URL or the log: %s", spelling, seen)
		}
	}
	v.expect(v.search("nobody@example.com"), http.StatusOK, "Nothing found")
	v.expect(v.search(strings.Repeat("x", 513)), http.StatusBadRequest, "at most 512 characters")
}
