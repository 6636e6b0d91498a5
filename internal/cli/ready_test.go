package cli

import (
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestReadySaysWhetherTheServerIsAndWhyNot(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path + " " + r.Header.Get("x-api-key") {
		case "/ready ", "/locked/ready sesame":
		case "/behind/ready ":
			w.WriteHeader(http.StatusServiceUnavailable)
			_, _ = io.WriteString(w, `{"error": "not ready: catching up with Kafka"}`)
		case "/moved/ready ":
			http.Redirect(w, r, "/ready", http.StatusFound)
		case "/dead/ready ":
			panic(http.ErrAbortHandler)
		default:
			w.WriteHeader(http.StatusUnauthorized)
		}
	}))
	defer server.Close()
	_, port, _ := net.SplitHostPort(server.Listener.Addr().String())

	for _, tc := range []struct {
		listen, key, url string
		status           int
		want             string
	}{
		{listen: ":" + port, want: "ready"},
		{listen: "0.0.0.0:" + port, want: "ready"},
		{listen: "[::]:" + port, want: "ready"},
		{url: server.URL + "/", want: "ready"},
		{url: server.URL + "/locked", key: "sesame", want: "ready"},
		{url: server.URL + "/locked", status: 1, want: "not ready: 401 Unauthorized"},
		{url: server.URL + "/behind", status: 1, want: "not ready: catching up with Kafka"},
		{url: server.URL + "/moved", status: 1, want: "not ready: 302 Found"},
		{url: server.URL + "/dead", status: 1, want: "not ready: Get "},
		{url: "127.0.0.1:" + port, status: 2, want: "latchkey: --url must be"},
		{listen: port, status: 2, want: "latchkey: --listen: "},
	} {
		t.Setenv("LATCHKEY_LISTEN", tc.listen)
		t.Setenv("LATCHKEY_API_KEY", tc.key)
		if status, out, messages := latchkey(t, "", "ready", "--url="+tc.url); status != tc.status || !strings.HasPrefix(out+messages, tc.want) {
			t.Errorf("%+v: status %d\n%s%s", tc, status, out, messages)
		}
	}
}
