package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// readyTimeout is below the 5 seconds that the image's health check allows, so
// that the reason is printed before the command is killed.
const readyTimeout = 4 * time.Second

type readyCommand struct {
	URL    string `placeholder:"URL" help:"The server, such as http://latchkey:8080. Default: the one at --listen."`
	Listen string `default:"127.0.0.1:8080" help:"The HTTP address that serve was given. A wildcard host means loopback."`
	APIKey string `placeholder:"KEY" help:"A key, for a server that runs with --require-key."`
}

func (c *readyCommand) Run(ctx context.Context, con *console) error {
	server, err := c.server()
	if err != nil {
		return err
	}
	if err := c.ask(ctx, server.JoinPath("ready").String()); err != nil {
		fmt.Fprintln(con.out, "not ready:", strings.TrimPrefix(err.Error(), "not ready: "))
		return errPartly // Docker takes 1 for unhealthy, and reserves 2.
	}
	fmt.Fprintln(con.out, "ready")
	return nil
}

func (c *readyCommand) server() (*url.URL, error) {
	if c.URL != "" {
		u, err := url.Parse(c.URL)
		if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
			return nil, errors.New("--url must be an http:// or https:// URL")
		}
		u.Path = strings.TrimSuffix(u.Path, "/ready")
		return u, nil
	}
	host, port, err := net.SplitHostPort(c.Listen)
	if err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	// A listener on [::] takes IPv4 too, and a container may have no ::1.
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return &url.URL{Scheme: "http", Host: net.JoinHostPort(host, port)}, nil
}

func (c *readyCommand) ask(ctx context.Context, address string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return err
	}
	if c.APIKey != "" {
		request.Header.Set("x-api-key", c.APIKey)
	}
	// The answer must be this server's, and the key must reach no other: so no
	// proxy and no redirect.
	client := http.Client{
		Timeout: readyTimeout, Transport: &http.Transport{DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	reply, err := client.Do(request)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	if reply.StatusCode == http.StatusOK {
		return nil
	}
	var body struct{ Error string }
	_ = json.NewDecoder(io.LimitReader(reply.Body, 64<<10)).Decode(&body) // Any other body leaves the status as the reason.
	return errors.New(cmp.Or(body.Error, reply.Status))
}
