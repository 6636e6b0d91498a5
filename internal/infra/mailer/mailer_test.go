package mailer

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"mime"
	"net/http/httptest"
	"strings"
	"testing"

	"latchkey/internal/test/testenv/postbox"
)

func TestURLSaysHowToConnect(t *testing.T) {
	for url, want := range map[string]string{
		"smtp://mail.example.com":                   fmt.Sprint(startTLS, 587),
		"smtp://u:s3cret@mail.example.com:2525/":    fmt.Sprint(startTLS, 2525),
		"smtps://u:s3cret@mail.example.com":         fmt.Sprint(implicitTLS, 465),
		"smtp://relay:25?tls=off":                   fmt.Sprint(plain, 25),
		"smtp://u:s3cret@[::1]:25":                  fmt.Sprint(plain, 25),
		"smtp://localhost?tls=on":                   fmt.Sprint(startTLS, 587),
		"smtp://localhost.example.com":              fmt.Sprint(startTLS, 587),
		"smtp://u:s3cret@mail.example.com?tls=off":  "a login needs TLS",
		"smtps://u:s3cret@mail.example.com?tls=off": "takes no parameter",
		"smtp://mail.example.com?tls=maybe":         "only parameter",
		"smtp://u:s3cret/x@mail.example.com":        "percent-encoded",
		"smtp://mail.example.com:70000":             "port",
		"mail.example.com:587":                      "must be like",
	} {
		m, err := New(url, "stays@example.com")
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(m.security, m.port)
		}
		if !strings.Contains(got, want) || strings.Contains(got, "s3cret") {
			t.Errorf("%s: got %s, want %s", url, got, want)
		}
	}
}

func TestLetterGoesOnlyAsSafelyAsTheURLAsks(t *testing.T) {
	web := httptest.NewTLSServer(nil) // for its certificate, which is for 127.0.0.1
	defer web.Close()
	offered, trusted := &tls.Config{Certificates: web.TLS.Certificates}, x509.NewCertPool()
	trusted.AddCert(web.Certificate())
	for name, c := range map[string]struct {
		url, to, cause        string
		server                postbox.Options
		busy, stranger, final bool
	}{
		"plain":            {url: "smtp://%s"},
		"STARTTLS":         {url: "smtp://u:p%%40ss@%s?tls=on", server: postbox.Options{TLS: offered, Login: "u:p@ss"}},
		"TLS":              {url: "smtps://u:pass@%s", server: postbox.Options{TLS: offered, Implicit: true, Login: "u:pass"}},
		"no STARTTLS":      {url: "smtp://%s?tls=on", cause: "does not offer STARTTLS"},
		"not trusted":      {url: "smtp://%s?tls=on", server: postbox.Options{TLS: offered}, stranger: true, cause: "certificate"},
		"a wrong password": {url: "smtp://u:wrong@%s", server: postbox.Options{Login: "u:pass"}, cause: "login, with code 535"},
		"no login":         {url: "smtp://%s", server: postbox.Options{Login: "u:pass"}, cause: "refused the sender"},
		"busy":             {url: "smtp://%s", busy: true, cause: "code 451"},
		"no such guest":    {url: "smtp://%s", to: "unknown", cause: "the guest's address, with code 550", final: true},
		"two addresses":    {url: "smtp://%s", to: "eve@example.com\r\nBcc: ", cause: "cannot be written to", final: true},
	} {
		t.Run(name, func(t *testing.T) {
			box := postbox.Open(t, c.server)
			box.Busy.Store(c.busy)
			m, err := New(fmt.Sprintf(c.url, box.Address), "stays@example.com")
			if err != nil {
				t.Fatal(err)
			} else if !c.stranger {
				m.tls.RootCAs = trusted
			}
			err = m.Send(t.Context(), Letter{ID: "1", To: c.to + "ada@example.com", Subject: "Hello", Text: "text", HTML: "html"})
			letters := box.Letters()
			if failure, failed := errors.AsType[*Failure](err); c.cause != "" {
				if !failed || !strings.Contains(failure.Cause, c.cause) || strings.Contains(failure.Cause, "@") || failure.Final != c.final || len(letters) > 0 {
					t.Errorf("got %#v, and %d letters", err, len(letters))
				}
			} else if err != nil || len(letters) != 1 || letters[0].Encrypted != (c.server.TLS != nil) {
				t.Errorf("got %v, and %+v", err, letters)
			}
		})
	}
}

func TestOutsideTextStaysInItsHeader(t *testing.T) {
	box := postbox.Open(t, postbox.Options{})
	m, err := New("smtp://"+box.Address, "stays@example.com")
	if err != nil {
		t.Fatal(err)
	}
	const odd, flat = "Zoë \"Z\" <z@example.org>,\r\nBcc: eve@example.com", "Zoë \"Z\" <z@example.org>, Bcc: eve@example.com"
	if err := m.Send(t.Context(), Letter{ID: "m1", Sender: odd, To: "ada@example.com", ReplyTo: odd, Subject: odd, Text: "é\n.\nmore", HTML: "html"}); err != nil {
		t.Fatal(err)
	}
	l := box.Letters()[0]
	from, _ := l.Header.AddressList("From")
	subject, _ := new(mime.WordDecoder).DecodeHeader(l.Header.Get("Subject"))
	if len(from) != 1 || from[0].Name != flat || from[0].Address != "stays@example.com" || subject != flat || len(l.Recipients) != 1 ||
		l.Header.Get("Bcc")+l.Header.Get("Reply-To") != "" || l.Header.Get("Message-Id") != "<m1@example.com>" || l.Text != "é\r\n.\r\nmore" {
		t.Errorf("got %+v", l)
	}
}
