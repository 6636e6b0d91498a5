package pmsapi

import (
	"cmp"
	"net/http"
)

// Cloudbeds has one property, in Sydney, with one reservation of two rooms. Its main guest is listed second.
const (
	CloudbedsProperty    = "270451"
	CloudbedsReservation = "7310045529981"
)

func (s *Server) routeCloudbeds(mux *http.ServeMux) {
	get := func(operation string, handle http.HandlerFunc) {
		mux.HandleFunc("GET /api/v1.3/"+operation, func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("X-Api-Key") != CloudbedsKey {
				w.WriteHeader(http.StatusUnauthorized)
				return
			}
			handle(w, r)
		})
	}
	get("getHotels", func(w http.ResponseWriter, _ *http.Request) {
		reply(w, `{"success": true, "count": 1, "total": 1, "data": [{"propertyID": %q, "propertyTimezone": "Australia/Sydney",
			"propertyCurrency": {"currencyCode": "AUD", "currencySymbol": "$"}}]}`, CloudbedsProperty)
	})
	get("getReservation", func(w http.ResponseWriter, r *http.Request) {
		if query := r.URL.Query(); query.Get("propertyID") != CloudbedsProperty || query.Get("reservationID") != CloudbedsReservation {
			reply(w, `{"success": false, "message": "No such reservation"}`)
			return
		}
		reply(w, `{"success": true, "data": {"propertyID": %q, "reservationID": %q, "status": %q, "guestName": "Tamsin Aldous", "guestEmail": "tamsin@example.com",
			"guestList": {
				"1001": {"guestFirstName": "Rafe", "guestLastName": "Aldous", "guestPhone": "+61491570157", "isMainGuest": false},
				"1002": {"guestFirstName": "Tamsin", "guestLastName": "Aldous", "guestEmail": "tamsin@example.com", "guestPhone": "",
					"guestCellPhone": "+61491570156", "guestCity": "Hobart", "guestCountry": "AU", "isMainGuest": true}},
			"dateCreated": "2026-03-02 08:30:00", "dateModified": "2026-03-02 09:00:00", "source": "Website/Booking Engine", "thirdPartyIdentifier": "",
			"total": 1290.4, "balance": 1290.4, "startDate": "2026-04-10", "endDate": "2026-04-13",
			"assigned": [{"roomTypeID": "5501", "roomID": "5501-2", "adults": "2", "children": "1"}],
			"unassigned": [{"roomTypeID": "5502", "adults": 1, "children": 0}]}}`,
			CloudbedsProperty, CloudbedsReservation, cmp.Or(s.status, "confirmed"))
	})
}
