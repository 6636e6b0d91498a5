package console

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

// request is one call to a page.
type request struct {
	echo.Context
	*Services
	ctx    context.Context
	site   *site
	config *config.Config
	now    time.Time

	// account is the one that is signed in. A page reads and writes no other's.
	account account.Account
	// author is who the audit trail names.
	author string
	// operator says that they may see what concerns all accounts.
	operator bool

	session account.Session
	section section
}

func (s *site) serve(route route) echo.HandlerFunc {
	return func(c echo.Context) error {
		r := &request{Context: c, Services: s.Services(), site: s, config: s.Config(), now: s.Now(), section: route.section}
		if r.Services == nil {
			return errors.New("the accounts have not been read from Kafka yet")
		}
		c.Set(requestKey, r)
		isUpload := route.method == http.MethodPost && Root+route.path == importPath
		if err := r.resume(); err != nil && isUpload {
			return r.turnAway(r.sendToSignIn)
		} else if err != nil && route.section != atDoor {
			return r.sendToSignIn()
		}
		if isUpload {
			if err := r.readUpload(); err != nil {
				return r.turnAway(func() error { return r.redirectRefused(importPath, err) })
			} else if err := r.checkCSRF(); err != nil {
				return err
			}
		} else if route.method == http.MethodPost {
			if err := r.readForm(); err != nil {
				return err
			}
		}
		// The clock starts here, as a file may have been long in coming.
		ctx, cancel := context.WithTimeout(c.Request().Context(), requestTimeout)
		defer cancel()
		r.ctx = ctx
		return route.handle(r)
	}
}

func (r *request) readForm() error {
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

// form returns a posted field, trimmed.
func (r *request) form(name string) string { return tidy(r.Request().PostFormValue(name)) }

// query returns a parameter of the URL, trimmed.
func (r *request) query(name string) string { return tidy(r.QueryParam(name)) }

func tidy(text string) string {
	return strings.TrimSpace(strings.ReplaceAll(strings.ToValidUTF8(text, "\ufffd"), "\r\n", "\n"))
}

// param returns a part of the path. It undoes [segment].
func (r *request) param(name string) string {
	// echo routes on the escaped path only when it holds something like %2F.
	value := r.Param(name)
	if r.Request().URL.RawPath != "" {
		value, _ = url.PathUnescape(value)
	}
	return strings.TrimPrefix(value, "~")
}

// segment spells any text as one part of a path. A browser resolves . and ..
// even when they are escaped, so a tilde shields them.
func segment(text string) string {
	if text == "." || text == ".." || strings.HasPrefix(text, "~") {
		text = "~" + text
	}
	return url.PathEscape(text)
}

// reservationPath returns the path of a reservation's page.
func reservationPath(id string) string { return Root + "/reservations/" + segment(id) }

// ref names one of the signed-in account's reservations.
func (r *request) ref(id string) event.Ref { return event.Ref{Account: r.account.ID, Reservation: id} }

// redirect ends a post. The page at path, which starts with [Root], shows the message once.
func (r *request) redirect(path, message string) error {
	return r.redirectWith(path, flash{Text: message})
}

// redirectRefused is redirect for what could not be done. It returns an error that is no refusal as it is.
func (r *request) redirectRefused(path string, err error) error {
	refused, ok := errors.AsType[*inputerror.Error](err)
	if !ok {
		return err
	}
	return r.redirectWith(path, flash{Text: sentence(refused.Text), Problem: true})
}

// localPath returns path if it is one of the console's, and else the queue's.
func localPath(path string) string {
	u, err := url.Parse(path)
	if err != nil || !strings.HasPrefix(path, Root) || strings.ContainsRune(path, '\\') ||
		!strings.HasPrefix(u.Path+"/", Root+"/") || strings.Contains(strings.ReplaceAll(strings.ToLower(u.EscapedPath()), "%2e", ".")+"/", "/../") {
		return Root
	}
	return path
}
