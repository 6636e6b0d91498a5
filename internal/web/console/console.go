// Package console is the reviewers' web console. It renders on the server, calls
// the same services as the API, and loads nothing from elsewhere. This package has
// the table of routes, and each area has a package under it. Package site has what
// they share: the session, forms, the layout, the templates and the static files.
//
// To add a page called NAME:
//   - In its area's package, write a func(*site.Request) error that ends in
//     r.Show("NAME", data), or for a form in r.RedirectTo(path, message), and list it
//     in routes.go. An error that it returns becomes an error page.
//   - Write site/templates/NAME.html, which defines "title" and "main" over that data.
//     Every form that posts holds {{csrf}}. The functions are in site/format.go, and
//     what site/templates/_*.html define is there for every page.
//   - If it needs more than site/static/console.css, write NAME.css or NAME.js
//     beside it. A page called GROUP-NAME also gets GROUP's.
//
// The content security policy forbids inline scripts and style attributes, so
// charts are drawn with SVG attributes. A link, button, summary or field with
// data-key="x" answers to that key, and the help lists it by its data-help or its text.
package console

import (
	"net/http"

	"latchkey/internal/web/console/site"
)

// New returns the handler for every path under /console.
func New(opts site.Options) http.Handler { return site.Handler(opts, routes()) }

// Routes lists every route as its method, a space and its pattern.
func Routes() (all []string) {
	for _, r := range routes() {
		all = append(all, r.Method+" "+site.Root+r.Path)
	}
	return all
}
