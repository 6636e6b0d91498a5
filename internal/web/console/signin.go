package console

import (
	"net/http"
	"net/netip"
	"strconv"

	"github.com/labstack/echo/v4"

	"latchkey/internal/account"
)

type signInPage struct {
	// WithPassword picks the form. The other asks for a key.
	WithPassword      bool
	Next, Email, Name string
	Problem           string
}

func showSignIn(r *request) error {
	next := localPath(r.query("next"))
	if r.signedIn() {
		return r.redirect(next, "")
	}
	return r.render("signin", signInPage{WithPassword: r.query("with") == "password", Next: next})
}

func signIn(r *request) error {
	form := signInPage{WithPassword: r.Request().PostForm.Has("password"), Next: localPath(r.form("next")), Email: r.form("email"), Name: r.form("name")}
	// Any header that names another address may be forged, so only the connection's counts.
	peer, _ := netip.ParseAddrPort(r.Request().RemoteAddr)
	token, err := r.Sessions.SignIn(r.ctx, account.Credentials{
		Key: r.form("key"), Login: form.Email, Password: r.Request().PostFormValue("password"), Name: form.Name, From: peer.Addr(),
	})
	if status, text, ok := refused(err); ok {
		if form.Problem = text; status == http.StatusTooManyRequests {
			r.Response().Header().Set(echo.HeaderRetryAfter, strconv.Itoa(int(account.AttemptWindow.Seconds())))
		}
		return r.renderStatus(status, "signin", form)
	} else if err != nil {
		return err
	}
	r.setCookie(sessionCookie, token, account.SessionLifetime)
	return r.redirect(form.Next, "")
}

// EntryPath returns the path that signs in with a pass.
func EntryPath(pass string) string { return Root + "/enter?pass=" + pass }

// enter redirects at once, so that the pass does not stay in the address bar.
func enter(r *request) error {
	token, err := r.Sessions.Redeem(r.query("pass"))
	if err != nil {
		return r.redirectRefused(Root+"/sign-in", err)
	}
	r.setCookie(sessionCookie, token, account.SessionLifetime)
	return r.redirect(Root, "")
}

// signOut works in an outage too, since whoever asks for it may be leaving a shared desk.
func signOut(r *request) error {
	r.setCookie(sessionCookie, "", 0)
	if err := r.Sessions.SignOut(r.ctx, r.session); err != nil {
		r.site.Logger.Warn("a sign-out could not be recorded", "reason", err)
		return r.redirectWith(Root+"/sign-in", flash{
			Problem: true,
			Text:    "This browser is signed out. Kafka is away, so a copy of its cookie would work until the session expires.",
		})
	}
	return r.redirect(Root+"/sign-in", "You have signed out.")
}
