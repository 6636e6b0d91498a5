package webhook

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	"latchkey/internal/infra/outbound"
)

const maxURLBytes = 2048

// CheckURL refuses what cannot be a webhook's URL. The error never quotes it,
// as any part of it may be a secret.
func CheckURL(text string) error {
	_, err := parseURL(text)
	return err
}

func parseURL(text string) (*url.URL, error) {
	if len(text) > maxURLBytes {
		return nil, fmt.Errorf("must be at most %d bytes long, got %d", maxURLBytes, len(text))
	}
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" {
		return nil, errors.New("must be an absolute http or https URL with a host")
	}
	if port, err := strconv.ParseUint(u.Port(), 10, 16); u.Port() != "" && (err != nil || port == 0) {
		return nil, errors.New("must have a port from 1 to 65535")
	}
	// The parser lets these through, and they would break the request line.
	if strings.Contains(u.RawQuery, " ") {
		return nil, errors.New("must have no space in its query; write %20")
	}
	return u, nil
}

// LooksPrivate says whether a URL's host is localhost or a literal address
// that is not public. It is for early advice and resolves no name: the check
// that counts is made on connecting.
func LooksPrivate(text string) bool {
	u, err := url.Parse(text)
	if err != nil {
		return false
	}
	host := strings.TrimSuffix(strings.ToLower(u.Hostname()), ".")
	if addr, err := netip.ParseAddr(host); err == nil {
		return !outbound.Public(addr)
	}
	return host == "localhost" || strings.HasSuffix(host, ".localhost")
}

// redact hides a URL's password. A user name that stands alone is a token, and
// is hidden too. What cannot be parsed cannot be shown safely at all.
func redact(text string) string {
	u, err := parseURL(text)
	if err != nil {
		return ""
	} else if u.User == nil {
		return text
	}
	if password, _ := u.User.Password(); password == "" {
		u.User = url.User("xxxxx")
	}
	return u.Redacted()
}

// receiverOf returns a URL's host, and what tells it from others on that host.
// The query is left out, as it often differs with each request.
func receiverOf(text string) (host, path string) {
	u, err := url.Parse(text)
	if err != nil {
		return "", ""
	}
	return u.Scheme + "://" + strings.ToLower(u.Host), u.EscapedPath()
}
