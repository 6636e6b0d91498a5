package e2e

import (
	"encoding/base64"
	"fmt"
	"image"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"latchkey/internal/test/specimen"
	"latchkey/internal/test/testenv"
)

func imageBody(file []byte) string {
	return `{"imageBase64": "data:image/jpeg;base64,` + base64.StdEncoding.EncodeToString(file) + `"}`
}

// photograph is a slightly crooked, soft and grainy shot of a print on its page.
func photograph(t testing.TB, foot *image.Gray) string {
	return imageBody(specimen.Camera{Turn: 2, Blur: 0.6, Noise: 3, Fade: 0.2, Quality: 85}.Shoot(specimen.Page(t, foot)))
}

func TestPublishedSpecimensPassThroughTheRealReaders(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "tesseract")
	testenv.Program(t, "ZXingReader")
	zones, licences := specimen.Zones(t), specimen.Licences(t)
	c, today := embeddedStack(t).serve().operator(), time.Now().UTC().Format(time.DateOnly)
	// Most specimens have expired, which is then their only fault.
	upload := func(id, first, last, route, body string, faults []string, wants ...string) reply {
		c.do("POST /reservations", stayFor(id, first, last, ""))
		r := c.do("POST /idcheck/upload/"+id+route, body, append(wants, "card.last_name="+last)...)
		code, status := "OK", "passed"
		if r.at("card.expiry_date") < today {
			faults = append(faults, "expired")
		}
		if faults != nil {
			code, status = "FAILED", "failed"
		}
		if err := r.differs("code="+code, fmt.Sprint("faults=", faults)); err != nil {
			t.Error(err)
		}
		c.do("GET /idcheck/status/"+id, "", "status="+status)
		return r
	}
	for i, z := range zones {
		want, route, faults := z.Expected, "/back/id", []string(nil)
		if z.Format == "TD3" {
			route = "/front/passport"
		}
		if !want.Valid {
			faults = []string{"check_digits"}
		}
		r := upload(fmt.Sprint("zone", i), want.GivenNames, want.Surname, route, photograph(t, specimen.Strip(t, z.Lines, specimen.OCRB, 24)), faults,
			"card.document_number="+want.DocumentNumber, "card.nationality="+want.Nationality, "card.sex="+want.Sex)
		short := func(field string) string { return strings.ReplaceAll(r.at("card."+field), "-", "")[2:] }
		if short("birth_date") != want.BirthDate || short("expiry_date") != want.ExpiryDate {
			t.Errorf("%s: got %v", z.Name, r.value)
		}
	}
	for i, l := range licences {
		want := l.Expected
		upload(fmt.Sprint("licence", i), want.FirstName, want.FamilyName, "/back/drivers", photograph(t, specimen.Barcode(t, l.Payload, 3)), nil,
			"card.first_name="+want.FirstName, "card.middle_name="+want.MiddleName, "card.document_number="+want.DocumentNumber,
			"card.birth_date="+want.BirthDate, "card.issue_date="+want.IssueDate, "card.expiry_date="+want.ExpiryDate, "card.sex="+want.Sex)
	}
}

func TestDocumentIsHeldToTheBooking(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "ZXingReader")
	c := embeddedStack(t).serve("--minimum-age", "21").operator()
	checkIn := time.Now().AddDate(0, 0, 30)
	for faults, change := range map[string]func(*specimen.Holder){
		"":              func(h *specimen.Holder) { h.Birth, h.Expiry = checkIn.AddDate(-21, 0, -2), time.Now().AddDate(0, 0, 2) },
		"under_age":     func(h *specimen.Holder) { h.Birth = checkIn.AddDate(-21, 0, 2) },
		"expired":       func(h *specimen.Holder) { h.Expiry = time.Now().AddDate(0, 0, -2) },
		"name_mismatch": func(h *specimen.Holder) { h.Given = "EVE MAY" },
	} {
		id, holder := "R"+faults, specimen.Someone(rand.New(rand.NewPCG(1, 1)))
		holder.Surname, holder.Given = "KING", "ADA MAY"
		change(&holder)
		c.book(id, id+"@example.com")
		c.do("POST /idcheck/upload/"+id+"/back/drivers?pms=api", photograph(t, specimen.Barcode(t, holder.Licence(), 3)), "faults=["+faults+"]")
	}
	c.do("GET /reservations/R/decisions", "", "-1.cause=guest", "-1.features.idv_success_count=1")
	c.do("GET /reservations/Rexpired/decisions", "", "-1.features.idv_failure_count=1")
	c.signIn("").see("/console/reservations/Rname_mismatch", "EVE MAY KING", "ID check: Driving licence, back", "not the name on the booking", "!Screened again")

	// A pass is of a name, and does not go with the booking to another.
	c.do("PUT /reservations/R?sync=1", `{"guest": {"first_name": "Eve", "last_name": "Stone", "full_name": "Eve Stone"}}`)
	c.do("GET /idcheck/status/R", "", "status=failed")
	c.do("GET /reservations/R/status", "", "status=review", "business_rules=[id-name]")
	c.do("PUT /reservations/R?sync=1", `{"guest": {"full_name": "King, Ada May"}}`)
	c.do("GET /reservations/R/status", "", "status=verified")
}

func TestImagesAreCountedKeptAndErased(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		folder := filepath.Join(s.data, "id-images")
		if !s.embedded {
			in := s.serve()
			in.operator().book("early", "bo@example.com")
			in.operator().refused("POST /idcheck/upload/early/front/id", imageBody(passportOfAda(t, 0)), http.StatusNotImplemented, "--id-images")
			in.stop()
			s.set("ID_IMAGES", folder)
		}
		s.env = append(s.env, "PATH=") // No reader is installed.
		in := s.serve()
		c, stored := in.operator(), func() int { files, _ := os.ReadDir(folder); return len(files) }
		c.book("R", "ada@example.com")
		const front = "POST /idcheck/upload/R/front/passport"
		c.do("GET /idcheck/status/R", "", "status=pending", "attempts=0")
		c.refused(front, imageBody(specimen.Bomb(16_000, 16_000)), http.StatusRequestEntityTooLarge, "over the limit of 52 megapixels")
		c.refused(front, imageBody(make([]byte, 10<<20+1)), http.StatusRequestEntityTooLarge, "10 MiB")
		c.refused(front, `{"imageBase64": "not base64!"}`, http.StatusBadRequest, "imageBase64: must be")
		c.refused(front, imageBody([]byte("GIF89a")), http.StatusBadRequest, "JPEG, PNG or WebP")
		c.refused("POST /idcheck/upload/R/side/passport", imageBody(nil)[:16]+`"AA=="}`, http.StatusBadRequest, "step: must be")
		c.refused(front, imageBody(passportOfAda(t, 0)), http.StatusNotImplemented, "install tesseract-ocr")
		c.refused("POST /idcheck/upload/R/back/drivers", imageBody(passportOfAda(t, 0)), http.StatusNotImplemented, "install zxing-cpp-tools")

		blurred := passportOfAda(t, 6)
		c.do(front, imageBody(blurred), "code=FAILED", "faults=[blurred]", "status=failed")
		c.do(front, `{"imageBase64": "`+base64.RawURLEncoding.EncodeToString(blurred)+`"}`, "faults=[blurred]")
		c.do("POST /idcheck/upload/R/selfie/passport", imageBody(passportOfAda(t, 0)), "code=OK")
		c.do("GET /reservations/R/decisions", "", "#=3", "-1.features.blurred_front_count=1", "-1.features.idv_failure_count=<nil>", "-1.outcome=approve")

		in.kill()
		c = s.serve().operator()
		c.do("GET /idcheck/status/R", "", "attempts=2", "selfie=true")
		c.do("GET /idcheck/image/R/front", "", "contentType=image/jpeg", "imageBase64="+base64.StdEncoding.EncodeToString(blurred))
		c.refused("GET /idcheck/image/R/back", "", http.StatusNotFound, "no back image")
		if shown := c.signIn("").get("/console/reservations/R/images/1"); shown.html != string(blurred) {
			t.Errorf("the console answers %d", shown.status)
		}
		c.do("POST /exports", `{"email": "ada@example.com"}`, "reservations.0.guest_steps.0.id_check.blurred=true")
		before := stored()
		if c.do("POST /erasures", `{"email": "ada@example.com"}`, "done=true"); before != 2 || stored() != 0 {
			t.Errorf("the folder had %d files, and has %d", before, stored())
		}
		c.stop()

		c = s.serve("--id-image-retention", "2s").operator()
		c.book("S", "cy@example.com")
		c.do("POST /idcheck/upload/S/front/id", imageBody(blurred))
		c.await(func() error { return reply{stored()}.differs("=0") })
		c.refused("GET /idcheck/image/S/front", "", http.StatusNotFound, "has expired")
		c.do("GET /idcheck/status/S", "", "attempts=1")
	})
}

func TestSDKKeyUploadsToItsOwnReservationAndSeesNoImage(t *testing.T) {
	t.Parallel()
	c := embeddedStack(t).serve().operator()
	sdk, token := c.do("POST /accounts/keys", `{"sdk": true}`).at("value"), c.book("A", "ada@example.com").at("guest_token")
	c.book("B", "bo@example.com")
	for _, tc := range []struct {
		route string
		want  int
	}{
		{"POST /idcheck/upload/A/selfie/id", http.StatusOK},
		{"GET /idcheck/status/A", http.StatusOK},
		{"GET /idcheck/image/A/selfie", http.StatusForbidden},
		{"POST /idcheck/upload/B/selfie/id", http.StatusForbidden},
		{"POST /idcheck/upload/A/selfie/id?pms=api", http.StatusBadRequest},
	} {
		method, path, _ := strings.Cut(tc.route, " ")
		req, err := http.NewRequestWithContext(t.Context(), method, c.url+path, strings.NewReader(imageBody(specimen.Bomb(8, 8))))
		c.must(err)
		req.Header = http.Header{"X-Api-Key": {sdk}, "X-Guest-Token": {token}}
		resp, err := http.DefaultClient.Do(req)
		c.must(err)
		text, _ := io.ReadAll(resp.Body)
		resp.Body.Close()
		if c.conform(req, resp.StatusCode, resp.Header, text); resp.StatusCode != tc.want {
			t.Errorf("%s: %d %s, want %d", tc.route, resp.StatusCode, text, tc.want)
		}
	}
	for i := range 19 {
		c.do("POST /idcheck/upload/A/selfie/id", imageBody(specimen.Bomb(9+i, 8)))
	}
	c.refused("POST /idcheck/upload/A/selfie/id", imageBody(specimen.Bomb(99, 8)), http.StatusConflict, "limit of 20 images")
}
