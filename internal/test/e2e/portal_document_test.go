package e2e

import (
	"bytes"
	"io"
	"math/rand/v2"
	"mime/multipart"
	"net/http"
	"testing"

	"latchkey/internal/test/specimen"
	"latchkey/internal/test/testenv"
)

// passportOfAda is a simulated photo of a made-up passport, in the name on every test's bookings.
func passportOfAda(t testing.TB, blur float64) []byte {
	holder := specimen.Someone(rand.New(rand.NewPCG(1, 1)))
	holder.Surname, holder.Given = "KING", "ADA"
	return specimen.Camera{Blur: blur, Quality: 90}.Shoot(specimen.Page(t, specimen.Strip(t, holder.Zone(44), specimen.GoMono, 22)))
}

func (g guest) photo(query string, image []byte, status int, texts ...string) {
	g.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	part, err := form.CreateFormFile("photo", "photo.jpg")
	g.must(err)
	_, err = part.Write(image)
	g.must(err)
	g.must(form.Close())
	req, err := http.NewRequestWithContext(g.t.Context(), http.MethodPost, g.url+g.link+"/id?"+query, &body)
	g.must(err)
	req.Header.Set("Content-Type", form.FormDataContentType())
	resp, err := g.http.Do(req)
	g.must(err)
	defer resp.Body.Close()
	html, err := io.ReadAll(resp.Body)
	g.must(err)
	g.expect(screen{status: resp.StatusCode, path: query, html: string(html)}, status, texts...)
}

func portalUnreadID(c *client) {
	const front = "type=passport&side=front"
	testenv.Program(c.t, "tesseract")
	c.enable("IDVerification")
	c.book("R", "ada@example.com")
	g := c.guest("R")
	g.answer("id", "", http.StatusOK, "Which do you have", "!without it")
	g.photo(front, nil, http.StatusUnprocessableEntity, "choose a photo first")
	g.photo(front, []byte("no image"), http.StatusUnprocessableEntity, "JPEG")
	g.photo(front, make([]byte, 10<<20+1), http.StatusUnprocessableEntity, "over 10 MB")
	blurred := passportOfAda(c.t, 6)
	for range 3 { // A photo that is sent again is one try.
		g.photo(front, blurred, http.StatusOK, "Take another photo", "!without it")
	}
	g.photo(front, passportOfAda(c.t, 6.5), http.StatusOK, "!without it")
	g.photo(front, passportOfAda(c.t, 7), http.StatusOK, "Finish without it")
	g.answer("id", "", http.StatusOK, "Thank you")
	c.do("GET /reservations/R/status", "", "status=review", "guestportal_completed=true", "business_rules=[portal-id]")
	c.do("GET /reservations?needs_verdict=1", "", "total=1")
}

func portalCollectedID(c *client) {
	c.enable("IDCollection")
	c.book("R", "ada@example.com")
	g := c.guest("R")
	g.photo("type=id&side=front", passportOfAda(c.t, 0), http.StatusOK, "The back of your ID card")
	g.answer("id", "", http.StatusOK, "The back of your ID card")
	g.photo("type=id&side=back", passportOfAda(c.t, 0.4), http.StatusOK, "We have your ID")
	g.answer("id", "", http.StatusOK, "Thank you")
	c.do("GET /reservations/R/summary", "", "verification_status=verified", "guest_portal_status=COMPLETED", "guest_portal_last_screen=IDCheck")
}
