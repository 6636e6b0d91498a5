package console

import (
	"encoding/hex"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation/notify"
)

const webhooksPath = settingsPath + "/webhooks"

type webhooksPage struct {
	Hooks []hookRow
	Kinds []hookKind
	// Secret is empty unless it was asked for.
	Secret            string
	Key, URL, Problem string

	State      webhook.State
	Tally      *deliveryTally // nil while the log is being read
	Deliveries []webhook.Delivery
	Pager      settingsPager
}

type hookRow struct {
	notify.Hook
	ID, Events string
	// Barred says that its address is private, and nothing is sent to it.
	Barred bool
}

type hookKind struct{ Key, Events string }

func hookKinds() []hookKind {
	return []hookKind{
		{"screening_webhook_url", "Outcomes and verdicts"},
		{"reservation_webhook_url", "Changes to reservations"},
		{"listing_webhook_url", "Changes to listings"},
		{"account_webhook_url", "Changes to the account"},
		{"guest_portal_webhook_url", "Completed guest portals"},
		{"stargate_webhook_url", "Invitations to pass on to guests"},
	}
}

// hookID names a hook without its URL, which may hold a login.
func (r *request) hookID(h notify.Hook) string {
	return hex.EncodeToString(r.Secret.For("hook " + h.Key + " " + h.URL)[:12])
}

func (r *request) renderWebhooks(status int, page webhooksPage) error {
	page.Kinds = hookKinds()
	for _, h := range r.Hooks.Of(r.account.ID) {
		row := hookRow{Hook: h, ID: r.hookID(h), Events: h.Key, Barred: !r.site.AllowPrivateWebhooks && webhook.LooksPrivate(h.URL)}
		if i := slices.IndexFunc(page.Kinds, func(k hookKind) bool { return k.Key == h.Key }); i >= 0 {
			row.Events = page.Kinds[i].Events
		}
		row.URL = webhook.Shown(h.URL)
		page.Hooks = append(page.Hooks, row)
	}
	slices.SortFunc(page.Hooks, func(a, b hookRow) int { return a.CreatedAt.Compare(b.CreatedAt) })

	if deliveries, err := r.Deliveries.Deliveries(r.account.ID); err == nil {
		query := url.Values{}
		page.Tally = tallyDeliveries(deliveries)
		switch state := webhook.State(r.query("state")); state {
		case webhook.Pending, webhook.Delivered, webhook.Failed, webhook.Canceled:
			page.State = state
			query.Set("state", string(state))
			deliveries = slices.DeleteFunc(deliveries, func(d webhook.Delivery) bool { return d.State != state })
		}
		page.Pager = r.settingsPage(webhooksPath, query, len(deliveries))
		page.Deliveries = deliveries[page.Pager.First-1 : page.Pager.Last]
	}
	return r.renderStatus(status, "settings-webhooks", page)
}

// IsOfReservation reports whether a delivery's subject has a page.
func (webhooksPage) IsOfReservation(d webhook.Delivery) bool {
	return !strings.HasPrefix(d.Type, "listing.") && !strings.HasPrefix(d.Type, "account.")
}

func showWebhooks(r *request) error { return r.renderWebhooks(http.StatusOK, webhooksPage{}) }

func addWebhook(r *request) error {
	form := webhooksPage{Key: r.form("webhook_key"), URL: r.form("webhook_url")}
	err := r.Hooks.Add(r.ctx, r.account.ID, form.Key, form.URL)
	if status, text, ok := refused(err); ok {
		form.Problem = strings.Replace(text, "Webhook_url:", "The URL", 1)
		return r.renderWebhooks(status, form)
	} else if err != nil {
		return err
	}
	if !r.site.AllowPrivateWebhooks && webhook.LooksPrivate(form.URL) {
		return r.redirectWith(webhooksPath, flash{Text: "The webhook is added, but its address is private, and nothing is sent to it without --allow-private-webhooks.", Problem: true})
	}
	return r.redirect(webhooksPath, "The webhook is added. It gets what happens from now on.")
}

func removeWebhook(r *request) error {
	hooks := r.Hooks.Of(r.account.ID)
	i := slices.IndexFunc(hooks, func(h notify.Hook) bool { return r.hookID(h) == r.param("hook") })
	if i < 0 {
		return r.redirectRefused(webhooksPath, inputerror.NotFound.New("no such webhook"))
	} else if !r.hasConfirmed() {
		return r.askToConfirm(confirmPage{
			Title: "Remove this webhook?", Subject: webhook.Shown(hooks[i].URL), Button: "Remove the webhook", Back: webhooksPath,
			Text: "Nothing more is sent to it, and its pending deliveries are canceled.",
		})
	}
	if _, err := r.Hooks.Remove(r.ctx, r.account.ID, hooks[i].Key, hooks[i].URL); err != nil {
		return r.redirectRefused(webhooksPath, err)
	}
	return r.redirect(webhooksPath, "The webhook is removed.")
}

// showWebhookSecret is a post, so that no link or history brings the secret to the screen.
func showWebhookSecret(r *request) error {
	return r.renderWebhooks(http.StatusOK, webhooksPage{Secret: r.Hooks.Secret(r.account.ID)})
}

func rotateWebhookSecret(r *request) error {
	if !r.hasConfirmed() {
		return r.askToConfirm(confirmPage{
			Title: "Replace the signing secret?", Button: "Replace the secret", Back: webhooksPath,
			Text: "Every webhook and callback is signed with the new one at once. A receiver that checks signatures refuses them until it has that secret; they are tried again for three days.",
		})
	}
	if err := r.Hooks.Rotate(r.ctx, r.account.ID); err != nil {
		return r.redirectRefused(webhooksPath, err)
	}
	return r.redirect(webhooksPath, "The signing secret is replaced. Show it, and give it to your receivers.")
}
