package e2e

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
)

func TestPrivacyPageShowsHowManyBeforeItErases(t *testing.T) {
	t.Parallel()
	const page = "/console/privacy"
	c := embeddedStack(t).serve().operator()
	c.book("A", zoraAddress)
	c.do("POST /reservations?sync=1", strings.Replace(stay("B", zoraAddress, ""), "Ada", "<script>alert(1)</script>", 1))
	c.book("nameless", "")
	v, stranger := c.signIn("Rui"), c.open(`{}`).signIn("")
	about := func(fields string) url.Values {
		form, err := url.ParseQuery("email=" + zoraAddress + fields)
		c.must(err)
		return form
	}

	for _, found := range []screen{v.post(page, about("")), v.get(page + "?reservation=A")} {
		v.expect(found, http.StatusOK, "2 reservations under this address", "2 different guest names", "2 stays are not over", "<script>alert(1)</script> King")
		c.holdsNothingOfZora("a URL", strings.Join(found.all(`(?:href|action)="(.*?)"`), " "))
	}
	v.see(page+"?reservation=nameless", "has no guest's e-mail address")
	v.expect(v.post(page, url.Values{"email": {"zora"}}), http.StatusBadRequest, "Enter an e-mail address")
	if file := v.post(page+"/export", about("&format=csv")); !strings.Contains(file.html, "A,events.0.guest.last_name,King\n") ||
		!strings.HasPrefix(file.header.Get("Content-Disposition"), "attachment") {
		t.Errorf("the export is %+v", file)
	}
	stranger.expect(stranger.get(page+"?reservation=A"), http.StatusNotFound)
	stranger.expect(stranger.post(page, about("")), http.StatusOK, "Nothing to export or erase")

	v.expect(v.post(page+"/erase", about("&expect=2")), http.StatusBadRequest, "Tick the box")
	c.book("C", zoraAddress)
	v.expect(v.post(page+"/erase", about("&expect=2&confirm=on")), http.StatusConflict, "has changed", "Erase 3 reservations")
	c.do("GET /reservations", "", "total=4")

	after := v.post(page+"/erase", about("&expect=3&confirm=on"))
	record := c.do("GET /erasures", "", "total=1", "items.0.reservations=3")
	v.expect(after, http.StatusOK, "Erased 3 reservations.", record.at("items.0.id"))
	c.includes(record.at("items.0.author"), "Rui")
	c.holdsNothingOfZora("the page", after.path+after.html)
	stranger.see(page, "None so far")
	c.do("GET /reservations", "", "total=1")
}
