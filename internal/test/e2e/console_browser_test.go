package e2e

import (
	"fmt"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"latchkey/event"
	"latchkey/internal/test/testenv"
)

func TestReviewerSeesABookingArriveAndDeclinesItFromTheKeyboard(t *testing.T) {
	t.Parallel()
	testenv.Browser(t)
	s := embeddedStack(t)
	c := s.serve("--config", s.configFile("rules: [{name: all, when: nights > 0, outcome: review}]").path).operator()
	b := c.browse()
	b.signIn(c.key, "Grace")
	const (
		rows    = `[...document.querySelectorAll('[data-row]')].map(row => row.dataset.row.split('/').pop()).join()`
		focused = `document.activeElement.getAttribute('href') + ' at ' + document.activeElement.getBoundingClientRect().top`
	)
	b.awaitText("document.body.innerText", "No reservations yet")
	b.eval("window.unreloaded = true")
	c.book("MILD", "mild@example.com")
	b.awaitText(rows, "MILD")
	b.awaitText(`document.querySelector('#news[role=status]').textContent`, "1 waiting")

	// A graver one belongs above the row that has the focus, so it waits to be asked for.
	b.do(chromedp.KeyEvent("j"))
	before := b.eval(focused)
	c.flagged("GRAVE")
	b.awaitText(`document.querySelector('#catch-up').textContent`, "Show 1 new")
	if after := b.eval(focused); after != before || !strings.Contains(after, "MILD") {
		t.Errorf("the focus went from %s to %s", before, after)
	}
	b.do(chromedp.KeyEvent("u"))
	b.awaitText(rows+" + window.unreloaded", "GRAVE,MILDtrue")

	b.do(chromedp.KeyEvent("?"))
	b.awaitText(`document.querySelector('dialog[open]').innerText`, "Next reservation")
	b.do(chromedp.KeyEvent(kb.Escape), chromedp.KeyEvent("/jt?"))
	b.awaitText("document.activeElement.value", "jt?")
	b.do(chromedp.KeyEvent(kb.Escape), chromedp.KeyEvent("jjk"))
	b.follow(chromedp.KeyEvent(kb.Enter))
	b.awaitText("document.body.innerText", "3 declined payments")
	b.follow(chromedp.KeyEvent("nA card tester"), chromedp.KeyEvent(kb.Escape), chromedp.KeyEvent("d"))

	if got := c.reviews("GRAVE"); !slices.Equal(got, []event.Outcome{event.Decline}) {
		t.Errorf("the topic has the verdicts %v", got)
	}
	b.open("/console/reservations/GRAVE")
	b.awaitText("document.body.innerText", "Declined by Grace")
	b.awaitText("document.body.innerText", "A card tester")
	if b.open("/console"); b.eval(rows) != "MILD" {
		t.Errorf("the queue has %s", b.eval(rows))
	}

	// The row under the pointer stays too, even once another reviewer has dealt with it.
	top, err := strconv.ParseFloat(b.eval(`document.querySelector('[data-row]').getBoundingClientRect().top`), 64)
	s.must(err)
	b.do(chromedp.MouseEvent(chromedp.MouseMoved, 640, top+10))
	other := c.signIn("Rui")
	other.post(casePath("MILD"), other.see(casePath("MILD")).press("approve", ""))
	b.awaitText(`document.querySelector('tr.left:hover')?.dataset.row`, "MILD")
}

// audit checks the page wide and light, and phone-sized and dark.
func (b *browser) audit(axe, name string) {
	b.t.Helper()
	b.eval("(() => {" + axe + "\n})()")
	for i, look := range []struct {
		width  int64
		scheme string
	}{{1280, "light"}, {375, "dark"}, {375, "light"}, {1280, "dark"}} {
		if i >= 2 && os.Getenv("TEST_SCREENSHOTS") == "" {
			break
		}
		b.look(look.width, look.scheme)
		if faults := b.eval(`axe.run({preload: false, resultTypes: ['violations'], rules: {'target-size': {enabled: true}}}).then(result =>
			result.violations.flatMap(v => v.nodes.slice(0, 3).map(n => v.id + ' ' + n.target + ': ' + n.failureSummary)).join('\n'))`); faults != "" {
			b.t.Errorf("%s, %v:\n%s", name, look, faults)
		}
		if over := b.eval("document.documentElement.scrollWidth - document.documentElement.clientWidth"); over != "0" {
			b.t.Errorf("%s, %v: %s pixels too wide", name, look, over)
		}
		b.shoot(fmt.Sprint(strings.Trim(strings.ReplaceAll(name, "/", "-"), "-"), "-", look.width, "-", look.scheme))
	}
}

// drop lets go of a file over the page.
func (b *browser) drop(name, content string) chromedp.Action[chromedp.Void] {
	return chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`{
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([%q], %q));
		document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true, cancelable: true}));
	}`, content, name))
}

func TestEveryPageIsAccessible(t *testing.T) {
	t.Parallel()
	testenv.Browser(t)
	axe := testenv.Axe(t)
	c := embeddedStack(t).serve("--allow-private-webhooks").operator()
	b := c.browse()
	b.open("/console/sign-in?with=password")
	b.audit(axe, "sign-in")
	b.signIn(c.key, "Grace")
	b.audit(axe, "empty")

	seen := map[string]bool{}
	c.furnish("Maximiliane").eachRoute(func(method, path string) {
		if method != http.MethodGet || strings.Contains(path, "/images/") {
			return
		}
		b.open(path)
		if at := b.eval("location.pathname"); !seen[at] {
			seen[at] = true
			b.audit(axe, at)
		}
	})
	for name, form := range map[string][3]string{
		"search":  {"/console", "[name=q]", "guest@example.com"},
		"person":  {"/console/privacy", "main [name=email]", "guest@example.com"},
		"tried":   {"/console/settings/trial", "[name=when]", "nights > 0"},
		"new-key": {"/console/settings/keys", "[name=description]", "Another"},
	} {
		b.open(form[0])
		b.follow(chromedp.Evaluate[chromedp.Void](fmt.Sprintf("{const field = document.querySelector(%s); field.value = %s; field.form.submit()}",
			strconv.Quote(form[1]), strconv.Quote(form[2]))))
		b.audit(axe, name)
	}
	b.open("/console/import")
	b.follow(b.drop("stays.csv", "Booking ref,Arrival,Departure\nD-1,03/04/2031,03/05/2031\nD-2,03/04/2031,03/06/2031\nD-3,03/04/2031,never\n"))
	b.awaitText("document.body.innerText", "may have the day first or the month first")
	b.audit(axe, "import-question")
	b.do(chromedp.Click(chromedp.CSS("[name=date-order][value=mdy]")))
	b.follow(chromedp.Click(chromedp.CSS("#update")))
	b.follow(chromedp.Click(chromedp.CSS("#start")))
	b.awaitText("document.body.innerText", "2 new events screened")
	b.audit(axe, "import-done")

	b.open("/console/nowhere")
	b.do(chromedp.KeyEvent("?"))
	b.awaitText(`document.querySelector('dialog').open`, "true")
	b.audit(axe, "help")

	b.eval(`document.querySelector('dialog').append(document.createElement('input'))`)
	if found := b.eval(`axe.run({preload: false}).then(result => result.violations.map(v => v.id))`); found != "label" {
		t.Errorf("a field without a label is reported as %q", found)
	}
}
