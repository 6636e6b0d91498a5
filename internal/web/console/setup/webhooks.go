package setup

import (
	"encoding/hex"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation/notify"
	"latchkey/internal/web/console/dashboard"
	"latchkey/internal/web/console/site"
)

const webhooksPath = settingsPath + "/webhooks"

type webhooksPage struct {
	Hooks []hookRow
	Kinds []hookKind
	// Secret is empty unless it was asked for.
	Secret            string
	Key, URL, Problem string

	State      webhook.State
	Tally      *dashboard.DeliveryTally // nil while the log is being read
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
func hookID(r *site.Request, h notify.Hook) string {
	return hex.EncodeToString(r.Secret.For("hook " + h.Key + " " + h.URL)[:12])
}

func renderWebhooks(r *site.Request, status int, page webhooksPage) error {
	page.Kinds = hookKinds()
	for _, h := range r.Hooks.Of(r.Account.ID) {
		row := hookRow{Hook: h, ID: hookID(r, h), Events: h.Key, Barred: !r.Server.AllowPrivateWebhooks && webhook.LooksPrivate(h.URL)}
		if i := slices.IndexFunc(page.Kinds, func(k hookKind) bool { return k.Key == h.Key }); i >= 0 {
			row.Events = page.Kinds[i].Events
		}
		row.URL = webhook.Shown(h.URL)
		page.Hooks = append(page.Hooks, row)
	}
	slices.SortFunc(page.Hooks, func(a, b hookRow) int { return a.CreatedAt.Compare(b.CreatedAt) })

	if deliveries, err := r.Deliveries.Deliveries(r.Account.ID); err == nil {
		query := url.Values{}
		page.Tally = dashboard.TallyDeliveries(deliveries)
		switch state := webhook.State(r.Query("state")); state {
		case webhook.Pending, webhook.Delivered, webhook.Failed, webhook.Canceled:
			page.State = state
			query.Set("state", string(state))
			deliveries = slices.DeleteFunc(deliveries, func(d webhook.Delivery) bool { return d.State != state })
		}
		page.Pager = settingsPage(r, webhooksPath, query, len(deliveries))
		page.Deliveries = deliveries[page.Pager.First-1 : page.Pager.Last]
	}
	return r.ShowWithStatus(status, "settings-webhooks", page)
}

// IsOfReservation reports whether a delivery's subject has a page.
func (webhooksPage) IsOfReservation(d webhook.Delivery) bool {
	return !strings.HasPrefix(d.Type, "listing.") && !strings.HasPrefix(d.Type, "account.")
}

// ShowWebhooks answers GET /console/settings/webhooks.
func ShowWebhooks(r *site.Request) error { return renderWebhooks(r, http.StatusOK, webhooksPage{}) }

// AddWebhook answers POST /console/settings/webhooks.
func AddWebhook(r *site.Request) error {
	form := webhooksPage{Key: r.Form("webhook_key"), URL: r.Form("webhook_url")}
	err := r.Hooks.Add(r.Ctx, r.Account.ID, form.Key, form.URL)
	if status, text, ok := site.Refused(err); ok {
		form.Problem = strings.Replace(text, "Webhook_url:", "The URL", 1)
		return renderWebhooks(r, status, form)
	} else if err != nil {
		return err
	}
	if !r.Server.AllowPrivateWebhooks && webhook.LooksPrivate(form.URL) {
		return r.RedirectWith(webhooksPath, site.Flash{Text: "The webhook is added, but its address is private, and nothing is sent to it without --allow-private-webhooks.", Problem: true})
	}
	return r.RedirectTo(webhooksPath, "The webhook is added. It gets what happens from now on.")
}

// RemoveWebhook answers POST /console/settings/webhooks/:hook/remove.
func RemoveWebhook(r *site.Request) error {
	hooks := r.Hooks.Of(r.Account.ID)
	i := slices.IndexFunc(hooks, func(h notify.Hook) bool { return hookID(r, h) == r.PathPart("hook") })
	if i < 0 {
		return r.RedirectOnInputError(webhooksPath, inputerror.NotFound.New("no such webhook"))
	} else if !hasConfirmed(r) {
		return askToConfirm(r, confirmPage{
			Title: "Remove this webhook?", Subject: webhook.Shown(hooks[i].URL), Button: "Remove the webhook", Back: webhooksPath,
			Text: "Nothing more is sent to it, and its pending deliveries are canceled.",
		})
	}
	if _, err := r.Hooks.Remove(r.Ctx, r.Account.ID, hooks[i].Key, hooks[i].URL); err != nil {
		return r.RedirectOnInputError(webhooksPath, err)
	}
	return r.RedirectTo(webhooksPath, "The webhook is removed.")
}

// ShowWebhookSecret is a post, so that no link or history brings the secret to the screen.
func ShowWebhookSecret(r *site.Request) error {
	return renderWebhooks(r, http.StatusOK, webhooksPage{Secret: r.Hooks.Secret(r.Account.ID)})
}

// RotateWebhookSecret answers POST /console/settings/webhooks/rotate.
func RotateWebhookSecret(r *site.Request) error {
	if !hasConfirmed(r) {
		return askToConfirm(r, confirmPage{
			Title: "Replace the signing secret?", Button: "Replace the secret", Back: webhooksPath,
			Text: "Every webhook and callback is signed with the new one at once. A receiver that checks signatures refuses them until it has that secret; they are tried again for three days.",
		})
	}
	if err := r.Hooks.Rotate(r.Ctx, r.Account.ID); err != nil {
		return r.RedirectOnInputError(webhooksPath, err)
	}
	return r.RedirectTo(webhooksPath, "The signing secret is replaced. Show it, and give it to your receivers.")
}
