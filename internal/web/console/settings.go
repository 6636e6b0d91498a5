package console

import (
	"net/url"
	"strconv"
)

const (
	settingsPath = Root + "/settings"
	// settingsRows is the size of a page of entries or deliveries.
	settingsRows = 25
)

func showSettings(r *request) error { return r.redirect(keysPath, "") }

// confirmPage asks before something that cannot be undone, and posts to the same address.
type confirmPage struct {
	Title, Subject, Text string
	Warning              string
	Button               string
	Action, Back         string
}

func (r *request) hasConfirmed() bool { return r.form("confirmed") == "yes" }

func (r *request) askToConfirm(page confirmPage) error {
	page.Action = r.Request().URL.EscapedPath()
	return r.render("settings-confirm", page)
}

// settingsPager is one page's place among rows, with the paths of its neighbours.
type settingsPager struct {
	First, Last, Total int
	Newer, Older       string
}

// settingsPage returns the page that the URL asks for, or the nearest that there is.
func (r *request) settingsPage(path string, query url.Values, total int) settingsPager {
	pages := max((total+settingsRows-1)/settingsRows, 1)
	n, _ := strconv.Atoi(r.query("page"))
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
