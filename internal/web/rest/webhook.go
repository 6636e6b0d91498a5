package rest

import (
	"cmp"
	"fmt"
	"slices"

	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation/notify"
	"latchkey/internal/web/httpjson"
)

type webhookBody struct {
	URL string `json:"webhook_url"`
	Key string `json:"webhook_key"`
}

type secretReply struct {
	Message string `json:"message"`
	Secret  string `json:"secret"`
}

type webhooksReply struct {
	Webhooks []notify.Hook `json:"webhooks"`
	Secret   string        `json:"secret"`
}

// ListWebhooks answers GET /accounts/webhooks.
func ListWebhooks(r *request) error {
	return reply(r, webhooksReply{r.Hooks.Of(r.caller.AccountID), r.Hooks.Secret(r.caller.AccountID)}, nil)
}

// AddWebhook answers POST /accounts/webhooks.
func AddWebhook(r *request) error {
	body, err := decode[webhookBody](r)
	if err == nil {
		err = r.Hooks.Add(r.ctx, r.caller.AccountID, body.Key, body.URL)
	}
	message := "Webhook registered"
	if !r.opts.AllowPrivateWebhooks && webhook.LooksPrivate(body.URL) {
		message += ", but its address is private, and nothing is sent to it without --allow-private-webhooks"
	}
	return reply(r, secretReply{message, r.Hooks.Secret(r.caller.AccountID)}, err)
}

// RemoveWebhook reads the query too, as some clients send no body with DELETE.
func RemoveWebhook(r *request) error {
	body, err := decode[webhookBody](r)
	if err != nil {
		return err
	}
	key, url := cmp.Or(body.Key, r.QueryParam("webhook_key")), cmp.Or(body.URL, r.QueryParam("webhook_url"))
	removed, err := r.Hooks.Remove(r.ctx, r.caller.AccountID, key, url)
	return reply(r, messageReply{fmt.Sprint("Webhooks removed: ", removed)}, err)
}

// RotateWebhookSecret answers POST /accounts/webhooks/secret.
func RotateWebhookSecret(r *request) error {
	err := r.Hooks.Rotate(r.ctx, r.caller.AccountID)
	return reply(r, secretReply{"Secret replaced", r.Hooks.Secret(r.caller.AccountID)}, err)
}

// ListDeliveries answers GET /accounts/webhooks/deliveries.
func ListDeliveries(r *request) error {
	state := webhook.State(r.word("state", httpjson.Texts(webhook.Pending, webhook.Delivered, webhook.Failed, webhook.Canceled)...))
	subject := r.QueryParam("subject")
	deliveries, err := r.Deliveries.Deliveries(r.caller.AccountID)
	return replyPage(r, slices.DeleteFunc(deliveries, func(d webhook.Delivery) bool {
		return state != "" && d.State != state || subject != "" && d.Subject != subject
	}), err)
}
