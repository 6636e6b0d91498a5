package site

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/labstack/echo/v4"
)

//go:embed templates/*.html static
var files embed.FS

// csrfField is what {{csrf}} writes, and render fills in. No escaped text can spell it.
const csrfField = `<input type="hidden" name="csrf" value="">`

// page is a template in the layout, with the static files that go by its name.
type page struct {
	template        func() (*template.Template, error)
	Styles, Scripts []string
}

type asset struct {
	content []byte
	version string
}

func loadAssets() map[string]*asset {
	assets := map[string]*asset{}
	entries, _ := files.ReadDir("static") // What is embedded can be read.
	for _, entry := range entries {
		content, _ := files.ReadFile("static/" + entry.Name())
		assets[entry.Name()] = &asset{content, fmt.Sprintf("%.6x", sha256.Sum256(content))}
	}
	return assets
}

func (s *server) assetPaths(names []string, extension string) (paths []string) {
	for _, name := range names {
		if a, ok := s.assets[name+extension]; ok {
			paths = append(paths, Root+"/static/"+name+extension+"?v="+a.version)
		}
	}
	return paths
}

func (s *server) serveAsset(c echo.Context) error {
	a, ok := s.assets[c.Param("name")]
	if !ok {
		return echo.ErrNotFound
	}
	// During an upgrade, another instance's page may ask for another version.
	if c.QueryParam("v") == a.version {
		c.Response().Header().Set(echo.HeaderCacheControl, "public, max-age=31536000, immutable")
	} else {
		c.Response().Header().Set(echo.HeaderCacheControl, "no-cache")
	}
	c.Response().Header().Set("ETag", `"`+a.version+`"`)
	http.ServeContent(c.Response(), c.Request(), c.Param("name"), time.Time{}, bytes.NewReader(a.content))
	return nil
}

// loadPages leaves each template to be parsed when it is first shown.
func (s *server) loadPages() map[string]*page {
	pages := map[string]*page{}
	paths, _ := fs.Glob(files, "templates/[^_]*.html") // The pattern is well formed.
	for _, file := range paths {
		name := strings.TrimSuffix(path.Base(file), ".html")
		group, _, _ := strings.Cut(name, "-")
		names := slices.Compact([]string{"console", group, name})
		pages[name] = &page{
			Styles: s.assetPaths(names, ".css"), Scripts: s.assetPaths(names, ".js"),
			template: sync.OnceValues(func() (*template.Template, error) {
				return template.New(name).Funcs(functions(s.Now)).ParseFS(files, "templates/_*.html", file)
			}),
		}
	}
	return pages
}

// frame is what the layout shows around a page's own data.
type frame struct {
	*page
	Data  any
	Flash Flash
	// Links are empty unless somebody is signed in.
	Links           []navLink
	Account, Author string
}

type navLink struct {
	Name    Section
	Path    string
	Current bool
}

// Show answers with a page.
func (r *Request) Show(name string, data any) error {
	return r.ShowWithStatus(http.StatusOK, name, data)
}

// ShowWithStatus is render for a form that is shown again with what was wrong.
func (r *Request) ShowWithStatus(status int, name string, data any) error {
	f := frame{Data: data, Flash: r.takeFlash()}
	if r.SignedIn() && r.section != SigningIn {
		f.Account, f.Author = r.Account.Name, r.Session.Name
		if f.Account == "" {
			f.Account = r.Account.ID
		}
		for _, to := range []Section{InQueue, InReservations, InOverview, InImport, InSettings, InPrivacy} {
			link := navLink{to, Root + "/" + strings.ToLower(string(to)), to == r.section}
			if to == InQueue {
				link.Path = Root
			}
			f.Links = append(f.Links, link)
		}
	}
	html, err := r.Server.execute(name, f)
	if err != nil {
		return err
	}
	if bytes.Contains(html, []byte(csrfField)) {
		html = bytes.ReplaceAll(html, []byte(csrfField), []byte(strings.Replace(csrfField, `""`, `"`+r.csrfToken()+`"`, 1)))
	}
	return r.HTMLBlob(status, html)
}

func (s *server) execute(name string, f frame) ([]byte, error) {
	if f.page = s.pages[name]; f.page == nil {
		return nil, fault{fmt.Errorf("there is no template %s", name)}
	}
	var out bytes.Buffer
	t, err := f.template()
	if err == nil {
		err = t.ExecuteTemplate(&out, "layout", f)
	}
	if err != nil {
		return nil, fault{err}
	}
	return out.Bytes(), nil
}
