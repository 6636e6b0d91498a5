package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
)

// aRingIsDrawn builds A -device- B -card- C -address- D, and E beside A.
func aRingIsDrawn(t *testing.T, c *client) {
	const device = `, "device": {"fingerprint": "shared-device"}`
	for _, r := range [][3]string{{"A", "a", device}, {"B", "b", device}, {"C", "cd"}, {"D", "cd"}, {"E", "a"}, {"APART", "apart"}} {
		c.do("POST /reservations?sync=1", stay(r[0], r[1]+"@example.com", r[2]))
	}
	c.charge("B", "charge", "shared-card")
	c.charge("C", "chargeback", "shared-card")
	c.instance.operator().do("POST /reservations?sync=1", stay("OTHER", "a@example.com", device))
	v := c.signIn("Grace")
	v.post(casePath("E"), v.see(casePath("E")).press("fraud", ""))

	page := v.see(casePath("A"), "3 shown", "1 with a chargeback", "1 marked as fraud", "!OTHER", "!APART",
		"B Ada King same device", "C Ada King chargeback same card as B", "E Ada King marked as fraud same e-mail")
	for pattern, want := range map[string][]string{
		`reservations/(\w+)" tabindex="-1" class="node`:     {"A", "B", "C", "E"},
		`reservations/(\w+)" tabindex="-1" class="node bad`: {"C", "E"},
	} {
		if got := page.all(pattern); !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Errorf("%s: got %v, want %v", pattern, got, want)
		}
	}
	if edges := page.all(`class="(edge)`); len(edges) != 6 {
		t.Errorf("got %d edges, want two for each of three identifiers", len(edges))
	}
	v.see(page.all(`href="([^"]+)" tabindex="-1" class="identifier"`)[0], "Ada King", "!APART")
	v.see(casePath("APART"), "No other reservation shares its e-mail")
	v.expect(v.get(casePath("OTHER")), http.StatusNotFound)
	v.expect(v.post(casePath("OTHER"), page.press("decline", "")), http.StatusNotFound)
}

func theTimelineShowsChanges(_ *testing.T, c *client) {
	c.book("TL", "first@example.com")
	c.do("POST /reservations?sync=1", strings.Replace(stay("TL", "second@example.com", ""), "450", "900", 1))
	c.book("CAUSE", "second@example.com")
	c.charge("CAUSE", "chargeback", "card")
	c.eventually("/reservations/TL", "screening.revision=3")
	v := c.signIn("Grace")
	v.see(casePath("TL"), "Everything 3", "Booking changed", "Price 450 → to 900", "E-mail first@example.com → to second@example.com", "!Guests 2",
		"price_total 450 → to 900", "Screened again because of CAUSE", "linked_chargebacks 0 → to 1")

	for i := range 35 {
		c.do("POST /reservations/TL/notes", fmt.Sprintf(`{"note": "note %d."}`, i))
	}
	first := v.see(casePath("TL"), "Everything 38", "note 34.", "note 5.", "!note 4.", "!Booking changed")
	older, _, _ := strings.Cut(first.all(`rel="next" href="([^"]*)"`)[0], "#")
	v.see(older, "note 4.", "!note 5.", "Booking changed", "Newer", "!Older")
	v.see(casePath("TL")+"?part=99999999999999999999", "Booking changed")
}

func oddReservationsReadWell(t *testing.T, c *client) {
	v := c.signIn("Grace")
	c.decline("PAID", 1)
	page := v.see(casePath("PAID"), "Known only from its payments", "Charge failed", "450.00 USD")
	v.expect(v.post(casePath("PAID"), page.press("decline", "")), http.StatusOK, "Declined by Grace")

	const id, name = `../a/b?<i>&"`, `<script>alert(1)</script>`
	for _, code := range []string{id, "TWIN"} {
		c.do("POST /reservations?sync=1", strings.Replace(stay(code, "odd@example.com", `, "attributes": {"<b>": "<img src=x>"}`), "Ada", name, 1))
	}
	path := v.see(casePath("TWIN")).all(`<li><a href="([^"]*)"`)[0]
	page = v.expect(v.post(path, v.see(path).press("note", "</textarea><i>")), http.StatusOK, id, name, "<img src=x>", "</textarea><i>")
	for _, markup := range []string{"<script>", "<i>", "<b>", "<img", " style="} {
		if strings.Contains(page.html, markup) {
			t.Errorf("the page holds %s", markup)
		}
	}

	c.do("POST /v1/erasures", `{"email": "odd@example.com"}`)
	c.await(func() error {
		if s := v.get(path); s.status != http.StatusGone {
			return fmt.Errorf("%s answers %d", path, s.status)
		}
		return nil
	})
	v.expect(v.post(path, page.press("approve", "")), http.StatusGone, "has been erased", "!odd@example.com")
}
