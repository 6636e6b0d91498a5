package rest

import (
	"context"
	"strings"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/lookup/adverse"
	"latchkey/internal/lookup/provider/gravatar"
	"latchkey/internal/lookup/provider/rdap"
)

// ask calls a provider, unless the request has a fault.
func ask[Q, T any](r *request, provider func(context.Context, Q) (T, error), question Q) error {
	if r.check.Err != nil {
		return r.check.Err
	}
	answer, err := provider(r.ctx, question)
	return reply(r, answer, err)
}

func (r *request) domain() rdap.Name {
	name, err := rdap.ParseName(Param(r, "domain"))
	r.check.That(err == nil, "domain", "%v", err)
	return name
}

// LookUpWhois answers GET /lookup/whois/:domain.
func LookUpWhois(r *request) error { return ask(r, r.Providers.Registry.Whois, r.domain()) }

// LookUpCompany answers GET /lookup/company/:domain.
func LookUpCompany(r *request) error { return ask(r, r.Providers.Registry.Companies, r.domain()) }

// LookUpBreaches answers GET /lookup/breaches/:email.
func LookUpBreaches(r *request) error {
	email := Param(r, "email")
	r.check.That(email != "", "email", "is required")
	r.check.Email("email", email)
	return ask(r, r.Providers.Breaches.Breaches, email)
}

// LookUpAddress answers GET /lookup/address/:address.
func LookUpAddress(r *request) error {
	// A client that encodes it as a form would writes each space as a plus.
	address := Param(r, "address")
	if !strings.Contains(address, " ") {
		address = strings.TrimSpace(strings.ReplaceAll(address, "+", " "))
	}
	r.check.That(address != "", "address", "is required")
	r.check.Text("address", address, 300)
	return ask(r, r.Providers.Atlas.Find, address)
}

type socialReply struct {
	Email gravatar.Presence `json:"email"`
	Phone struct {
		Checked bool   `json:"checked"`
		Reason  string `json:"reason"`
	} `json:"phoneNumber"`
}

// LookUpSocial answers POST /lookup/social.
func LookUpSocial(r *request) error {
	const noPhones = "no provider finds accounts by a phone number"
	body, err := decode[struct {
		Email string `json:"email"`
		Phone string `json:"phoneNumber"`
	}](r)
	email := strings.TrimSpace(body.Email)
	if err != nil {
		return err
	} else if email == "" && body.Phone != "" {
		return inputerror.NotSetUp.New("%s; with --providers %s, email is looked up", noPhones, gravatar.ID)
	}
	r.check.That(email != "", "email", "is required")
	r.check.Email("email", email)
	return ask(r, func(ctx context.Context, email string) (found socialReply, err error) {
		found.Phone.Reason = noPhones
		found.Email, err = r.Providers.Profiles.Presence(ctx, email)
		return found, err
	}, email)
}

// StartAdverseMedia answers POST /adverse-media.
func StartAdverseMedia(r *request) error {
	subject, err := decode[adverse.Subject](r)
	if err != nil {
		return err
	}
	report, err := r.News.Start(r.ctx, r.caller.AccountID, subject)
	return reply(r, report, err)
}

// GetAdverseMedia answers GET /adverse-media/:id.
func GetAdverseMedia(r *request) error {
	report, err := r.News.Get(r.ctx, r.caller.AccountID, Param(r, "id"))
	return reply(r, report, err)
}

// ConnectSuperHog answers POST /listings/:id/superhog.
func ConnectSuperHog(*request) error {
	return inputerror.NotSetUp.New("SuperHog publishes no protocol, so Latchkey cannot connect a listing to it; no setting changes that")
}
