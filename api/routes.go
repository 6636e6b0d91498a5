package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"latchkey/event"
	"latchkey/internal/signals/watchlist"
	"latchkey/internal/web/apidocs"
	"latchkey/internal/web/predict"
	"latchkey/internal/web/rest"
)

type route struct {
	method, path string
	access       access
	handle       echo.HandlerFunc
}

// routes lists every route. A test holds it to the OpenAPI document.
func (h *handlers) routes() []route {
	const get, head, post, put, del, options = http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodDelete, http.MethodOptions
	serve := h.rest.Serve
	models := &predict.Handlers{Config: h.Config, Cards: h.Cards, Weights: h.rest.Weights, SaveWeights: h.rest.SaveWeights}
	reference := apidocs.New()
	return []route{
		{get, "/health", probe, h.health},
		{head, "/health", probe, h.health},
		{get, "/ready", probe, h.ready},
		{head, "/ready", probe, h.ready},
		{get, "/metrics", probe, echo.WrapHandler(h.Metrics.Handler())},

		{get, "/openapi.json", public, reference.ServeJSON},
		{get, "/openapi.yaml", public, reference.ServeYAML},
		{get, "/docs", public, apidocs.Page},
		{get, "/docs/:asset", public, apidocs.Asset},

		{post, "/predict/str-fraud", stateless, models.RentalFraud},
		{post, "/fraud-score", stateless, predict.FraudScore(h.Cards)},
		{post, "/predict/fraud-shield", stateless, predict.FraudShield(h.Config().Shield)},
		{post, "/bookings/analyze", stateless, models.AnalyzeBooking},
		{post, "/bookings/analyze/batch", stateless, models.AnalyzeBookings},
		{get, "/metadata", stateless, models.Metadata},
		{post, "/bookings/train", private, models.TrainBookings},
		{del, "/bookings/train", private, h.rest.ResetWeights},
		{get, "/bookings/:id/monitor", private, h.rest.Monitor},
		{get, "/velocity", private, h.rest.Velocity},

		{get, "/accounts/me", private, serve(rest.GetAccount)},
		{put, "/accounts/me", private, serve(rest.UpdateAccount)},
		{get, "/accounts/keys", private, serve(rest.ListKeys)},
		{post, "/accounts/keys", private, serve(rest.CreateKey)},
		{put, "/accounts/keys/:key", private, serve(rest.UpdateKey)},
		{del, "/accounts/keys/:key", private, serve(rest.DeleteKey)},
		{post, "/accounts", private, serve(rest.OpenAccount)},
		{get, "/accounts/children", private, serve(rest.ListChildren)},
		{get, "/accounts/children/keys", private, serve(rest.ListChildrenKeys)},
		{get, "/accounts/:id", private, serve(rest.GetAccount)},
		{put, "/accounts/:id", private, serve(rest.UpdateAccount)},
		{post, "/accounts/:id/keys", private, serve(rest.CreateKey)},
		{get, "/accounts/signup-link", private, serve(rest.SignUpLink)},
		{get, "/signup/:token", public, serve(rest.SignUpForm)},
		{post, "/signup/:token", public, serve(rest.SignUp)},

		{get, "/accounts/me/screens", private, serve(rest.GetScreens)},
		{put, "/accounts/me/screens", private, serve(rest.SetScreens)},
		{get, "/accounts/:id/screens", private, serve(rest.GetScreens)},
		{put, "/accounts/:id/screens", private, serve(rest.SetScreens)},

		{get, "/accounts/webhooks", private, serve(rest.ListWebhooks)},
		{post, "/accounts/webhooks", private, serve(rest.AddWebhook)},
		{del, "/accounts/webhooks", private, serve(rest.RemoveWebhook)},
		{post, "/accounts/webhooks/secret", private, serve(rest.RotateWebhookSecret)},
		{get, "/accounts/webhooks/deliveries", private, serve(rest.ListDeliveries)},

		{get, "/accounts/processors", private, serve(rest.ListProcessors)},
		{get, "/accounts/processors/held", private, serve(rest.ListHeld)},
		{put, "/accounts/processors/:processor", private, serve(rest.ConnectProcessor)},
		{del, "/accounts/processors/:processor", private, serve(rest.DisconnectProcessor)},
		{post, "/webhooks/stripe/:account", public, serve(rest.Receive(event.SourceStripe))},
		{post, "/webhooks/adyen/:account", public, serve(rest.Receive(event.SourceAdyen))},

		{get, "/accounts/sources", private, serve(rest.ListConnections)},
		{get, "/accounts/sources/:source", private, serve(rest.GetConnection)},
		{put, "/accounts/sources/:source", private, serve(rest.ConnectSource)},
		{del, "/accounts/sources/:source", private, serve(rest.DisconnectSource)},
		{post, "/webhooks/:source/:account", public, serve(rest.ReceiveFromSource)},

		{get, "/listings", private, serve(rest.ListListings)},
		{post, "/listings", private, serve(rest.CreateListing)},
		{get, "/listings/property-types", private, serve(rest.PropertyTypes)},
		{get, "/listings/:id", private, serve(rest.GetListing)},
		{put, "/listings/:id", private, serve(rest.UpdateListing)},
		{post, "/listings/:id/superhog", private, serve(rest.ConnectSuperHog)},

		{post, "/lists/lookup", private, serve(rest.LookUpValue)},
		{get, "/lists/:list", private, serve(rest.OnList(rest.ListEntries))},
		{post, "/lists/:list", private, serve(rest.OnList(rest.AddEntry))},
		{post, "/lists/:list/batch", private, serve(rest.OnList(rest.AddEntries))},
		{post, "/lists/:list/delete", private, serve(rest.OnList(rest.DeleteValue))},
		{get, "/lists/:list/:entry", private, serve(rest.OnList(rest.GetEntry))},
		{del, "/lists/:list/:entry", private, serve(rest.OnList(rest.DeleteEntry))},

		{get, "/validate/phone/:number", private, serve(rest.ValidatePhone)},
		{get, "/validate/email/:email", private, serve(rest.ValidateEmail)},
		{get, "/lookup/phone/:number", private, serve(rest.LookUpPhone)},
		{get, "/lookup/ip/:ip", private, serve(rest.LocateIP)},
		{get, "/lookup/ip/:ip/threats", private, serve(rest.ListThreats)},
		{post, "/fraud/analyze", private, serve(h.rest.AnalyzeFraud)},

		{get, "/lookup/whois/:domain", private, serve(rest.LookUpWhois)},
		{get, "/lookup/company/:domain", private, serve(rest.LookUpCompany)},
		{get, "/lookup/breaches/:email", private, serve(rest.LookUpBreaches)},
		{get, "/lookup/address/:address", private, serve(rest.LookUpAddress)},
		{post, "/lookup/social", private, serve(rest.LookUpSocial)},
		{post, "/adverse-media", private, serve(rest.StartAdverseMedia)},
		{get, "/adverse-media/:id", private, serve(rest.GetAdverseMedia)},

		{get, "/global-watchlist/sources", private, serve(rest.ListSources(watchlist.Sanctions))},
		{get, "/global-watchlist/search", private, serve(rest.SearchLists(watchlist.Sanctions))},
		{get, "/tenant-evictions/sources", private, serve(rest.ListSources(watchlist.Evictions))},
		{get, "/tenant-evictions/search", private, serve(rest.SearchLists(watchlist.Evictions))},
		{get, "/lookup/sex-offenders", private, serve(rest.LookUpSexOffenders)},
		{get, "/lookup/sex-offenders/sources", private, serve(rest.ListSources(watchlist.SexOffenders))},
		{post, "/background-check/submit", private, serve(rest.SubmitBackgroundCheck)},
		{get, "/background-check/results/:id", private, serve(rest.GetBackgroundCheck)},

		{post, "/idcheck/upload/:id/:step/:type", guestFacing, serve(rest.UploadID)},
		{options, "/idcheck/upload/:id/:step/:type", public, preflight},
		{get, "/idcheck/status/:id", guestFacing, serve(rest.GetIDStatus)},
		{options, "/idcheck/status/:id", public, preflight},
		{get, "/idcheck/image/:id/:step", private, serve(rest.GetIDImage)},

		{get, "/erasures", private, serve(rest.ListErasures)},
		{post, "/erasures", private, serve(rest.Erase)},
		{post, "/exports", private, serve(rest.Export)},

		{get, "/reservations", private, serve(rest.ListReservations)},
		{post, "/reservations", private, serve(rest.CreateReservation)},
		{get, "/reservations/:id", private, serve(rest.GetReservation)},
		{put, "/reservations/:id", private, serve(rest.UpdateReservation)},
		{get, "/reservations/:id/summary", private, serve(rest.GetSummary)},
		{get, "/reservations/:id/status", private, serve(rest.GetStatus)},
		{post, "/reservations/:id/status", private, serve(rest.Review)},
		{get, "/reservations/:id/notes", private, serve(rest.ListNotes)},
		{post, "/reservations/:id/notes", private, serve(rest.AddNote)},
		{get, "/reservations/:id/payments", private, serve(rest.GetPayments)},
		{post, "/reservations/:id/payment-event", private, serve(rest.AddPayment)},
		{get, "/reservations/:id/decisions", private, serve(rest.ListDecisions)},
		{get, "/reservations/:id/guestportal", private, serve(rest.GetGuestPortal)},
		{get, "/reservations/:id/screens", private, serve(rest.GetReservationScreens)},
		{get, "/reservations/:id/messages", private, serve(rest.ListMessages)},
		{post, "/reservations/:id/messages", private, serve(rest.SendInvitation)},
		{get, "/reservations/:id/stay", guestFacing, serve(rest.GetStay)},
		{options, "/reservations/:id/stay", public, preflight},
	}
}
