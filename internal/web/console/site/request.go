package site

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"latchkey/event"
	"latchkey/internal/account"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/screening/config"
)

const (
	// requestTimeout leaves time to answer within the server's own time-outs.
	requestTimeout = 25 * time.Second
	maxForm        = 1 << 20
	requestKey     = "request"
)

// Request is one call to a page.
type Request struct {
	echo.Context
	*Services
	Ctx    context.Context
	Server *server
	Config *config.Config
	Now    time.Time

	// Account is the one that is signed in. A page reads and writes no other's.
	Account account.Account
	// Author is who the audit trail names.
	Author string
	// Operator says that they may see what concerns all accounts.
	Operator bool

	Session account.Session
	section Section
}

func (s *server) serve(route Route) echo.HandlerFunc {
	return func(c echo.Context) error {
		r := &Request{Context: c, Services: s.Services(), Server: s, Config: s.Config(), Now: s.Now(), section: route.Section}
		if r.Services == nil {
			return errors.New("the accounts have not been read from Kafka yet")
		}
		c.Set(requestKey, r)
		if err := r.resume(); err != nil && route.HasFile {
			return r.turnAway(r.sendToSignIn)
		} else if err != nil && route.Section != SigningIn {
			return r.sendToSignIn()
		}
		if route.HasFile {
			if err := r.readUpload(); err != nil {
				return r.turnAway(func() error { return r.RedirectOnInputError(Root+route.Path, err) })
			} else if err := r.checkCSRF(); err != nil {
				return err
			}
		} else if route.Method == http.MethodPost {
			if err := r.readForm(); err != nil {
				return err
			}
		}
		// The clock starts here, as a file may have been long in coming.
		ctx, cancel := context.WithTimeout(c.Request().Context(), requestTimeout)
		defer cancel()
		r.Ctx = ctx
		return route.Handle(r)
	}
}

func (r *Request) readForm() error {
	req := r.Request()
	req.Body = http.MaxBytesReader(r.Response(), req.Body, maxForm)
	err := req.ParseForm()
	if err == nil && strings.HasPrefix(req.Header.Get(echo.HeaderContentType), echo.MIMEMultipartForm) {
		err = req.ParseMultipartForm(maxForm)
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return inputerror.TooLarge.New("a form may hold at most 1 MiB")
	} else if err != nil {
		return inputerror.Invalid.New("the form could not be read")
	}
	return r.checkCSRF()
}

// Form returns a posted field, trimmed.
func (r *Request) Form(name string) string { return tidy(r.Request().PostFormValue(name)) }

// Query returns a parameter of the URL, trimmed.
func (r *Request) Query(name string) string { return tidy(r.QueryParam(name)) }

func tidy(text string) string {
	return strings.TrimSpace(strings.ReplaceAll(strings.ToValidUTF8(text, "\ufffd"), "\r\n", "\n"))
}

// PathPart returns a part of the path. It undoes [segment].
func (r *Request) PathPart(name string) string {
	// echo routes on the escaped path only when it holds something like %2F.
	value := r.Param(name)
	if r.Request().URL.RawPath != "" {
		value, _ = url.PathUnescape(value)
	}
	return strings.TrimPrefix(value, "~")
}

// Segment spells any text as one part of a path. A browser resolves . and ..
// even when they are escaped, so a tilde shields them.
func Segment(text string) string {
	if text == "." || text == ".." || strings.HasPrefix(text, "~") {
		text = "~" + text
	}
	return url.PathEscape(text)
}

// ReservationPath returns the path of a reservation's page.
func ReservationPath(id string) string { return Root + "/reservations/" + Segment(id) }

// Ref names one of the signed-in account's reservations.
func (r *Request) Ref(id string) event.Ref { return event.Ref{Account: r.Account.ID, Reservation: id} }

// RedirectTo ends a post. The page at path, which starts with [Root], shows the message once.
func (r *Request) RedirectTo(path, message string) error {
	return r.RedirectWith(path, Flash{Text: message})
}

// RedirectOnInputError is redirect for what could not be done. It returns an error that is no input error as it is.
func (r *Request) RedirectOnInputError(path string, err error) error {
	refused, ok := errors.AsType[*inputerror.Error](err)
	if !ok {
		return err
	}
	return r.RedirectWith(path, Flash{Text: Sentence(refused.Text), Problem: true})
}

// LocalPath returns path if it is one of the console's, and else the queue's.
func LocalPath(path string) string {
	u, err := url.Parse(path)
	if err != nil || !strings.HasPrefix(path, Root) || strings.ContainsRune(path, '\\') ||
		!strings.HasPrefix(u.Path+"/", Root+"/") || strings.Contains(strings.ReplaceAll(strings.ToLower(u.EscapedPath()), "%2e", ".")+"/", "/../") {
		return Root
	}
	return path
}
