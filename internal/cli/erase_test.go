package cli

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
)

func TestEraseWaitsForAnErasureThatWasOnlyAccepted(t *testing.T) {
	turns := []struct {
		asked  string
		status int
		reply  string
	}{
		{`"dry_run":true`, http.StatusOK, `{"reservations": 2}`},
		{`"expect":2`, http.StatusAccepted, `{"id": "era_1", "reservations": 2}`},
		{`"dry_run":true`, http.StatusServiceUnavailable, `{"error": "behind"}`},
		{`"dry_run":true`, http.StatusOK, `{"reservations": 0}`},
	}
	var calls atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		turn := turns[min(int(calls.Add(1)), len(turns))-1]
		if body, _ := io.ReadAll(r.Body); r.URL.String() != "/v1/erasures" || !strings.Contains(string(body), turn.asked) {
			t.Errorf("%s %s, want %s", r.URL, body, turn.asked)
		}
		w.WriteHeader(turn.status)
		_, _ = io.WriteString(w, turn.reply)
	}))
	defer server.Close()
	status, out, messages := latchkey(t, "", "erase", "ada@example.com", "--yes", "--url", server.URL, "--api-key", "key")
	if status != 0 || int(calls.Load()) != len(turns) || !strings.Contains(out, "Erased 2 reservations. Its record is era_1.") {
		t.Errorf("status %d after %d requests\n%s%s", status, calls.Load(), out, messages)
	}
}
