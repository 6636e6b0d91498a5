// Package setup has the console's settings: keys, webhooks, lists, the guest portal and rules.
package setup

import (
	"net/url"
	"strconv"

	"latchkey/internal/web/console/site"
)

const (
	settingsPath = site.Root + "/settings"
	// settingsRows is the size of a page of entries or deliveries.
	settingsRows = 25
)

// ShowSettings answers GET /console/settings.
func ShowSettings(r *site.Request) error { return r.RedirectTo(keysPath, "") }

// confirmPage asks before something that cannot be undone, and posts to the same address.
type confirmPage struct {
	Title, Subject, Text string
	Warning              string
	Button               string
	Action, Back         string
}

func hasConfirmed(r *site.Request) bool { return r.Form("confirmed") == "yes" }

func askToConfirm(r *site.Request, page confirmPage) error {
	page.Action = r.Request().URL.EscapedPath()
	return r.Show("settings-confirm", page)
}

// settingsPager is one page's place among rows, with the paths of its neighbours.
type settingsPager struct {
	First, Last, Total int
	Newer, Older       string
}

// settingsPage returns the page that the URL asks for, or the nearest that there is.
func settingsPage(r *site.Request, path string, query url.Values, total int) settingsPager {
	pages := max((total+settingsRows-1)/settingsRows, 1)
	n, _ := strconv.Atoi(r.Query("page"))
	n = min(max(n, 1), pages)
	link := func(n int) string {
		if n < 1 || n > pages {
			return ""
		}
		query.Set("page", strconv.Itoa(n))
		return path + "?" + query.Encode()
	}
	return settingsPager{(n-1)*settingsRows + 1, min(n*settingsRows, total), total, link(n - 1), link(n + 1)}
}
