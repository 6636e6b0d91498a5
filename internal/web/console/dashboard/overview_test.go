package dashboard

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"latchkey/internal/account"
	"latchkey/internal/infra/settings"
	"latchkey/internal/screening/config"
	"latchkey/internal/web/console/site"
)

func TestOverviewShowsTheLagWithoutTheState(t *testing.T) {
	health := healthPanel{Stopped: true, Operator: true, Lag: 12345, Trouble: "no Redis", LettersTrouble: "no Kafka"}
	show := func(r *site.Request) error { return r.Show("overview", &overviewPage{Health: health}) }
	accounts := account.NewDirectory(settings.New(settings.Options{}), nil, time.Now)
	services := &site.Services{Sessions: account.NewSessions(accounts, account.SessionOptions{})}
	opts := site.Options{Config: config.Default, Services: func() *site.Services { return services }, Now: time.Now}
	page := httptest.NewRecorder()
	site.Handler(opts, []site.Route{{Method: http.MethodGet, Section: site.SigningIn, Handle: show}}).
		ServeHTTP(page, httptest.NewRequest(http.MethodGet, site.Root, nil))
	for _, want := range []string{"cannot be read just now", "Not ready", "12,345 records", "No Redis.", "no Kafka", "still being read"} {
		if !strings.Contains(page.Body.String(), want) {
			t.Fatalf("want %q in\n%s", want, page.Body)
		}
	}
}
