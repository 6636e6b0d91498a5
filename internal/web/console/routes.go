package console

import "net/http"

// section is the part of the navigation that a page belongs to.
type section string

const (
	inQueue        section = "Queue"
	inReservations section = "Reservations"
	inOverview     section = "Overview"
	inImport       section = "Import"
	inSettings     section = "Settings"
	inPrivacy      section = "Privacy"
	inNone         section = ""
	// atDoor marks the only routes that need no session.
	atDoor section = "door"
)

type route struct {
	method, path string
	section      section
	handle       func(*request) error
}

// routes lists every route, by its path under [Root]. A post needs the session's CSRF token.
func routes() []route {
	const get, post = http.MethodGet, http.MethodPost
	return []route{
		{get, "/sign-in", atDoor, showSignIn},
		{post, "/sign-in", atDoor, signIn},
		{get, "/enter", atDoor, enter},
		{post, "/sign-out", inNone, signOut},

		{get, "", inQueue, showQueue},
		{get, "/", inQueue, func(r *request) error { return r.redirect(Root, "") }},
		{get, "/reservations", inReservations, showReservations},
		{post, "/search", inReservations, search},
		{get, "/search", inReservations, showSearch},

		{get, "/reservations/:id", inReservations, showCase},
		{post, "/reservations/:id", inReservations, superviseCase},
		{post, "/reservations/:id/block", inReservations, blockFromCase},
		{get, "/reservations/:id/next", inReservations, skipCase},
		{get, "/reservations/:id/images/:attempt", inReservations, showImage},

		{get, "/privacy", inPrivacy, showPrivacy},
		{post, "/privacy", inPrivacy, findPerson},
		{post, "/privacy/export", inPrivacy, exportPerson},
		{post, "/privacy/erase", inPrivacy, erasePerson},

		{get, "/overview", inOverview, showOverview},

		{get, "/import", inImport, showImports},
		{post, "/import", inImport, addUpload},
		{get, "/import/:upload", inImport, showUpload},
		{post, "/import/:upload", inImport, changeUpload},

		{get, "/settings", inSettings, showSettings},
		{get, "/settings/keys", inSettings, showKeys},
		{post, "/settings/keys", inSettings, createKey},
		{post, "/settings/keys/:key/enable", inSettings, onKey(enableKey)},
		{post, "/settings/keys/:key/disable", inSettings, onKey(disableKey)},
		{post, "/settings/keys/:key/delete", inSettings, onKey(deleteKey)},
		{get, "/settings/webhooks", inSettings, showWebhooks},
		{post, "/settings/webhooks", inSettings, addWebhook},
		{post, "/settings/webhooks/:hook/remove", inSettings, removeWebhook},
		{post, "/settings/webhooks/secret", inSettings, showWebhookSecret},
		{post, "/settings/webhooks/rotate", inSettings, rotateWebhookSecret},
		{get, "/settings/lists/:list", inSettings, onList(showListEntries)},
		{post, "/settings/lists/:list", inSettings, onList(addListEntry)},
		{post, "/settings/lists/:list/lookup", inSettings, onList(lookUpEntry)},
		{post, "/settings/lists/:list/:entry/remove", inSettings, onList(removeListEntry)},
		{get, "/settings/portal", inSettings, showPortal},
		{post, "/settings/portal", inSettings, setPortalSource},
		{post, "/settings/portal/rules", inSettings, setHouseRules},
		{get, "/settings/rules", inSettings, showRules},
		{get, "/settings/trial", inSettings, showTrial},
		{post, "/settings/trial", inSettings, tryRule},
	}
}
