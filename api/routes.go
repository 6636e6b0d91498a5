package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"latchkey/event"
	"latchkey/internal/signals/contact"
	"latchkey/internal/signals/watchlist"
)

type route struct {
	method, path string
	access       access
	handle       echo.HandlerFunc
}

// routes lists every route. A test holds it to the OpenAPI document.
func (h *handlers) routes() []route {
	const get, head, post, put, del, options = http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodDelete, http.MethodOptions
	bookings := &bookingHandlers{lists: func() *contact.Lists { return h.Config().Lists }, weights: h.weights, save: h.saveWeights}
	docs := newDocs()
	return []route{
		{get, "/health", probe, h.health},
		{head, "/health", probe, h.health},
		{get, "/ready", probe, h.ready},
		{head, "/ready", probe, h.ready},
		{get, "/metrics", probe, echo.WrapHandler(h.Metrics.Handler())},

		{get, "/openapi.json", public, docs.json},
		{get, "/openapi.yaml", public, docs.yaml},
		{get, "/docs", public, docsPage},
		{get, "/docs/:asset", public, docsAsset},

		{post, "/predict/str-fraud", stateless, h.predict},
		{post, "/fraud-score", stateless, fraudScore(h.Cards)},
		{post, "/predict/fraud-shield", stateless, fraudShield(h.Config().Shield)},
		{post, "/bookings/analyze", stateless, bookings.analyze},
		{post, "/bookings/analyze/batch", stateless, bookings.analyzeBatch},
		{get, "/metadata", stateless, h.metadata},
		{post, "/bookings/train", private, bookings.train},
		{del, "/bookings/train", private, h.resetWeights},
		{get, "/bookings/:id/monitor", private, h.monitor},
		{get, "/velocity", private, h.velocity},

		{get, "/accounts/me", private, h.serve(getAccount)},
		{put, "/accounts/me", private, h.serve(updateAccount)},
		{get, "/accounts/keys", private, h.serve(listKeys)},
		{post, "/accounts/keys", private, h.serve(createKey)},
		{put, "/accounts/keys/:key", private, h.serve(updateKey)},
		{del, "/accounts/keys/:key", private, h.serve(deleteKey)},
		{post, "/accounts", private, h.serve(openAccount)},
		{get, "/accounts/children", private, h.serve(listChildren)},
		{get, "/accounts/children/keys", private, h.serve(listChildrenKeys)},
		{get, "/accounts/:id", private, h.serve(getAccount)},
		{put, "/accounts/:id", private, h.serve(updateAccount)},
		{post, "/accounts/:id/keys", private, h.serve(createKey)},
		{get, "/accounts/signup-link", private, h.serve(signUpLink)},
		{get, "/signup/:token", public, h.serve(signUpForm)},
		{post, "/signup/:token", public, h.serve(signUp)},

		{get, "/accounts/me/screens", private, h.serve(getScreens)},
		{put, "/accounts/me/screens", private, h.serve(setScreens)},
		{get, "/accounts/:id/screens", private, h.serve(getScreens)},
		{put, "/accounts/:id/screens", private, h.serve(setScreens)},

		{get, "/accounts/webhooks", private, h.serve(listWebhooks)},
		{post, "/accounts/webhooks", private, h.serve(addWebhook)},
		{del, "/accounts/webhooks", private, h.serve(removeWebhook)},
		{post, "/accounts/webhooks/secret", private, h.serve(rotateWebhookSecret)},
		{get, "/accounts/webhooks/deliveries", private, h.serve(listDeliveries)},

		{get, "/accounts/processors", private, h.serve(listProcessors)},
		{get, "/accounts/processors/held", private, h.serve(listHeld)},
		{put, "/accounts/processors/:processor", private, h.serve(connectProcessor)},
		{del, "/accounts/processors/:processor", private, h.serve(disconnectProcessor)},
		{post, "/webhooks/stripe/:account", public, h.serve(receive(event.SourceStripe))},
		{post, "/webhooks/adyen/:account", public, h.serve(receive(event.SourceAdyen))},

		{get, "/accounts/sources", private, h.serve(listConnections)},
		{get, "/accounts/sources/:source", private, h.serve(getConnection)},
		{put, "/accounts/sources/:source", private, h.serve(connectSource)},
		{del, "/accounts/sources/:source", private, h.serve(disconnectSource)},
		{post, "/webhooks/:source/:account", public, h.serve(receiveFromSource)},

		{get, "/listings", private, h.serve(listListings)},
		{post, "/listings", private, h.serve(createListing)},
		{get, "/listings/property-types", private, h.serve(propertyTypes)},
		{get, "/listings/:id", private, h.serve(getListing)},
		{put, "/listings/:id", private, h.serve(updateListing)},
		{post, "/listings/:id/superhog", private, h.serve(connectSuperHog)},

		{post, "/lists/lookup", private, h.serve(lookUpValue)},
		{get, "/lists/:list", private, h.serve(onList(listEntries))},
		{post, "/lists/:list", private, h.serve(onList(addEntry))},
		{post, "/lists/:list/batch", private, h.serve(onList(addEntries))},
		{post, "/lists/:list/delete", private, h.serve(onList(deleteValue))},
		{get, "/lists/:list/:entry", private, h.serve(onList(getEntry))},
		{del, "/lists/:list/:entry", private, h.serve(onList(deleteEntry))},

		{get, "/validate/phone/:number", private, h.serve(validatePhone)},
		{get, "/validate/email/:email", private, h.serve(validateEmail)},
		{get, "/lookup/phone/:number", private, h.serve(lookUpPhone)},
		{get, "/lookup/ip/:ip", private, h.serve(locateIP)},
		{get, "/lookup/ip/:ip/threats", private, h.serve(listThreats)},
		{post, "/fraud/analyze", private, h.serve(h.analyzeFraud)},

		{get, "/lookup/whois/:domain", private, h.serve(lookUpWhois)},
		{get, "/lookup/company/:domain", private, h.serve(lookUpCompany)},
		{get, "/lookup/breaches/:email", private, h.serve(lookUpBreaches)},
		{get, "/lookup/address/:address", private, h.serve(lookUpAddress)},
		{post, "/lookup/social", private, h.serve(lookUpSocial)},
		{post, "/adverse-media", private, h.serve(startAdverseMedia)},
		{get, "/adverse-media/:id", private, h.serve(getAdverseMedia)},

		{get, "/global-watchlist/sources", private, h.serve(listSources(watchlist.Sanctions))},
		{get, "/global-watchlist/search", private, h.serve(searchLists(watchlist.Sanctions))},
		{get, "/tenant-evictions/sources", private, h.serve(listSources(watchlist.Evictions))},
		{get, "/tenant-evictions/search", private, h.serve(searchLists(watchlist.Evictions))},
		{get, "/lookup/sex-offenders", private, h.serve(lookUpSexOffenders)},
		{get, "/lookup/sex-offenders/sources", private, h.serve(listSources(watchlist.SexOffenders))},
		{post, "/background-check/submit", private, h.serve(submitBackgroundCheck)},
		{get, "/background-check/results/:id", private, h.serve(getBackgroundCheck)},

		{post, "/idcheck/upload/:id/:step/:type", guestFacing, h.serve(uploadID)},
		{options, "/idcheck/upload/:id/:step/:type", public, preflight},
		{get, "/idcheck/status/:id", guestFacing, h.serve(getIDStatus)},
		{options, "/idcheck/status/:id", public, preflight},
		{get, "/idcheck/image/:id/:step", private, h.serve(getIDImage)},

		{get, "/erasures", private, h.serve(listErasures)},
		{post, "/erasures", private, h.serve(erase)},
		{post, "/exports", private, h.serve(export)},

		{get, "/reservations", private, h.serve(listReservations)},
		{post, "/reservations", private, h.serve(createReservation)},
		{get, "/reservations/:id", private, h.serve(getReservation)},
		{put, "/reservations/:id", private, h.serve(updateReservation)},
		{get, "/reservations/:id/summary", private, h.serve(getSummary)},
		{get, "/reservations/:id/status", private, h.serve(getStatus)},
		{post, "/reservations/:id/status", private, h.serve(supervise)},
		{get, "/reservations/:id/notes", private, h.serve(listNotes)},
		{post, "/reservations/:id/notes", private, h.serve(addNote)},
		{get, "/reservations/:id/payments", private, h.serve(getPayments)},
		{post, "/reservations/:id/payment-event", private, h.serve(addPayment)},
		{get, "/reservations/:id/decisions", private, h.serve(listDecisions)},
		{get, "/reservations/:id/guestportal", private, h.serve(getGuestPortal)},
		{get, "/reservations/:id/screens", private, h.serve(getReservationScreens)},
		{get, "/reservations/:id/messages", private, h.serve(listMessages)},
		{post, "/reservations/:id/messages", private, h.serve(sendInvitation)},
		{get, "/reservations/:id/stay", guestFacing, h.serve(getStay)},
		{options, "/reservations/:id/stay", public, preflight},
	}
}
