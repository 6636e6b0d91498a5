// Package apidocs serves the OpenAPI document, and a page that shows it.
package apidocs

import (
	"bytes"
	"compress/gzip"
	_ "embed" // for the page
	"net/http"
	"strings"
	"sync"

	"github.com/labstack/echo/v4"
	"github.com/swaggest/swgui/v5/static"

	"latchkey/internal/web/openapi"
)

// The page's addresses are relative, so that it works under any prefix.
//
//go:embed docs.html
var docsHTML []byte

const (
	docsScript = `SwaggerUIBundle({url: "openapi.json", dom_id: "#docs", deepLinking: true, validatorUrl: null, defaultModelsExpandDepth: 0});`
	// People type their keys into the page, so the browser is told to reach no other host.
	docsPolicy = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)

// Reference builds the document for the first request that wants it, and not at the start.
type Reference struct {
	document func() (openapi.Document, error)
}

// New returns the handlers of the document, which is built when it is first asked for.
func New() Reference { return Reference{sync.OnceValues(openapi.Build)} }

// ServeJSON answers GET /openapi.json.
func (d Reference) ServeJSON(c echo.Context) error {
	doc, err := d.document()
	if err != nil {
		return err
	}
	return c.JSONBlob(http.StatusOK, doc.JSON)
}

// ServeYAML answers GET /openapi.yaml.
func (d Reference) ServeYAML(c echo.Context) error {
	doc, err := d.document()
	if err != nil {
		return err
	}
	return c.Blob(http.StatusOK, "application/yaml", doc.YAML)
}

// Page answers GET /docs.
func Page(c echo.Context) error {
	c.Response().Header().Set(echo.HeaderContentSecurityPolicy, docsPolicy)
	return c.HTMLBlob(http.StatusOK, docsHTML)
}

// Asset answers GET /docs/:asset.
func Asset(c echo.Context) error {
	const script, style = "text/javascript; charset=utf-8", "text/css; charset=utf-8"
	switch name := c.Param("asset"); name {
	case "start.js":
		return c.Blob(http.StatusOK, script, []byte(docsScript))
	case "swagger-ui-bundle.js":
		return viewerFile(c, name, script)
	case "swagger-ui.css":
		return viewerFile(c, name, style)
	}
	return echo.ErrNotFound
}

// viewerFile sends a file of Swagger UI, which the binary holds only compressed.
func viewerFile(c echo.Context, name, contentType string) error {
	packed, err := static.FS.ReadFile(name + ".gz")
	if err != nil {
		return err
	}
	header := c.Response().Header()
	header.Set(echo.HeaderCacheControl, "max-age=3600")
	header.Set(echo.HeaderVary, echo.HeaderAcceptEncoding)
	if strings.Contains(c.Request().Header.Get(echo.HeaderAcceptEncoding), "gzip") {
		header.Set(echo.HeaderContentEncoding, "gzip")
		return c.Blob(http.StatusOK, contentType, packed)
	}
	plain, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return err
	}
	return c.Stream(http.StatusOK, contentType, plain)
}
