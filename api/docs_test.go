package api_test

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"latchkey/api"
)

func TestPageNeedsNoKeyAndNoOtherHost(t *testing.T) {
	opts := options()
	opts.RequireKey = true
	h := api.New(opts)
	for _, base := range []string{"/", "/v1/"} {
		status, page := call(h, "GET "+base+"docs", "", nil)
		links := regexp.MustCompile(`(?:src|href)="([^"]+)"`).FindAllStringSubmatch(page, -1)
		if status != http.StatusOK || len(links) < 3 {
			t.Fatalf("%sdocs: %d %s", base, status, page)
		}
		for _, link := range append(links, []string{"", "openapi.json"}) {
			if status, body := call(h, "GET "+base+link[1], "", nil); link[1] != "data:," && (status != http.StatusOK || body == "") {
				t.Errorf("%s%s: %d", base, link[1], status)
			}
		}
		if status, _ := call(h, "GET "+base+"docs/embed.go", "", nil); status != http.StatusNotFound {
			t.Errorf("a file that the page does not use: %d", status)
		}
	}
}

func TestViewerIsCompressedOnlyForThoseWhoAsk(t *testing.T) {
	h := api.New(options())
	req, rec := httptest.NewRequest(http.MethodGet, "/docs/swagger-ui.css", nil), httptest.NewRecorder()
	req.Header.Set("Accept-Encoding", "br, gzip")
	h.ServeHTTP(rec, req)
	packed, err := gzip.NewReader(rec.Body)
	if err != nil || rec.Header().Get("Content-Encoding") != "gzip" {
		t.Fatal(err, rec.Header())
	}
	unpacked, _ := io.ReadAll(packed)
	if _, plain := call(h, "GET /docs/swagger-ui.css", "", nil); plain != strings.TrimSpace(string(unpacked)) || !strings.Contains(plain, ".swagger-ui") {
		t.Errorf("the plain file differs: %.80q", plain)
	}
}
