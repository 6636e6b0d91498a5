package mailer

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/mail"
	"net/textproto"
	"strings"
	"syscall"
	"time"
	"unicode"

	gomail "github.com/wneessen/go-mail"
)

const timeout = 20 * time.Second

// Letter is one message to one person. Any of its text may come from outside.
type Letter struct {
	// ID makes the Message-ID, by which a mailbox knows a repeat.
	ID string
	// Sender is the name beside the operator's address, unless that has its own.
	Sender      string
	To, ReplyTo string
	Subject     string
	Text, HTML  string
}

// Failure says why a letter was not sent, in words that hold nothing of it or of the login.
type Failure struct {
	Cause string
	// Final says that another attempt would do no better.
	Final bool
}

func (f *Failure) Error() string { return f.Cause }

// IsAddress reports whether text is one bare address.
func IsAddress(text string) bool {
	parsed, err := mail.ParseAddress(text)
	return err == nil && parsed.Address == text && len(text) <= 254
}

// Send returns nil once the server has taken the letter, and else a [*Failure].
func (m *Mailer) Send(ctx context.Context, l Letter) error {
	msg, err := m.compose(l)
	if err != nil {
		return &Failure{"the address cannot be written to", true}
	}
	select {
	case m.slots <- struct{}{}:
		defer func() { <-m.slots }()
	case <-ctx.Done():
		return describe(ctx.Err())
	}
	ctx, hangUp := context.WithTimeout(ctx, timeout)
	defer hangUp()
	client, err := gomail.NewClient(m.host, m.options(ctx)...)
	if err == nil {
		err = client.DialAndSendWithContext(ctx, msg)
	}
	// A server that has taken the letter may still fail to say goodbye.
	if err == nil || msg.IsDelivered() {
		return nil
	}
	return describe(cmp.Or(ctx.Err(), err))
}

func (m *Mailer) compose(l Letter) (*gomail.Msg, error) {
	if !IsAddress(l.To) {
		return nil, errors.New("not an address")
	}
	msg := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	msg.FromMailAddress(&mail.Address{Name: cmp.Or(m.from.Name, oneLine(l.Sender)), Address: m.from.Address})
	if IsAddress(l.ReplyTo) {
		msg.ReplyToMailAddress(&mail.Address{Address: l.ReplyTo})
	}
	msg.Subject(oneLine(l.Subject))
	msg.SetMessageIDWithValue(l.ID + m.from.Address[strings.LastIndexByte(m.from.Address, '@'):])
	msg.SetGenHeader("Auto-Submitted", "auto-generated")
	msg.SetBodyString(gomail.TypeTextPlain, l.Text)
	msg.AddAlternativeString(gomail.TypeTextHTML, l.HTML)
	return msg, msg.To(l.To)
}

func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}

// options close the connection when life ends: the library heeds a context only
// to dial, and leaves the connection open after a failed greeting or login.
func (m *Mailer) options(life context.Context) []gomail.Option {
	policy, dial := gomail.NoTLS, new(net.Dialer).DialContext
	switch m.security {
	case startTLS:
		policy = gomail.TLSMandatory
	case implicitTLS:
		dial = (&tls.Dialer{Config: m.tls}).DialContext
	case plain:
	}
	options := []gomail.Option{
		gomail.WithTLSPolicy(policy), gomail.WithTLSConfig(m.tls), gomail.WithTimeout(timeout), gomail.WithoutNoop(),
		gomail.WithDialContextFunc(func(ctx context.Context, network, _ string) (net.Conn, error) {
			conn, err := dial(ctx, network, net.JoinHostPort(m.host, fmt.Sprint(m.port)))
			if err == nil {
				context.AfterFunc(life, func() { conn.Close() })
			}
			return conn, err
		}),
	}
	if m.user != "" {
		// New has refused a login that could be overheard.
		options = append(options, gomail.WithUsername(m.user), gomail.WithPassword(m.password),
			gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc, gomail.SMTPAuthCramMD5))
	}
	return options
}

// describe uses words of its own, because a server's reply quotes the address.
// Only a rejection of the letter itself is final: the operator can mend the rest.
func describe(err error) *Failure {
	if refused, ok := errors.AsType[*gomail.SendError](err); ok && refused.ErrorCode() != 0 {
		code, what := refused.ErrorCode(), "the message"
		switch refused.Reason {
		case gomail.ErrSMTPRcptTo:
			what = "the guest's address"
		case gomail.ErrSMTPMailFrom:
			return &Failure{Cause: fmt.Sprintf("the mail server refused the sender, with code %d; check --smtp-from and the login", code)}
		}
		return &Failure{fmt.Sprintf("the mail server refused %s, with code %d", what, code), code >= 500}
	}
	cause := "the exchange with the mail server broke off"
	if reply, ok := errors.AsType[*textproto.Error](err); ok {
		cause = fmt.Sprintf("the mail server refused the connection or the login, with code %d", reply.Code)
	} else if _, ok := errors.AsType[*net.DNSError](err); ok {
		cause = "the mail server's name could not be resolved"
	} else if failure, ok := errors.AsType[net.Error](err); ok && failure.Timeout() {
		cause = "the mail server did not answer in time"
	} else if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		cause = "the mail server's TLS certificate could not be verified"
	} else if errno, ok := errors.AsType[syscall.Errno](err); ok {
		cause = "the mail server could not be reached: " + errno.Error()
	} else if strings.Contains(err.Error(), "STARTTLS") {
		cause = "the mail server does not offer STARTTLS"
	} else if strings.Contains(err.Error(), "AUTH") {
		cause = "the mail server offers no way to log in that Latchkey knows"
	}
	return &Failure{Cause: cause}
}
