package rest

import (
	"net/http"
	"net/url"

	"latchkey/event"
	"latchkey/internal/reservation/intake"
	"latchkey/internal/web/httpjson"
)

type processorReply struct {
	Processor  string `json:"processor"`
	Connected  bool   `json:"connected"`
	WebhookURL string `json:"webhook_url"`
}

func (r *request) processor(source string) processorReply {
	id := r.caller.AccountID
	return processorReply{source, r.Intake.IsConnected(id, source), r.link("/webhooks/" + source + "/" + url.PathEscape(id))}
}

// ListProcessors answers GET /accounts/processors.
func ListProcessors(r *request) error {
	var all []processorReply
	for _, source := range intake.Sources() {
		all = append(all, r.processor(source))
	}
	return reply(r, all, nil)
}

// ConnectProcessor answers PUT /accounts/processors/:processor.
func ConnectProcessor(r *request) error {
	source := Param(r, "processor")
	body, err := decode[struct {
		Secret string `json:"secret"`
	}](r)
	if err == nil {
		err = r.Intake.Connect(r.ctx, r.caller.AccountID, source, body.Secret)
	}
	return reply(r, r.processor(source), err)
}

// DisconnectProcessor answers DELETE /accounts/processors/:processor.
func DisconnectProcessor(r *request) error {
	source := Param(r, "processor")
	err := r.Intake.Disconnect(r.ctx, r.caller.AccountID, source)
	return reply(r, r.processor(source), err)
}

// ListHeld answers GET /accounts/processors/held.
func ListHeld(r *request) error { return replyPage(r, r.Intake.Held(r.caller.AccountID), nil) }

// Receive takes a processor's webhook, whose signature stands for a key.
func Receive(source string) func(*request) error {
	return func(r *request) error {
		body, err := httpjson.ReadBody(r)
		if err != nil {
			return err
		}
		id := Param(r, "account")
		notices, err := r.Intake.Verify(id, source, body, r.Request().Header.Get("Stripe-Signature"))
		if err != nil {
			return err
		}
		if err := r.Accounts.Admit(id); err != nil {
			return err
		}
		tally, err := r.Intake.Receive(r.ctx, id, notices)
		if err == nil && source == event.SourceAdyen {
			// Adyen's older webhooks take any other body for a failure.
			return r.String(http.StatusOK, "[accepted]")
		}
		return reply(r, tally, err)
	}
}
