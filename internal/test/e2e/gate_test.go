package e2e

import (
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
)

// gate stands between a generator of requests and an instance. It passes on no
// request that would have the instance call anything but the sink, and holds
// every reply, and every webhook at the sink, to the strict document.
type gate struct {
	in        *instance
	doc       *openapi3.T
	url, sink string

	mu        sync.Mutex
	requests  int
	succeeded map[string]bool // by operationId
	notified  map[string]bool // by the webhook's type
}

func (in *instance) newGate() *gate {
	doc, err := strictDocument()
	in.must(err)
	g := &gate{in: in, doc: doc, succeeded: map[string]bool{}, notified: map[string]bool{}}
	front, sink := httptest.NewServer(http.HandlerFunc(g.forward)), httptest.NewServer(http.HandlerFunc(g.receive))
	in.t.Cleanup(front.Close)
	in.t.Cleanup(sink.Close)
	g.url, g.sink = front.URL, sink.URL+"/hook"
	return g
}

func (g *gate) forward(w http.ResponseWriter, req *http.Request) {
	body, err := io.ReadAll(req.Body)
	if err != nil {
		return
	}
	if g.callsOut(req, body) {
		g.in.t.Errorf("not passed on, as it names a URL that is not the sink's: %s %s %.500s", req.Method, req.URL, body)
		http.Error(w, "stopped at the gate", http.StatusBadGateway)
		return
	}
	out := req.Clone(req.Context())
	out.RequestURI, out.URL.Scheme, out.URL.Host = "", "http", strings.TrimPrefix(g.in.url, "http://")
	if out.Body = http.NoBody; len(body) > 0 {
		out.Body = io.NopCloser(bytes.NewReader(body))
	}
	resp, err := http.DefaultTransport.RoundTrip(out)
	if err == nil {
		defer resp.Body.Close()
		body, err = io.ReadAll(resp.Body)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadGateway)
		return
	}
	g.in.conform(req, resp.StatusCode, resp.Header, body)
	// Schemathesis's own check would take a 501, which is an answer, for a failure too.
	if resp.StatusCode >= http.StatusInternalServerError && resp.StatusCode != http.StatusNotImplemented {
		g.in.t.Errorf("%s %.200s: %d %s", req.Method, req.URL, resp.StatusCode, body)
	}
	op := operationOf(g.doc, req)
	g.mu.Lock()
	if g.requests++; op != nil && resp.StatusCode < http.StatusMultipleChoices {
		g.succeeded[op.OperationID] = true
	}
	g.mu.Unlock()
	maps.Copy(w.Header(), resp.Header)
	w.WriteHeader(resp.StatusCode)
	_, _ = w.Write(body) // It fails only if the generator has gone.
}

func (g *gate) callsOut(req *http.Request, body []byte) bool {
	urls := req.URL.Query()["callback"]
	var fields map[string]any
	_ = json.Unmarshal(bytes.TrimPrefix(body, []byte("\uFEFF")), &fields) // What is no JSON object registers nothing.
	if url, ok := fields["webhook_url"].(string); ok {
		urls = append(urls, url)
	}
	return slices.ContainsFunc(urls, func(url string) bool { return url != "" && url != g.sink })
}

func (g *gate) receive(_ http.ResponseWriter, req *http.Request) {
	body, err := io.ReadAll(req.Body)
	if err != nil {
		return
	}
	kind := req.Header.Get("Latchkey-Event")
	subject, _, _ := strings.Cut(strings.Replace(kind, "message", "stargate", 1), ".")
	callback := g.doc.Paths.Value("/accounts/webhooks").Post.Callbacks[subject+"_webhook_url"]
	if callback == nil {
		g.in.t.Errorf("the webhook %q is not in the OpenAPI document", kind)
		return
	}
	op := callback.Value.Value("{$request.body#/webhook_url}").Post
	for _, header := range op.Parameters {
		if req.Header.Get(header.Value.Name) == "" {
			g.in.t.Errorf("the webhook %s lacks the header %s", kind, header.Value.Name)
		}
	}
	if err := matchJSON(op.RequestBody.Value.Content.Get("application/json").Schema, body); err != nil {
		g.in.t.Errorf("the webhook %s departs from the OpenAPI document: %.600v\n%.1000s", kind, err, body)
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.notified[kind] = true
}
