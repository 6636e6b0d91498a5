// Package mailer sends e-mail through the operator's SMTP server.
package mailer

import (
	"cmp"
	"crypto/tls"
	"errors"
	"net/mail"
	"net/netip"
	"net/url"
	"strconv"
)

// maxConnections stays under what providers allow one login.
const maxConnections = 4

// Mailer sends through one server. It is safe for concurrent use.
type Mailer struct {
	host           string
	port           int
	security       security
	tls            *tls.Config
	user, password string
	from           *mail.Address
	slots          chan struct{}
}

type security uint8

const (
	startTLS security = iota
	implicitTLS
	plain
)

// New returns nil without a URL. It does not connect, and no error quotes the
// URL, which may hold a password.
func New(serverURL, from string) (*Mailer, error) {
	switch {
	case serverURL == "" && from == "":
		return nil, nil //nolint:nilnil // mail is optional
	case serverURL == "":
		return nil, errors.New("--smtp-from needs --smtp-url")
	case from == "":
		return nil, errors.New("--smtp-url needs --smtp-from, the address that invitations come from")
	}
	m := &Mailer{slots: make(chan struct{}, maxConnections)}
	var err error
	if m.from, err = mail.ParseAddress(from); err != nil {
		return nil, errors.New("--smtp-from: must be an address, like stays@example.com or \"Harbour Stays <stays@example.com>\"")
	}
	if problem := m.locate(serverURL); problem != "" {
		return nil, errors.New("--smtp-url: " + problem)
	}
	return m, nil
}

func (m *Mailer) locate(text string) (problem string) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "smtp" && u.Scheme != "smtps" || u.Hostname() == "" || len(u.Path) > 1 || u.Fragment != "" {
		return "must be like smtp://user:password@host:587 or smtps://host:465, with any / ? # or % in the login percent-encoded"
	}
	m.host, m.user = u.Hostname(), u.User.Username()
	m.password, _ = u.User.Password()
	m.tls = &tls.Config{ServerName: m.host, MinVersion: tls.VersionTLS12}
	usual := "587"
	switch {
	case u.Scheme == "smtps" && u.RawQuery == "":
		m.security, usual = implicitTLS, "465"
	case u.Scheme == "smtps":
		return "smtps takes no parameter"
	case u.RawQuery == "tls=off" && m.user != "" && !isLoopback(m.host):
		return "a login needs TLS, unless the server is on this machine"
	case u.RawQuery == "tls=off", u.RawQuery == "" && isLoopback(m.host):
		m.security = plain
	case u.RawQuery != "" && u.RawQuery != "tls=on":
		return "its only parameter is tls=on or tls=off"
	}
	if m.port, err = strconv.Atoi(cmp.Or(u.Port(), usual)); err != nil || m.port < 1 || m.port > 65535 {
		return "must have a port from 1 to 65535"
	}
	return ""
}

func isLoopback(host string) bool {
	addr, _ := netip.ParseAddr(host) // A name is the zero address, which is not.
	return host == "localhost" || addr.IsLoopback()
}
