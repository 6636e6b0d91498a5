package e2e

import (
	"fmt"
	"net/http"
	"os/exec"
	"strings"
	"testing"
)

// The folder was written by the release before state version 3, which had other
// normal forms for these addresses and phones. testdata/state2.sh says what is in it.
func TestFolderOfAnEarlierReleaseKeepsItsLinksListsAndErasures(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	s.must(exec.CommandContext(t.Context(), "tar", "-xzf", "testdata/state2.tar.gz", "--no-same-owner", "-C", s.data).Run())
	c := s.serve().operator()
	book := func(code, email, phone string, wants ...string) {
		t.Helper()
		body := strings.Replace(stay(code, email, `, "created_at": "2026-03-02T10:00:00Z"`), `"first_name"`, fmt.Sprintf(`"phone": %q, "first_name"`, phone), 1)
		c.do("POST /reservations?sync=1", body)
		c.do("GET /reservations/"+code+"/decisions", "", wants...)
	}
	book("again", "adaking@pm.me", "+528155550171", "0.features.prior_res_same_email_30d=1", "0.features.prior_res_same_phone_30d=1")

	// An erased guest stays erased, and stays blocked, in any spelling.
	c.refused("POST /reservations/erased/payment-event", `{"event_source": "other", "event_id": "1", "event_type": "charge", "event_status": "success"}`,
		http.StatusNotFound, "erased")
	book("trudy", "trudy.v@icloud.com", "+54 351 455 0176",
		"0.features.blacklist_count=2", "0.features.prior_res_same_email_30d=<nil>", "0.features.prior_res_same_phone_30d=<nil>")

	for i, blocked := range [][2]string{
		{"Eve.L+1@pm.me"},
		{"eve.l@proton.me"},
		{"eve@xn--bcher-kva.example"},
		{"shop@mallory.fastmail.com"},
		{"carol@mac.com"},
		{1: "+52 1 33 5555 0174"},
		{1: "\u202a+52 33 5555 0174\u202c"},
		{1: "+55 41 9655 0175"},
		{1: "+55 41 99655 0175"},
	} {
		book(fmt.Sprint("blocked-", i), blocked[0], blocked[1], "0.features.blacklist_count=1", "0.outcome=flag")
	}
	book("other-domain", "carol@icloud.com", "", "0.features.blacklist_count=<nil>")
	book("allowed", "bob@mac.com", "", "0.features.blacklist_count=<nil>", "0.features.allowlist_count=1")

	// An entry keeps its id, and is still found, changed, canceled, erased and removed by its value.
	const eve = `{"kind": "email", "value": "eve.l@pm.me"}`
	id := c.do("GET /lists/block?kind=email&value=eve.l@pm.me", "", "total=1", "items.0.hint=e…@pm.me").at("items.0.id")
	c.list("block", "email", "eve.l@pm.me", `, "note": "again"`, "id="+id)
	allowed := c.list("allow", "email", "eve.l@pm.me", "").at("id")
	c.do("GET /lists/block/"+id, "", "canceled_by="+allowed, "note=again")
	c.do("POST /erasures", `{"email": "eve.l@pm.me"}`, "reservations=2")
	c.do("POST /lists/lookup", eve, "blocked=true", "allowed=false", "entries.0.erased=true")
	c.do("POST /lists/block/delete", eve, "id="+id)
	c.do("POST /lists/lookup", eve, "blocked=false")

	// The number to dial keeps the 9 that the link drops.
	c.do("GET /lookup/phone/+5493514550176", "", "phoneNumber=+5493514550176", "carrier.type=mobile")
}
