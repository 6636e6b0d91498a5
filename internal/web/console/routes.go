package console

import (
	"net/http"

	"latchkey/internal/web/console/browse"
	"latchkey/internal/web/console/casepage"
	"latchkey/internal/web/console/dashboard"
	"latchkey/internal/web/console/imports"
	"latchkey/internal/web/console/privacy"
	"latchkey/internal/web/console/setup"
	"latchkey/internal/web/console/signin"
	"latchkey/internal/web/console/site"
)

// routes lists every route, by its path under [Root]. A post needs the session's CSRF token.
func routes() []site.Route {
	return []site.Route{
		get("/sign-in", site.SigningIn, signin.ShowSignIn),
		post("/sign-in", site.SigningIn, signin.SignIn),
		get("/enter", site.SigningIn, signin.Enter),
		post("/sign-out", site.InNone, signin.SignOut),

		get("", site.InQueue, browse.ShowQueue),
		get("/", site.InQueue, func(r *site.Request) error { return r.RedirectTo(site.Root, "") }),
		get("/reservations", site.InReservations, browse.ShowReservations),
		post("/search", site.InReservations, browse.Search),
		get("/search", site.InReservations, browse.ShowSearch),

		get("/reservations/:id", site.InReservations, casepage.ShowCase),
		post("/reservations/:id", site.InReservations, casepage.ReviewCase),
		post("/reservations/:id/block", site.InReservations, casepage.BlockFromCase),
		get("/reservations/:id/next", site.InReservations, casepage.SkipCase),
		get("/reservations/:id/images/:attempt", site.InReservations, casepage.ShowImage),

		get("/privacy", site.InPrivacy, privacy.ShowPrivacy),
		post("/privacy", site.InPrivacy, privacy.FindPerson),
		post("/privacy/export", site.InPrivacy, privacy.ExportPerson),
		post("/privacy/erase", site.InPrivacy, privacy.ErasePerson),

		get("/overview", site.InOverview, dashboard.ShowOverview),

		get("/import", site.InImport, imports.ShowImports),
		{Method: http.MethodPost, Path: "/import", Section: site.InImport, Handle: imports.AddUpload, HasFile: true},
		get("/import/:upload", site.InImport, imports.ShowUpload),
		post("/import/:upload", site.InImport, imports.ChangeUpload),

		get("/settings", site.InSettings, setup.ShowSettings),
		get("/settings/keys", site.InSettings, setup.ShowKeys),
		post("/settings/keys", site.InSettings, setup.CreateKey),
		post("/settings/keys/:key/enable", site.InSettings, setup.OnKey(setup.EnableKey)),
		post("/settings/keys/:key/disable", site.InSettings, setup.OnKey(setup.DisableKey)),
		post("/settings/keys/:key/delete", site.InSettings, setup.OnKey(setup.DeleteKey)),
		get("/settings/webhooks", site.InSettings, setup.ShowWebhooks),
		post("/settings/webhooks", site.InSettings, setup.AddWebhook),
		post("/settings/webhooks/:hook/remove", site.InSettings, setup.RemoveWebhook),
		post("/settings/webhooks/secret", site.InSettings, setup.ShowWebhookSecret),
		post("/settings/webhooks/rotate", site.InSettings, setup.RotateWebhookSecret),
		get("/settings/lists/:list", site.InSettings, setup.OnList(setup.ShowListEntries)),
		post("/settings/lists/:list", site.InSettings, setup.OnList(setup.AddListEntry)),
		post("/settings/lists/:list/lookup", site.InSettings, setup.OnList(setup.LookUpEntry)),
		post("/settings/lists/:list/:entry/remove", site.InSettings, setup.OnList(setup.RemoveListEntry)),
		get("/settings/portal", site.InSettings, setup.ShowPortal),
		post("/settings/portal", site.InSettings, setup.SetPortalSource),
		post("/settings/portal/rules", site.InSettings, setup.SetHouseRules),
		get("/settings/rules", site.InSettings, setup.ShowRules),
		get("/settings/trial", site.InSettings, setup.ShowTrial),
		post("/settings/trial", site.InSettings, setup.TryRule),
	}
}

func get(path string, section site.Section, handle func(*site.Request) error) site.Route {
	return site.Route{Method: http.MethodGet, Path: path, Section: section, Handle: handle}
}

func post(path string, section site.Section, handle func(*site.Request) error) site.Route {
	return site.Route{Method: http.MethodPost, Path: path, Section: section, Handle: handle}
}
