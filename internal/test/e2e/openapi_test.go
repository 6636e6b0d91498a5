package e2e

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"latchkey/internal/web/openapi"
)

// strictDocument is the OpenAPI document with every object closed to the fields
// that it does not list. The published one leaves room for later releases.
var strictDocument = sync.OnceValues(func() (*openapi3.T, error) {
	built, err := openapi.Build()
	if err != nil {
		return nil, err
	}
	doc, err := openapi3.NewLoader().LoadFromData(built.JSON)
	if err != nil {
		return nil, err
	}
	for _, s := range doc.Components.Schemas {
		closeSchema(s)
	}
	return doc, nil
})

func closeSchema(ref *openapi3.SchemaRef) {
	if ref == nil {
		return
	}
	s := ref.Value
	if len(s.Properties) > 0 {
		s.AdditionalProperties.Has = new(false)
	}
	for _, p := range s.Properties {
		closeSchema(p)
	}
	closeSchema(s.Items)
	closeSchema(s.AdditionalProperties.Schema)
}

// conform fails the test if a reply departs from the OpenAPI document. It is
// safe for concurrent use.
func (in *instance) conform(req *http.Request, status int, header http.Header, body []byte) {
	in.t.Helper()
	if err := departure(req, status, header, body); err != nil {
		in.t.Errorf("%s %.200s departs from the OpenAPI document: %.600v\n%d %.1000s", req.Method, req.URL.RequestURI(), err, status, body)
	}
}

func departure(req *http.Request, status int, header http.Header, body []byte) error {
	doc, err := strictDocument()
	if err != nil {
		return err
	}
	op := operationOf(doc, req)
	if op == nil {
		// The router itself tells which methods a path has.
		if status == http.StatusNotFound || status == http.StatusMethodNotAllowed || req.Method == http.MethodOptions && header.Get("Allow") != "" {
			return nil
		}
		return errors.New("there is no such operation")
	}
	reply := op.Responses.Status(status)
	if reply == nil {
		return fmt.Errorf("%s has no such status", op.OperationID)
	}
	for name, h := range reply.Value.Headers {
		if h.Value.Required && header.Get(name) == "" {
			return fmt.Errorf("the header %s is missing", name)
		}
	}
	if len(body) == 0 && (len(reply.Value.Content) == 0 || req.Method == http.MethodHead) {
		return nil
	}
	mediaType, _, _ := mime.ParseMediaType(header.Get("Content-Type"))
	switch content := reply.Value.Content[mediaType]; {
	case content == nil:
		return fmt.Errorf("%s has no content of the type %q", op.OperationID, mediaType)
	case content.Schema == nil:
		return nil
	case mediaType != "application/json":
		return content.Schema.Value.VisitJSON(string(body))
	default:
		return matchJSON(content.Schema, body)
	}
}

func matchJSON(schema *openapi3.SchemaRef, body []byte) error {
	var value any
	// A refusal may quote a number, such as 1e999, that no float holds.
	if err := json.Unmarshal(body, &value); err != nil && !json.Valid(body) {
		return err
	}
	return schema.Value.VisitJSON(value)
}

// operationOf prefers a fixed segment to a parameter, from the left, as the router does.
func operationOf(doc *openapi3.T, req *http.Request) (found *openapi3.Operation) {
	path := req.URL.EscapedPath()
	if strings.HasPrefix(path, "/v1/") {
		path = path[len("/v1"):]
	}
	segments, best := strings.Split(path, "/"), ""
	for template, item := range doc.Paths.Map() {
		if op, rank := item.Operations()[req.Method], fit(strings.Split(template, "/"), segments); op != nil && rank > best {
			found, best = op, rank
		}
	}
	return found
}

// fit returns a rank that sorts higher for a closer match, or "" for none.
func fit(template, segments []string) (rank string) {
	if len(template) != len(segments) {
		return ""
	}
	for i, want := range template {
		switch {
		case want == segments[i]:
			rank += "1"
		case strings.HasPrefix(want, "{"):
			rank += "0"
		default:
			return ""
		}
	}
	return rank
}

func TestReplyThatDepartsFromTheDocumentIsNoticed(t *testing.T) {
	const account = `"id": "a", "name": "", "email": "", "phone": "", "is_active": true, "is_suspended": false, "is_reseller": false, "last_login": null,
		"created_at": "2026-03-01T10:00:00Z", "billing": {}`
	for name, c := range map[string]struct {
		path, body, contentType string
		status                  int
		conforms                bool
	}{
		"as documented":       {path: "/v1/accounts/me", body: `{` + account + `, "company": {"name": "", "email": "", "phone": ""}}`, conforms: true},
		"a missing field":     {path: "/accounts/me", body: `{` + account + `}`},
		"a nested new field":  {path: "/accounts/me", body: `{` + account + `, "company": {"name": "", "email": "", "phone": "", "vat": ""}}`},
		"null for a list":     {path: "/accounts/keys", body: `null`},
		"an unlisted word":    {path: "/health", body: `{"status": "fine"}`},
		"an unlisted status":  {path: "/health", body: `{"error": ""}`, status: http.StatusInternalServerError},
		"an unlisted type":    {path: "/health", body: `ok`, contentType: "text/plain"},
		"no Retry-After":      {path: "/ready", body: `{"error": ""}`, status: http.StatusServiceUnavailable},
		"an unlisted route":   {path: "/nowhere", body: `{}`},
		"a route that is not": {path: "/nowhere", status: http.StatusNotFound, conforms: true},
	} {
		req, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, c.path, nil)
		header := http.Header{"X-Request-Id": {"1"}, "Content-Type": {cmp.Or(c.contentType, "application/json")}}
		if err := departure(req, cmp.Or(c.status, http.StatusOK), header, []byte(c.body)); (err == nil) != c.conforms {
			t.Errorf("%s: %v", name, err)
		}
	}
}
