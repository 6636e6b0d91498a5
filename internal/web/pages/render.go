package pages

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"net/http"
	"slices"

	"latchkey/internal/reservation/portal"
)

var (
	//go:embed templates
	templates embed.FS
	//go:embed portal.css
	style string
	//go:embed portal.js
	script string
)

// renderer puts the style and the script in each page, so that it takes one request.
type renderer struct {
	pages  *template.Template
	policy string
}

func newRenderer() *renderer {
	hash := func(source string) string {
		sum := sha256.Sum256([]byte(source))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return &renderer{
		template.Must(template.New("").Funcs(template.FuncMap{
			"style":  func() template.CSS { return template.CSS(style) }, //nolint:gosec // it is embedded
			"script": func() template.JS { return template.JS(script) },  //nolint:gosec // it is embedded
		}).ParseFS(templates, "templates/*.html")),
		fmt.Sprintf("default-src 'none'; style-src %s; script-src %s; img-src data: blob:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'", hash(style), hash(script)),
	}
}

func (r *renderer) protect(h http.Header) {
	h.Set("Content-Security-Policy", r.policy)
	h.Set("Referrer-Policy", "no-referrer") // The address holds the token.
	h.Set("Cache-Control", "no-store")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("X-Robots-Tag", "noindex")
}

// page is what every template is given.
type page struct {
	Title string
	Host  portal.Host
	// Steps are those of the progress bar, of which this page is Number, counted from 1.
	Steps        []step
	Number       int
	Back, Action string
	// Button says Finish on the last screen that is left.
	Button string
	Faulty bool
	Body   any
}

type step struct {
	Name, Href    string
	Done, Current bool
}

func (r *renderer) render(w http.ResponseWriter, status int, name string, p page) {
	var html bytes.Buffer
	if err := r.pages.ExecuteTemplate(&html, name+".html", p); err != nil {
		panic(err) // Only a template that does not fit its data fails.
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = html.WriteTo(w) // It fails only if the guest has gone.
}

func (r *request) page(title string, body any) page {
	p := page{Title: title, Host: r.Visit.Host, Body: body, Button: "Finish", Back: r.href(""), Action: r.href(r.screen)}
	for i, s := range r.Screens {
		p.Steps = append(p.Steps, step{formOf(s).title, r.href(s), r.Answers[s] != nil, s == r.screen})
		if s == r.screen && i > 0 {
			p.Back = r.href(r.Screens[i-1])
		}
	}
	p.Number = slices.Index(r.Screens, r.screen) + 1
	if slices.ContainsFunc(r.Left(r.Screens), func(s portal.Screen) bool { return s != r.screen }) {
		p.Button = "Continue"
	}
	return p
}

// renderScreen answers 422 for a form that has a fault.
func (r *request) renderScreen(body any, faulty bool) error {
	f, status := formOf(r.screen), http.StatusOK
	p := r.page(f.title, body)
	if p.Faulty = faulty; faulty {
		status = http.StatusUnprocessableEntity
	}
	r.site.render(r.w, status, f.slug, p)
	return nil
}
