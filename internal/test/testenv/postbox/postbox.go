// Package postbox is an SMTP server on loopback, for tests.
package postbox

import (
	"crypto/tls"
	"io"
	"log"
	"mime"
	"mime/multipart"
	"net"
	"net/mail"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

// Options say what the server asks for. The zero value takes anything, without TLS.
type Options struct {
	// TLS is offered by STARTTLS, or with Implicit from the start.
	TLS      *tls.Config
	Implicit bool
	// Login is user:password, if one is needed.
	Login string
}

// Box keeps what it is sent. It refuses for good an address that starts with "unknown".
type Box struct {
	Address string
	// Busy has it ask senders to come back later.
	Busy atomic.Bool

	mu      sync.Mutex
	letters []Letter
}

// Letter is one that was taken.
type Letter struct {
	Header     mail.Header
	Recipients []string
	Text, HTML string
	Encrypted  bool
}

// Open starts a server, until the test ends.
func Open(t testing.TB, opts Options) *Box {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	b := &Box{Address: listener.Addr().String()}
	server := smtp.NewServer(smtp.BackendFunc(func(c *smtp.Conn) (smtp.Session, error) {
		return &session{box: b, conn: c, login: opts.Login}, nil
	}))
	server.TLSConfig, server.AllowInsecureAuth, server.ErrorLog = opts.TLS, true, log.New(io.Discard, "", 0)
	if opts.Implicit {
		listener = tls.NewListener(listener, opts.TLS)
	}
	go func() { _ = server.Serve(listener) }() // It ends when it is closed.
	t.Cleanup(func() { _, _ = server.Close(), listener.Close() })
	return b
}

// Letters returns those taken so far, oldest first.
func (b *Box) Letters() []Letter {
	b.mu.Lock()
	defer b.mu.Unlock()
	return append([]Letter{}, b.letters...)
}

type session struct {
	box        *Box
	conn       *smtp.Conn
	login      string // empty once it has been given
	recipients []string
}

func (*session) AuthMechanisms() []string { return []string{sasl.Plain} }
func (*session) Logout() error            { return nil }
func (s *session) Reset()                 { s.recipients = nil }

func (s *session) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		if user+":"+password != s.login {
			return smtp.ErrAuthFailed
		}
		s.login = ""
		return nil
	}), nil
}

func (s *session) Mail(string, *smtp.MailOptions) error {
	if s.login != "" {
		return smtp.ErrAuthRequired
	}
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	if strings.HasPrefix(to, "unknown") {
		return &smtp.SMTPError{Code: 550, Message: to + " is not known here"}
	} else if s.box.Busy.Load() {
		return &smtp.SMTPError{Code: 451, Message: "try " + to + " later"}
	}
	s.recipients = append(s.recipients, to)
	return nil
}

func (s *session) Data(r io.Reader) error {
	msg, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	_, params, err := mime.ParseMediaType(msg.Header.Get("Content-Type"))
	if err != nil {
		return err
	}
	l, parts := Letter{Header: msg.Header, Recipients: s.recipients}, multipart.NewReader(msg.Body, params["boundary"])
	_, l.Encrypted = s.conn.TLSConnectionState()
	for _, body := range []*string{&l.Text, &l.HTML} {
		part, err := parts.NextPart()
		if err != nil {
			return err
		}
		text, err := io.ReadAll(part)
		if err != nil {
			return err
		}
		*body = string(text)
	}
	s.box.mu.Lock()
	defer s.box.mu.Unlock()
	s.box.letters = append(s.box.letters, l)
	return nil
}
