package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"latchkey/internal/test/testenv"
)

// onPhone checks the page in a browser that is 390 by 844, light and dark.
func (b *browser) onPhone(axe, name, text string) {
	b.t.Helper()
	b.awaitText("document.body.innerText", text)
	b.eval("(() => {" + axe + "\n})()")
	for _, scheme := range []string{"dark", "light"} {
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
		})
		b.must(err)
		if faults := b.eval(`axe.run({preload: false, resultTypes: ['violations'], rules: {'target-size': {enabled: true}}}).then(result =>
			result.violations.flatMap(v => v.nodes.map(n => v.id + ' ' + n.target + ': ' + n.failureSummary)).join('\n'))`); faults != "" {
			b.t.Errorf("%s, %s:\n%s", name, scheme, faults)
		}
		b.shoot("portal-" + name + "-" + scheme)
	}
	if width := b.eval("document.documentElement.scrollWidth"); width != "390" {
		b.t.Errorf("%s is %s pixels wide", name, width)
	}
}

func TestGuestCompletesThePortalOnAPhone(t *testing.T) {
	t.Parallel()
	testenv.Browser(t)
	testenv.Program(t, "tesseract")
	axe, s := testenv.Axe(t), embeddedStack(t)
	r := s.newReceiver()
	c := s.serve("--allow-private-webhooks").operator().open(`{"company": {"name": "Harbour Stays", "email": "desk@example.com", "phone": "+44 20 7946 0958"}}`)
	for _, key := range []string{"screening", "guest_portal", "stargate"} {
		r.hook(c, key, "/"+key)
	}
	c.enable("AboutYou", "GuestList", "PurposeOfStay", "HouseRules", "IDVerification")
	c.do("POST /listings", strings.Replace(loft, "{", `{"house_rules": "No parties or events.\nQuiet between 10 pm and 8 am.\n\nPlease take your shoes off indoors.", `, 1))
	link := c.book("R-1001", "ada@example.com").at("guest_portal_url")
	r.expect("/stargate", "#=1", "0.guest_portal_url="+link)
	r.expect("/screening", "#=1", "0.status=pending")

	b := c.browse()
	click := func(selector string) chromedp.Action[chromedp.Void] { return chromedp.Click(chromedp.CSS(selector)) }
	typeIn := func(selector, text string) chromedp.Action[chromedp.Void] {
		return chromedp.SendKeys(chromedp.CSS(selector), text)
	}
	choose := func(blur float64) {
		file := filepath.Join(t.TempDir(), "passport.jpg")
		s.must(os.WriteFile(file, passportOfAda(t, blur), 0o600))
		b.do(chromedp.SetUploadFiles(chromedp.CSS("#photo"), []string{file}))
	}
	onward := click(".actions .button")
	b.do(chromedp.EmulateViewport(390, 844, chromedp.EmulateMobile), chromedp.Navigate(link))
	b.onPhone(axe, "welcome", "Welcome, Ada")
	b.follow(onward)
	b.follow(onward)
	b.onPhone(axe, "about", "Enter your mobile number")
	b.follow(typeIn("#phone", "+44 7700 900123\r"))
	b.follow(typeIn("#guest2", "Byron King"), click("[name=guest2-minor]"), click("[name=more]"))
	b.onPhone(axe, "guests", "Guest 3")
	b.follow(typeIn("#guest3", "\r"))
	b.do(click("[value=visit]"))
	b.onPhone(axe, "purpose", "What brings you")
	b.follow(onward)

	// She leaves, comes back, and looks at what she said.
	b.do(chromedp.Navigate(link))
	b.awaitText("document.body.innerText", "Welcome back")
	b.follow(onward)
	b.follow(click(".back"))
	b.awaitText("document.querySelector(':checked').value", "visit")
	b.follow(onward)
	b.do(click("#accept"))
	b.onPhone(axe, "rules", "shoes off")
	b.follow(onward)
	b.onPhone(axe, "id", "Which do you have")
	b.follow(click(".kinds a"))
	choose(6)
	b.follow(onward)
	b.onPhone(axe, "blurred", "Take another photo")
	choose(0)
	b.awaitText("document.querySelector('.photo img').naturalWidth > 0", "true")
	b.shoot("portal-preview")
	b.follow(onward)
	b.onPhone(axe, "received", "We have your ID")
	c.do("GET /reservations/R-1001/status", "", "guestportal_completed=false")
	b.follow(onward)
	b.onPhone(axe, "done", "Thank you, Ada")

	c.do("GET /reservations/R-1001/status", "", "status=verified", "guestportal_completed=true")
	r.expect("/screening", "-1.status=verified", "-1.guestportal_completed=true")
	r.expect("/guest_portal", "#=1", "0.id=R-1001", "0.completed=true", "0.guests.1.full_name=Byron King", "0.guests.1.minor=true", "0.purpose_of_stay=visit")
	b.do(chromedp.Navigate(link + "x"))
	b.onPhone(axe, "forged", "doesn’t look right")
}
