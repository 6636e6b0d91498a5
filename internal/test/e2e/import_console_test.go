package e2e

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"latchkey/event"
)

func csvOf(rows ...[]string) string {
	var b strings.Builder
	_ = csv.NewWriter(&b).WriteAll(rows) // A builder takes everything.
	return b.String()
}

func (v *visitor) upload(name, content string) screen {
	v.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	v.must(form.WriteField("csrf", v.csrf))
	file, err := form.CreateFormFile("file", name)
	v.must(err)
	_, err = io.WriteString(file, content)
	v.must(err)
	v.must(form.Close())
	resp, err := v.http.Post(v.url+"/console/import", form.FormDataContentType(), &body)
	v.must(err)
	defer resp.Body.Close()
	page, err := io.ReadAll(resp.Body)
	v.must(err)
	return screen{resp.StatusCode, resp.Request.URL.RequestURI(), resp.Header, string(page)}
}

// filled returns the page's fields as a browser would post them, with some names set to values.
func (s screen) filled(changes ...string) url.Values {
	form := url.Values{}
	root, _ := html.Parse(strings.NewReader(s.html))
	attributes := func(n *html.Node) map[string]string {
		all := map[string]string{}
		for _, a := range n.Attr {
			all[a.Key] = a.Val
		}
		return all
	}
	for n := range root.Descendants() {
		has := attributes(n)
		_, checked := has["checked"]
		_, selected := has["selected"]
		switch {
		case n.Type != html.ElementNode, has["name"] == "csrf":
		case n.Data == "input" && (has["type"] != "radio" || checked):
			form.Set(has["name"], has["value"])
		case n.Data == "textarea":
			form.Set(has["name"], strings.ReplaceAll(n.FirstChild.Data, "\n", "\r\n"))
		case n.Data == "option" && selected:
			form.Set(attributes(n.Parent)["name"], has["value"])
		}
	}
	for pair := range slices.Chunk(changes, 2) {
		form.Set(pair[0], pair[1])
	}
	return form
}

// imported presses Import twice, and waits for the result.
func (v *visitor) imported(preview screen, texts ...string) {
	v.t.Helper()
	v.post(preview.path, preview.filled("action", "import"))
	s := v.post(preview.path, preview.filled("action", "import"))
	v.await(func() error {
		if s = v.get(preview.path); strings.Contains(s.html, "data-busy") {
			return fmt.Errorf("the import is not over: %s", s.text())
		}
		return nil
	})
	v.expect(s, http.StatusOK, texts...)
}

func TestAFileIsCorrectedAndImportedInTheConsole(t *testing.T) {
	t.Parallel()
	const name = `<b onclick=x()>Zyx</b>`
	s := embeddedStack(t)
	operator := s.serve().operator()
	c := operator.open(`{"id": "acme"}`)
	v := c.signIn("")
	v.see("/console", "Import a file")

	export := func(secondState string, more ...[]string) string {
		return csvOf(append([][]string{
			{"Booking ref", "Von", "Departure", "Status", "Guest name", "Email", "Booked on"},
			{"B-1", "03/04/2031", "03/06/2031", "ok", name, "one@example.com", "2026-01-05"},
			{"B-2", "03/04/2031", "04/06/2031", secondState, "Bo Lind", "two@example.com", "2026-01-06"},
			{"B-3", "03/04/2031", "03/06/2031", "ok", "Cy Ames", "three@example.com", ""},
			{"B-4", "03/04/2031", "soon", "ok", "Di Ames", "four@example.com", ""},
		}, more...)...)
	}
	v.expect(v.upload("large.csv", strings.Repeat("x", 34<<20)), http.StatusOK, "A file may have at most 32 MiB")
	page := v.expect(v.upload("stays.csv", export("fest")), http.StatusOK, "Choose a column for: Check-in")
	path := page.path
	if again := v.upload("stays.csv", export("fest")); again.path != path {
		t.Errorf("a second click led to %s, and the first to %s", again.path, path)
	}
	operator.signIn("").see(path, "has expired or was discarded", "!stays.csv")

	v.post("/console/sign-out", nil)
	door := v.expect(v.post(path, page.filled()), http.StatusOK, "Your session has ended")
	v.expect(v.post("/console/sign-in", door.filled("key", c.key)), http.StatusOK, "Choose a column for: Check-in")

	refused := v.post(path, page.filled("field:check_in_date", "column:Von", "timezone", "Mars/Olympus"))
	v.expect(refused, http.StatusBadRequest, "The time zone: must be a name like")
	page = v.expect(v.post(path, refused.filled("timezone", "")), http.StatusOK, "may have the day first or the month first", "!--date-order")
	page = v.expect(v.post(path, page.filled("date-order", "mdy")), http.StatusOK, "4 Mar 2031", name, "Status has 1 word that")
	// What has not been previewed is not imported.
	page = v.expect(v.post(path, page.filled("word:status:fest", "CONFIRMED", "action", "import")), http.StatusOK, "Check the preview", "3 events to import")
	if active := page.activeMarkup(); active != nil {
		t.Errorf("the preview has %q", active)
	}
	entry := page.filled().Get("entry")
	v.imported(page, "New or changed 3 Repeats 0 Refused 1", "5 check_out_date")
	v.see("/console/reservations/B-1", name)
	operator.refused("GET /reservations/B-1", "", http.StatusNotFound, "no such")

	reimport := func(content string, texts ...string) {
		t.Helper()
		page := v.upload("stays.csv", content)
		v.imported(v.post(page.path, page.filled("entry", entry)), texts...)
	}
	reimport(export("fest"), "Nothing new", "New or changed 0 Repeats 3")
	shorter := strings.Join(slices.Delete(strings.SplitAfter(export("fest"), "\n"), 1, 2), "")
	reimport(shorter, "Nothing new", "Repeats 2")
	reimport(export("cancelled"), "!Nothing new", "New or changed 1 Repeats 2")
	reimport(export("fest"), "Nothing new")
	reimport(shorter, "Nothing new")
	v.see("/console/reservations/B-2", "Status Cancel")

	// A new export brings the booking back, but not a guest who has been erased.
	c.do("POST /erasures", `{"email": "three@example.com"}`)
	reimport(export("fest", []string{"B-5", "03/04/2031", "03/06/2031", "ok", "Ed Moss", "five@example.com", ""}), "New or changed 2 Repeats 1 Left erased 1")
	v.see("/console/reservations/B-2", "Status Confirmed")
	v.expect(v.get("/console/reservations/B-3"), http.StatusGone)

	// Latchkey's own shape may name an account, and may have been sent before.
	booking := strings.Join(strings.Fields(stay("J-1", "json@example.com", `, "account_id": "other"`)), " ")
	payment := `{"reservation_id": "J-1", "event_source": "other", "event_id": "P-1", "event_type": "charge", "event_status": "failure"}`
	for _, result := range []string{"New or changed 2 Repeats 0", "New or changed 0 Repeats 2"} {
		v.imported(v.expect(v.upload("own.jsonl", booking+"\n"+payment), http.StatusOK, "names another account in 1 event"), result)
	}

	for id, want := range map[string]int{"B-1": 1, "B-2": 3, "B-5": 1, "J-1": 2} {
		s.await(func() error {
			if got := s.own(id); len(got) != want || got[0] != event.CauseReservation {
				return fmt.Errorf("%s was decided for %v, want %d times", id, got, want)
			}
			return nil
		})
	}
	for _, d := range s.decisions() {
		if d.AccountID != "acme" {
			t.Errorf("%s was decided for the account %s", d.ReservationID, d.AccountID)
		}
	}
}
