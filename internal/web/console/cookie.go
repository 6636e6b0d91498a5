package console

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
	sessionCookie = "latchkey_session"
	flashCookie   = "latchkey_flash"
	// doorCookie stands in for a session in the sign-in form's CSRF token.
	doorCookie = "latchkey_door"

	// maxFlash keeps a message within a cookie's 4 KiB.
	maxFlash = 600
)

// setCookie deletes the cookie if value is empty. With no lifetime, it lasts until the browser closes.
func (r *request) setCookie(name, value string, lifetime time.Duration) {
	if value == "" {
		lifetime = -time.Second
	}
	r.SetCookie(&http.Cookie{
		Name: name, Value: value, Path: Root, MaxAge: int(lifetime.Seconds()), HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: r.Scheme() == "https" || strings.HasPrefix(strings.ToLower(r.site.PublicURL), "https:"),
	})
}

func (r *request) cookie(name string) string {
	if c, err := r.Cookie(name); err == nil {
		return c.Value
	}
	return ""
}

// seal makes text fit for a cookie or a URL, and unreadable there.
func (r *request) seal(purpose, text string) string {
	return base64.RawURLEncoding.EncodeToString(r.Secret.For(purpose).Seal(text))
}

// unseal returns "" for anything but what seal returned for the same purpose.
func (r *request) unseal(purpose, sealed string) string {
	raw, _ := base64.RawURLEncoding.DecodeString(sealed)
	return r.Secret.For(purpose).Open(raw)
}

// resume fills in who is signed in.
func (r *request) resume() error {
	session, err := r.Sessions.Resume(r.cookie(sessionCookie))
	if err != nil {
		return err
	}
	r.account, _ = r.Accounts.Get(session.Account())
	r.session, r.author, r.operator = session, session.Author(), session.Account() == account.Operator
	return nil
}

func (r *request) signedIn() bool { return r.account.ID != "" }

// sendToSignIn leads back to a page afterwards, but never repeats a post. Import's forms post to their own pages.
func (r *request) sendToSignIn() error {
	path, message := Root+"/sign-in", flash{}
	if asked := r.Request().URL.RequestURI(); (r.Request().Method != http.MethodPost || r.section == inImport) && asked != Root {
		path += "?next=" + url.QueryEscape(asked)
	}
	if r.Request().Method == http.MethodPost {
		message = flash{Text: "Your session has ended, so that was not done. Sign in again.", Problem: true}
	} else if r.cookie(sessionCookie) != "" {
		message.Text = "Your session has ended. Sign in again."
	}
	if r.cookie(sessionCookie) != "" {
		r.setCookie(sessionCookie, "", 0)
	}
	return r.redirectWith(path, message)
}

// csrfToken is bound to the session, or at the door to a cookie that it sets if need be.
func (r *request) csrfToken() string {
	holder := "session " + r.session.ID
	if r.section == atDoor || !r.signedIn() {
		visitor := r.cookie(doorCookie)
		if visitor == "" {
			visitor = rand.Text()
			r.setCookie(doorCookie, visitor, 0)
		}
		holder = "visitor " + visitor
	}
	return base64.RawURLEncoding.EncodeToString(r.Secret.For("csrf " + holder))
}

func (r *request) checkCSRF() error {
	if r.site.origins.Check(r.Request()) != nil || subtle.ConstantTimeCompare([]byte(r.form("csrf")), []byte(r.csrfToken())) != 1 {
		return inputerror.Forbidden.New("the form is out of date, or came from another site. Go back, reload the page and try again")
	}
	return nil
}

// flash is a message for the page after a redirect.
type flash struct {
	Text    string
	Problem bool
}

func (r *request) redirectWith(path string, message flash) error {
	if message.Text != "" {
		mark := "+"
		if message.Problem {
			mark = "!"
		}
		r.setCookie(flashCookie, r.seal("flash", mark+clip(maxFlash, message.Text)), time.Minute)
	}
	return r.Redirect(http.StatusSeeOther, localPath(path))
}

// takeFlash leaves the message alone when a page only refreshes itself, perhaps in another tab.
func (r *request) takeFlash() flash {
	sealed := r.cookie(flashCookie)
	if sealed == "" || r.Request().Header.Get("X-Refresh") != "" {
		return flash{}
	}
	r.setCookie(flashCookie, "", 0)
	if text := r.unseal("flash", sealed); text != "" {
		return flash{Text: text[1:], Problem: text[0] == '!'}
	}
	return flash{}
}
