package rest

import (
	"bytes"
	_ "embed" // for the page
	"html/template"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"latchkey/internal/account"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/web/httpjson"
)

//go:embed signup.html
var signUpHTML string

var signUpTemplate = template.Must(template.New("").Parse(signUpHTML))

type signUpLinkReply struct {
	URL       string    `json:"url"`
	ExpiresAt time.Time `json:"expires_at"`
}

// SignUpLink answers GET /accounts/signup-link.
func SignUpLink(r *request) error {
	in := account.Invitation{PMS: r.pms(), Redirect: r.QueryParam("redirect"), HidePassword: r.flag("hidepw")}
	r.check.That(in.PMS != "", "pms", "is required")
	if in.Redirect != "" {
		err := webhook.CheckURL(in.Redirect)
		r.check.That(err == nil, "redirect", "%v", err)
	}
	if r.check.Err != nil {
		return r.check.Err
	}
	token, expires, err := r.Accounts.Invite(r.caller.AccountID, in)
	return reply(r, signUpLinkReply{r.link("/signup/" + token), expires}, err)
}

// signUpPage shows the form while Usable, then the new account.
type signUpPage struct {
	account.Invitation
	Usable   bool
	Reseller string
	Details  account.Details
	Opened   *account.Opened
	Problem  string
}

// SignUpForm answers GET /signup/:token.
func SignUpForm(r *request) error {
	in, err := r.Accounts.Invitation(Param(r, "token"))
	return showSignUp(r, signUpPage{Invitation: in, Usable: err == nil}, err)
}

// SignUp answers the page's form with a page, and anything else with JSON.
func SignUp(r *request) error {
	in, err := r.Accounts.Invitation(Param(r, "token"))
	body, readErr := httpjson.ReadBody(r)
	if readErr != nil {
		return readErr
	}
	// curl -d calls JSON a form too.
	isForm := strings.HasPrefix(r.Request().Header.Get(echo.HeaderContentType), echo.MIMEApplicationForm) && !bytes.HasPrefix(body, []byte("{"))
	p := signUpPage{Invitation: in, Usable: err == nil}
	if err == nil && isForm {
		p.Details, err = formDetails(body)
	} else if err == nil {
		err = unmarshal(body, &p.Details)
	}
	if err == nil {
		var opened account.Opened
		if opened, err = r.Accounts.SignUp(r.ctx, in, p.Details); err == nil {
			p.Opened = &opened
		}
	}
	if isForm {
		return showSignUp(r, p, err)
	}
	return reply(r, p.Opened, err)
}

func formDetails(body []byte) (d account.Details, err error) {
	form, err := url.ParseQuery(string(body))
	if err != nil {
		return d, inputerror.Invalid.New("the form could not be read")
	}
	text := func(name string) string { return strings.ToValidUTF8(strings.TrimSpace(form.Get(name)), "\uFFFD") }
	d.Name, d.Email, d.Phone, d.Company.Name, d.Password = text("name"), text("email"), text("phone"), text("company"), form.Get("password")
	return d, nil
}

func showSignUp(r *request, p signUpPage, err error) error {
	status := http.StatusOK
	if err != nil {
		var foreseen bool
		if status, p.Problem, foreseen = httpjson.Explain(err); !foreseen {
			status, p.Problem = http.StatusServiceUnavailable, "the service is not ready; try again in a moment"
			r.Response().Header().Set(echo.HeaderRetryAfter, "1")
		}
	}
	reseller, _ := r.Accounts.Get(p.Issuer)
	if p.Reseller = reseller.Company.Name; p.Reseller == "" && reseller.ID != account.Operator {
		p.Reseller = reseller.Name
	}
	var html bytes.Buffer
	if err := signUpTemplate.Execute(&html, p); err != nil {
		return err
	}
	header := r.Response().Header()
	header.Set(echo.HeaderContentSecurityPolicy, "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'")
	header.Set(echo.HeaderReferrerPolicy, "no-referrer") // The address holds the token.
	return r.HTMLBlob(status, html.Bytes())
}
