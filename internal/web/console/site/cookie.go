package site

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"time"

	"latchkey/internal/account"
	"latchkey/internal/infra/inputerror"
)

const (
	// SessionCookie names the cookie that holds the session.
	SessionCookie = "latchkey_session"
	flashCookie   = "latchkey_flash"
	// doorCookie stands in for a session in the sign-in form's CSRF token.
	doorCookie = "latchkey_door"

	// maxFlash keeps a message within a cookie's 4 KiB.
	maxFlash = 600
)

// WriteCookie deletes the cookie if value is empty. With no lifetime, it lasts until the browser closes.
func (r *Request) WriteCookie(name, value string, lifetime time.Duration) {
	if value == "" {
		lifetime = -time.Second
	}
	r.SetCookie(&http.Cookie{
		Name: name, Value: value, Path: Root, MaxAge: int(lifetime.Seconds()), HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: r.Scheme() == "https" || strings.HasPrefix(strings.ToLower(r.Server.PublicURL), "https:"),
	})
}

// ReadCookie returns the value of one of the console's cookies, or "".
func (r *Request) ReadCookie(name string) string {
	if c, err := r.Cookie(name); err == nil {
		return c.Value
	}
	return ""
}

// Seal makes text fit for a cookie or a URL, and unreadable there.
func (r *Request) Seal(purpose, text string) string {
	return base64.RawURLEncoding.EncodeToString(r.Secret.For(purpose).Seal(text))
}

// Unseal returns "" for anything but what seal returned for the same purpose.
func (r *Request) Unseal(purpose, sealed string) string {
	raw, _ := base64.RawURLEncoding.DecodeString(sealed)
	return r.Secret.For(purpose).Open(raw)
}

// resume fills in who is signed in.
func (r *Request) resume() error {
	session, err := r.Sessions.Resume(r.ReadCookie(SessionCookie))
	if err != nil {
		return err
	}
	r.Account, _ = r.Accounts.Get(session.Account())
	r.Session, r.Author, r.Operator = session, session.Author(), session.Account() == account.Operator
	return nil
}

// SignedIn reports whether the request has a session.
func (r *Request) SignedIn() bool { return r.Account.ID != "" }

// sendToSignIn leads back to a page afterwards, but never repeats a post. Import's forms post to their own pages.
func (r *Request) sendToSignIn() error {
	path, message := Root+"/sign-in", Flash{}
	if asked := r.Request().URL.RequestURI(); (r.Request().Method != http.MethodPost || r.section == InImport) && asked != Root {
		path += "?next=" + url.QueryEscape(asked)
	}
	if r.Request().Method == http.MethodPost {
		message = Flash{Text: "Your session has ended, so that was not done. Sign in again.", Problem: true}
	} else if r.ReadCookie(SessionCookie) != "" {
		message.Text = "Your session has ended. Sign in again."
	}
	if r.ReadCookie(SessionCookie) != "" {
		r.WriteCookie(SessionCookie, "", 0)
	}
	return r.RedirectWith(path, message)
}

// csrfToken is bound to the session, or at the door to a cookie that it sets if need be.
func (r *Request) csrfToken() string {
	holder := "session " + r.Session.ID
	if r.section == SigningIn || !r.SignedIn() {
		visitor := r.ReadCookie(doorCookie)
		if visitor == "" {
			visitor = rand.Text()
			r.WriteCookie(doorCookie, visitor, 0)
		}
		holder = "visitor " + visitor
	}
	return base64.RawURLEncoding.EncodeToString(r.Secret.For("csrf " + holder))
}

func (r *Request) checkCSRF() error {
	if r.Server.origins.Check(r.Request()) != nil || subtle.ConstantTimeCompare([]byte(r.Form("csrf")), []byte(r.csrfToken())) != 1 {
		return inputerror.Forbidden.New("the form is out of date, or came from another site. Go back, reload the page and try again")
	}
	return nil
}

// Flash is a message for the page after a redirect.
type Flash struct {
	Text    string
	Problem bool
}

// RedirectWith is [Request.RedirectTo] with any kind of message.
func (r *Request) RedirectWith(path string, message Flash) error {
	if message.Text != "" {
		mark := "+"
		if message.Problem {
			mark = "!"
		}
		r.WriteCookie(flashCookie, r.Seal("flash", mark+Clip(maxFlash, message.Text)), time.Minute)
	}
	return r.Redirect(http.StatusSeeOther, LocalPath(path))
}

// takeFlash leaves the message alone when a page only refreshes itself, perhaps in another tab.
func (r *Request) takeFlash() Flash {
	sealed := r.ReadCookie(flashCookie)
	if sealed == "" || r.Request().Header.Get("X-Refresh") != "" {
		return Flash{}
	}
	r.WriteCookie(flashCookie, "", 0)
	if text := r.Unseal("flash", sealed); text != "" {
		return Flash{Text: text[1:], Problem: text[0] == '!'}
	}
	return Flash{}
}
