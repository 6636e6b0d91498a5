package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"latchkey/internal/format/report"
)

// serverFlags say which server to call, and for which account.
type serverFlags struct {
	URL    string `placeholder:"URL" help:"The server, such as http://latchkey:8080. Default: the one at --listen."`
	Listen string `default:"127.0.0.1:8080" help:"The HTTP address that serve was given. A wildcard host means loopback."`
	APIKey string `placeholder:"KEY" help:"The account's key. Default: the operator's, from --data."`
	Data   string `default:"./latchkey-data" help:"The folder that serve was given."`
}

// serverError is an error that a server answered, in its own words.
type serverError struct {
	status int
	text   string
}

func (e *serverError) Error() string { return e.text }

func (f *serverFlags) key() (string, error) {
	if f.APIKey != "" {
		return f.APIKey, nil
	}
	text, err := os.ReadFile(filepath.Join(f.Data, "api-key"))
	if err != nil {
		return "", fmt.Errorf("give --api-key, or the server's --data: %w", err)
	}
	return strings.TrimSpace(string(text)), nil
}

// post returns the body of a reply that succeeded, which must be closed.
func (f *serverFlags) post(ctx context.Context, path string, body any) (io.ReadCloser, error) {
	server, err := (&readyCommand{URL: f.URL, Listen: f.Listen}).server()
	if err != nil {
		return nil, err
	}
	key, err := f.key()
	if err != nil {
		return nil, err
	}
	raw, err := json.Marshal(body)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, server.JoinPath("v1", path).String(), bytes.NewReader(raw))
	if err != nil {
		return nil, err
	}
	request.Header.Set("x-api-key", key)
	request.Header.Set("Content-Type", "application/json")
	// The key and the address must reach no other server: so no proxy and no redirect.
	client := http.Client{
		Transport:     &http.Transport{DisableKeepAlives: true, TLSHandshakeTimeout: 10 * time.Second, ResponseHeaderTimeout: time.Minute},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	reply, err := client.Do(request)
	if err != nil {
		return nil, err
	} else if reply.StatusCode == http.StatusOK || reply.StatusCode == http.StatusAccepted {
		return reply.Body, nil
	}
	defer reply.Body.Close()
	var refused struct{ Error string }
	_ = json.NewDecoder(io.LimitReader(reply.Body, 64<<10)).Decode(&refused) // Any other body leaves the status as the reason.
	return nil, &serverError{reply.StatusCode, report.Printable(cmp.Or(refused.Error, reply.Status))}
}
