package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/simulate"
)

const overviewConfig = `
counters:
  - {name: paid_30d, events: payment, by: reservation_id, aggregate: sum, of: amount, window: 30d}
rules:
  - {name: card-testing, when: payment_failure_count >= 3, outcome: decline}
  - {name: long-stay, when: nights >= 7, outcome: review, mode: shadow}
  - {name: acme-only, when: 'account_id == "acme" && guest.email == "vip@acme.example"', outcome: approve, reason: a friend of Acme}
`

// figure returns the number that the page has under a name.
func (s screen) figure(name string) int {
	n, _ := strconv.Atoi(strings.ReplaceAll(strings.Join(s.all(`data-figure="`+name+`">([\d,]+)<`), ""), ",", ""))
	return n
}

// currentOf returns each reservation's decision with the highest revision.
func currentOf(decisions []*event.Decision) map[string]*event.Decision {
	current := map[string]*event.Decision{}
	for _, d := range decisions {
		if last := current[d.ReservationID]; last == nil || d.Revision > last.Revision {
			current[d.ReservationID] = d
		}
	}
	return current
}

func recountTags(d *event.Decision) (tags []string) {
	if d.Outcome != event.Approve {
		tags = append(tags, "outcome:"+string(d.Outcome))
	}
	for _, r := range d.Reasons {
		switch r.Source {
		case "rule":
			tags = append(tags, "rule:"+r.Code)
		case "review":
			tags = append(tags, "verdict:"+r.Code)
		default:
			tags = append(tags, "reason:"+r.Source+"/"+r.Code)
		}
	}
	for _, name := range d.ShadowRules {
		tags = append(tags, "shadow-rule:"+name)
	}
	if d.ShadowOutcome != d.Automatic() {
		tags = append(tags, fmt.Sprint("shadow:", d.Automatic(), "/", d.ShadowOutcome))
	}
	if d.Features["has_chargeback"] == 1 {
		tags = append(tags, "fraud:chargeback")
	}
	return tags
}

func TestOverviewEqualsARecountOfTheDecisions(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	c := s.serve("--config", s.configFile(overviewConfig).path).operator()
	v := c.signIn("")
	v.see("/console/overview", "No reservations yet", "Keeping up")

	events := simulate.Generate(simulate.Options{Seed: 3, Reservations: 300, Start: time.Now().AddDate(-2, 0, 0)}).Events
	s.scatter(rand.New(rand.NewPCG(1, 1)), nil, events)
	s.awaitLag(0)
	v.see("/console/overview", "Top reasons", "!Nothing was booked") // Old history opens on a period that has it.
	v.see("/console/overview?period=12m", "Nothing was booked in the last 12 months")

	booked := map[string]time.Time{}
	for _, e := range events {
		if r, ok := e.(*event.Reservation); ok {
			booked[r.ID] = r.CreatedAt
		}
	}
	for _, id := range []string{"tester", "declined", "plain"} {
		c.book(id, id+"@example.com")
		booked[id] = time.Now()
	}
	c.decline("tester", 1, 2, 3)
	c.do("POST /reservations/declined/status?sync=1", `{"supervised": "decline"}`)
	current := currentOf(s.decisions())

	for period, since := range map[string]time.Time{"all": {}, "24h": time.Now().Add(-time.Hour), "12m": time.Now().Add(-time.Hour)} {
		page := v.see("/console/overview?period=" + period)
		want, byMonth := map[string]int{}, map[string]int{}
		for id, at := range booked {
			if at.After(since) {
				want[""]++
				byMonth[at.UTC().Format("January 2006")+" "+string(current[id].Outcome)]++
				for _, tag := range recountTags(current[id]) {
					want[tag]++
				}
			}
		}
		shown := map[string]bool{}
		for _, link := range regexp.MustCompile(`(?s)<a [^>]*href="(/console/reservations\?[^"]*tag=[^"]*)">(?:.*?<b>)??([\d,]+)</`).FindAllStringSubmatch(page.html, -1) {
			path := strings.NewReplacer("&amp;", "&", "&#43;", "+").Replace(link[1])
			u, err := url.Parse(path)
			s.must(err)
			tag := u.Query().Get("tag")
			if shown[tag] = true; link[2] != strconv.Itoa(want[tag]) {
				t.Errorf("%s: %s is shown as %s, and recounted as %d", period, tag, link[2], want[tag])
			} else if want[tag] > 0 && !strings.HasPrefix(tag, "reason:") {
				v.see(path, fmt.Sprint(" of ", want[tag], " "))
			}
		}
		for tag := range want {
			if tag != "" && !shown[tag] {
				t.Errorf("%s: %s is not shown", period, tag)
			}
		}
		if !shown["rule:acme-only"] || page.figure("booked") != want[""] || page.figure("approve")+page.figure("held") != want[""] {
			t.Errorf("%s: of %d booked, the page says %s", period, want[""], page.text())
		}
		if period == "24h" {
			continue
		}
		for _, month := range page.all(`<th scope="row">([^<]+)`) {
			n := func(o string) int { return byMonth[month+" "+o] }
			v.expect(page, http.StatusOK, fmt.Sprint(month, " ", n("approve")+n("review")+n("flag")+n("decline"), n("approve"), n("review"), n("flag"), n("decline")))
		}
	}
	if page := v.see("/console/overview", "303 in all"); page.figure("upcoming") != 1 || page.figure("past") == 0 {
		t.Errorf("%d and %d wait for a verdict", page.figure("upcoming"), page.figure("past"))
	}
}

func TestTrialInTheConsoleForetellsTheRulesDecisions(t *testing.T) {
	t.Parallel()
	events := slices.DeleteFunc(simulate.Generate(simulate.Options{Seed: 4, Reservations: 120}).Events, func(e event.Event) bool {
		p, ok := e.(*event.Payment)
		return ok && (p.EventType == event.TypeChargeback || p.EventType == event.TypeDispute)
	})
	run := func(config string) (*instance, map[string]*event.Decision) {
		s := embeddedStack(t)
		in := s.serve("--config", s.configFile(config).path)
		s.scatter(rand.New(rand.NewPCG(1, 1)), nil, events)
		return in, currentOf(s.decisions())
	}
	in, before := run(overviewConfig)
	v, version := in.operator().signIn(""), in.configVersion()
	try := func(when string) screen {
		return v.post("/console/settings/trial", url.Values{"when": {when}, "outcome": {"flag"}, "name": {"dear: short"}})
	}
	v.expect(try("nigths > 3"), http.StatusBadRequest, "The condition cannot be used", "did you mean nights?", "!nights?.")
	v.expect(try("nights"), http.StatusBadRequest, "The condition gives a number")
	v.expect(try(strings.Repeat("1 + ", 5000)+"1 > 0"), http.StatusBadRequest, "over the limit of 16 KiB")

	for _, example := range v.see("/console/settings/trial").all(`<pre>(.*?)</pre>`) {
		v.expect(try(example), http.StatusOK, "Tried on 120")
	}
	early := map[string]bool{}
	for _, e := range events {
		if r, ok := e.(*event.Reservation); ok && r.CreatedAt.Format(time.DateOnly) < "2025-01-20" {
			early[r.ID] = true
		}
	}
	v.submit("/trial", http.StatusOK, fmt.Sprint("Tried on ", len(early), " "), "when", "nights > 0", "outcome", "flag", "before", "2025-01-20")
	v.submit("/trial", http.StatusBadRequest, "The date must be like", "when", "nights > 0", "outcome", "flag", "before", markup)

	const when = `!missing(amount) && nights <= 3 && guest.email != "#: x"`
	page := v.expect(try(when), http.StatusOK, "Tried on 120 reservations", "mode: shadow")
	pasted := strings.TrimPrefix(page.all(`(?s)<pre id="yaml">(.*?)</pre>`)[0], "rules:\n")
	_, after := run(overviewConfig + strings.Replace(pasted, "mode: shadow", "mode: live", 1))
	hits, changed := 0, 0
	for id, d := range after {
		if slices.Contains(d.BusinessRules, "dear: short") {
			hits++
		}
		if d.Outcome != before[id].Outcome {
			changed++
		}
	}
	if changed == 0 || page.figure("hits") != hits || page.figure("changed") != changed {
		t.Errorf("the trial gave %d hits and %d changes, and the rule %d and %d", page.figure("hits"), page.figure("changed"), hits, changed)
	}
	if v.see("/console/settings/rules", "!dear: short"); in.configVersion() != version {
		t.Error("a trial changed the config")
	}

	in.kill() // The next start rebuilds the histories from Kafka.
	v = in.serve("--config", in.configFile(overviewConfig).path).operator().signIn("")
	if page := try(when); page.figure("hits") != hits || page.figure("changed") != changed {
		t.Errorf("after a rebuild: %s", page.text())
	}
}

func TestOverviewAndSettingsShowATenantOnlyItsOwn(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	r := s.newReceiver()
	operator := s.serve("--allow-private-webhooks", "--config", s.configFile(overviewConfig).path).operator()
	acme, other := operator.open(`{"id": "acme"}`), operator.open(`{"id": "other"}`)
	r.hook(acme, "screening", "/acme-hook")
	entry := acme.list("block", "domain", "acme-foe.example", "").at("id")
	key := acme.do("POST /accounts/keys", `{"description": "acme's key"}`).at("id")
	acme.book("acme-1", "vip@acme.example")
	r.expect("/acme-hook", "#=1")
	other.book("other-1", "eve@example.com")
	other.decline("other-1", 1, 2, 3)
	s.produce(s.reservation([]byte(`{"account_id": "acme", "guest": {"email": "letter@acme.example"}}`)))
	reason := s.deadLetters()[0].Reason

	v, own := other.signIn(""), acme.signIn("")
	hidden := []string{"!acme", "!Acme", "!long-stay", "!paid_30d", "!payment_failure_count >= 3 ", "!Dead letters", "!Lag"}
	for _, path := range []string{"overview", "settings/keys", "settings/webhooks", "settings/lists/block", "settings/rules"} {
		v.see("/console/"+path, hidden...)
	}
	v.see("/console/settings/rules", "card-testing Decline live")
	own.see("/console/settings/rules", "acme-only Approve live", "!vip@", "!a friend", "!card-testing")
	own.see("/console/overview", "acme-only", "!card-testing")
	v.expect(v.post("/console/settings/trial", url.Values{"when": {"nights > 0"}, "outcome": {"flag"}}), http.StatusOK,
		"Tried on 1 reservation,", "other-1", `account_id == "other" && (nights > 0)`, "!acme")

	yes := url.Values{"confirmed": {"yes"}}
	v.expect(v.post("/console/settings/keys/"+key+"/delete", yes), http.StatusOK, "No such key")
	v.expect(v.post("/console/settings/lists/block/"+entry+"/remove", yes), http.StatusOK, "No such entry")
	v.expect(v.post(own.see("/console/settings/webhooks").all(`action="([^"]+/remove)"`)[0], yes), http.StatusOK, "No such webhook")
	v.expect(v.post("/console/settings/lists/block/lookup", url.Values{"kind": {"domain"}, "value": {"acme-foe.example"}}), http.StatusOK, "On neither list")
	acme.do("GET /accounts/keys", "", "#=2")
	acme.do("GET /lists/block", "", "total=1")
	acme.do("GET /accounts/webhooks", "", "webhooks.#=1")

	boss := operator.signIn("")
	boss.see("/console/settings/rules", "vip@acme.example", "long-stay Review shadow", "The sum of amount in payment events with the same reservation_id , over 30 days")
	s.await(func() error {
		if text := boss.get("/console/overview").text(); !strings.Contains(text, reason) {
			return fmt.Errorf("%q is not in %s", reason, text)
		}
		return nil
	})
	boss.see("/console/overview", "No reservations yet", "1 record", "Lag", "!letter@acme")
}
