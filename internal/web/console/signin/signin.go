// Package signin has the console's pages for signing in and out.
package signin

import (
	"net/http"
	"net/netip"
	"strconv"

	"github.com/labstack/echo/v4"

	"latchkey/internal/account"
	"latchkey/internal/web/console/site"
)

type signInPage struct {
	// WithPassword picks the form. The other asks for a key.
	WithPassword      bool
	Next, Email, Name string
	Problem           string
}

// ShowSignIn answers GET /console/sign-in.
func ShowSignIn(r *site.Request) error {
	next := site.LocalPath(r.Query("next"))
	if r.SignedIn() {
		return r.RedirectTo(next, "")
	}
	return r.Show("signin", signInPage{WithPassword: r.Query("with") == "password", Next: next})
}

// SignIn answers POST /console/sign-in.
func SignIn(r *site.Request) error {
	form := signInPage{WithPassword: r.Request().PostForm.Has("password"), Next: site.LocalPath(r.Form("next")), Email: r.Form("email"), Name: r.Form("name")}
	// Any header that names another address may be forged, so only the connection's counts.
	peer, _ := netip.ParseAddrPort(r.Request().RemoteAddr)
	token, err := r.Sessions.SignIn(r.Ctx, account.Credentials{
		Key: r.Form("key"), Login: form.Email, Password: r.Request().PostFormValue("password"), Name: form.Name, From: peer.Addr(),
	})
	if status, text, ok := site.Refused(err); ok {
		if form.Problem = text; status == http.StatusTooManyRequests {
			r.Response().Header().Set(echo.HeaderRetryAfter, strconv.Itoa(int(account.AttemptWindow.Seconds())))
		}
		return r.ShowWithStatus(status, "signin", form)
	} else if err != nil {
		return err
	}
	r.WriteCookie(site.SessionCookie, token, account.SessionLifetime)
	return r.RedirectTo(form.Next, "")
}

// EntryPath returns the path that signs in with a pass.
func EntryPath(pass string) string { return site.Root + "/enter?pass=" + pass }

// Enter redirects at once, so that the pass does not stay in the address bar.
func Enter(r *site.Request) error {
	token, err := r.Sessions.Redeem(r.Query("pass"))
	if err != nil {
		return r.RedirectOnInputError(site.Root+"/sign-in", err)
	}
	r.WriteCookie(site.SessionCookie, token, account.SessionLifetime)
	return r.RedirectTo(site.Root, "")
}

// SignOut works in an outage too, since whoever asks for it may be leaving a shared desk.
func SignOut(r *site.Request) error {
	r.WriteCookie(site.SessionCookie, "", 0)
	if err := r.Sessions.SignOut(r.Ctx, r.Session); err != nil {
		r.Server.Logger.Warn("a sign-out could not be recorded", "reason", err)
		return r.RedirectWith(site.Root+"/sign-in", site.Flash{
			Problem: true,
			Text:    "This browser is signed out. Kafka is away, so a copy of its cookie would work until the session expires.",
		})
	}
	return r.RedirectTo(site.Root+"/sign-in", "You have signed out.")
}
