package rest

import (
	"context"

	"latchkey/internal/lookup/analysis"
	"latchkey/internal/screening"
	"latchkey/internal/signals/contact"
	"latchkey/internal/signals/mx"
	"latchkey/velocity"
)

// known gives null for what a source does not say.
func known[T comparable](value T) *T {
	if value == *new(T) {
		return nil
	}
	return &value
}

type phoneReply struct {
	Valid               bool    `json:"valid"`
	Reason              string  `json:"reason,omitempty"`
	CountryCode         *string `json:"countryCode"`
	PhoneNumber         *string `json:"phoneNumber"`
	NationalFormat      *string `json:"nationalFormat"`
	InternationalFormat *string `json:"internationalFormat"`
}

func phoneReplyOf(n contact.Number) phoneReply {
	return phoneReply{
		Valid: n.E164 != "", CountryCode: known(n.Country), PhoneNumber: known(n.E164),
		NationalFormat: known(n.National), InternationalFormat: known(n.International),
	}
}

// phone reads the path's number as the stream would a guest's.
func (r *request) phone() (contact.Number, error) {
	text := Param(r, "number")
	region, err := analysis.PhoneRegion(r.QueryParam("country"), r.opts.Config().PhoneRegion)
	r.check.That(err == nil, "country", "%v", err)
	if r.check.Text("number", text, 250); r.check.Err != nil {
		return contact.Number{}, r.check.Err
	}
	return contact.ParseNumber(velocity.PhoneNumber(text, region))
}

// ValidatePhone answers GET /validate/phone/:number.
func ValidatePhone(r *request) error {
	number, fault := r.phone()
	answer := phoneReplyOf(number)
	if fault != nil {
		answer.Reason = fault.Error()
	}
	return reply(r, answer, r.check.Err)
}

type carrierReply struct {
	Name *string      `json:"name"`
	Type contact.Line `json:"type"`
	Note string       `json:"note"`
}

type phoneLookupReply struct {
	phoneReply
	Carrier   carrierReply `json:"carrier"`
	Region    *string      `json:"region"`
	TimeZones []string     `json:"timeZones"`
}

// LookUpPhone answers GET /lookup/phone/:number.
func LookUpPhone(r *request) error {
	number, fault := r.phone()
	if r.check.That(fault == nil, "number", "%v", fault); r.check.Err != nil {
		return r.check.Err
	}
	a, err := number.Allocation()
	const note = "the original holder of the number's range; a number that was ported is with another"
	return reply(r, phoneLookupReply{
		phoneReplyOf(number), carrierReply{known(a.Carrier), number.Line, note}, known(a.Region), append([]string{}, a.TimeZones...),
	}, err)
}

type emailReply struct {
	Status string      `json:"status"`
	Result emailResult `json:"result"`
}

type emailResult struct {
	Reason     string    `json:"reason,omitempty"`
	WellFormed bool      `json:"wellFormed"`
	Domain     *string   `json:"domain"`
	Disposable bool      `json:"disposable"`
	Role       bool      `json:"role"`
	Suggestion *string   `json:"suggestion"`
	MX         mx.Answer `json:"mx"`
}

// ValidateEmail answers GET /validate/email/:email.
func ValidateEmail(r *request) error {
	e := contact.ParseEmail(Param(r, "email"))
	status, found := "VALID", emailResult{
		WellFormed: e.Fault == nil, Domain: known(e.Domain), Disposable: r.opts.Config().Lists.IsDisposable(e.Domain),
		Role: e.Role, Suggestion: known(e.Suggestion), MX: mx.NotChecked,
	}
	if found.WellFormed {
		found.MX = r.Analyzer.Mail.Check(r.ctx, e.Domain)
	}
	switch {
	case !found.WellFormed:
		status, found.Reason = "INVALID", e.Fault.Error()
	case found.MX.Undeliverable():
		status, found.Reason = "INVALID", "has a domain that takes no mail"
	case found.Disposable:
		status, found.Reason = "RISKY", "is disposable"
	case e.Suggestion != "":
		status, found.Reason = "RISKY", "looks mistyped"
	case found.MX == mx.Failed:
		status, found.Reason = "UNKNOWN", "has a domain for which DNS did not answer"
	}
	return reply(r, emailReply{status, found}, nil)
}

// AnalyzeFraud answers POST /fraud/analyze.
func (h *Handlers) AnalyzeFraud(r *request) error {
	body, err := decode[analysis.Request](r)
	if err != nil {
		return err
	}
	transaction, err := body.Parse(h.Config().PhoneRegion)
	if err != nil {
		return err
	}
	result, err := readState(h, r, func(ctx context.Context, _ *screening.Screener) (*analysis.Result, error) {
		return r.Analyzer.Analyze(ctx, r.caller.AccountID, transaction)
	})
	return reply(r, result, err)
}
