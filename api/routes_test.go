package api

import (
	"encoding/json"
	"net/http"
	"regexp"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"latchkey/internal/screening/config"
	"latchkey/internal/screening/metrics"
	"latchkey/internal/web/openapi"
)

func loadDocument(t *testing.T) *openapi3.T {
	t.Helper()
	built, err := openapi.Build()
	if err != nil {
		t.Fatal(err)
	}
	doc, err := openapi3.NewLoader().LoadFromData(built.JSON)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func TestOpenAPIDocumentIsValid(t *testing.T) {
	if err := loadDocument(t).Validate(t.Context(), openapi3.EnableSchemaFormatValidation()); err != nil {
		t.Fatal(err)
	}
}

func TestOpenAPIDocumentHasEveryRouteAndNoOther(t *testing.T) {
	doc := loadDocument(t)
	unrouted := map[string]*openapi3.Operation{}
	for path, item := range doc.Paths.Map() {
		for method, op := range item.Operations() {
			unrouted[method+" "+path] = op
		}
	}
	securityOf := map[access]string{
		probe: `[{},{"apiKey":[]}]`, stateless: `[{},{"apiKey":[]}]`, public: `[]`, private: `[{"apiKey":[]}]`,
		guestFacing: `[{"apiKey":[]},{"apiKey":[],"guestToken":[]}]`,
	}
	parameter := regexp.MustCompile(`:(\w+)`)
	for _, r := range newHandlers(Options{Config: config.Default, Metrics: metrics.New(nil)}).routes() {
		name := r.method + " " + parameter.ReplaceAllString(r.path, "{$1}")
		op := unrouted[name]
		if delete(unrouted, name); op == nil {
			t.Errorf("%s is not in the document", name)
			continue
		}
		security := &doc.Security
		if op.Security != nil {
			security = op.Security
		}
		if got, _ := json.Marshal(security); string(got) != securityOf[r.access] {
			t.Errorf("%s has the security %s, want %s", name, got, securityOf[r.access])
		}
		if limited := r.access != probe && r.access != public; limited && op.Responses.Status(http.StatusTooManyRequests) == nil {
			t.Errorf("%s has a rate limit, but no 429", name)
		}
		if op.OperationID == "" || op.Summary == "" || len(op.Tags) != 1 || doc.Tags.Get(op.Tags[0]) == nil {
			t.Errorf("%s needs an operationId, a summary and one of the document's tags", name)
		}
	}
	for name := range unrouted {
		t.Errorf("%s is in the document, but is no route", name)
	}
}
