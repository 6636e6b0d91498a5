package pmsapi

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
)

// GuestyReservation is the only one that Guesty has. Its guest moves to another unit in mid-stay.
const GuestyReservation = "65f1c0de00000000000000a1"

// RevokeGuestyTokens has every token that was issued so far refused.
func (s *Server) RevokeGuestyTokens() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.revoked = s.issued
}

func (s *Server) routeGuesty(mux *http.ServeMux) {
	mux.HandleFunc("POST /oauth2/token", func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.PostFormValue("grant_type") != "client_credentials" || r.PostFormValue("scope") != "open-api":
			w.WriteHeader(http.StatusBadRequest)
		case r.PostFormValue("client_id") != GuestyClientID || r.PostFormValue("client_secret") != GuestyClientSecret:
			w.WriteHeader(http.StatusUnauthorized)
		case s.issued == 5:
			w.WriteHeader(http.StatusTooManyRequests)
		default:
			s.issued++
			reply(w, `{"token_type": "Bearer", "expires_in": 86400, "access_token": "token-%d", "scope": "open-api"}`, s.issued)
		}
	})
	get := func(path string, handle http.HandlerFunc) {
		mux.HandleFunc("GET "+path, func(w http.ResponseWriter, r *http.Request) {
			var number int
			if _, err := fmt.Sscanf(r.Header.Get("Authorization"), "Bearer token-%d", &number); err != nil || number <= s.revoked || number > s.issued {
				w.WriteHeader(http.StatusUnauthorized)
				return
			}
			handle(w, r)
		})
	}
	get("/v1/reservations-v3", func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Get("reservationIds[]") != GuestyReservation {
			reply(w, `[]`)
			return
		}
		reply(w, `[{"_id": %q, "status": %q, "confirmationCode": "GY-4kTq8Zp1", "source": "Booking.com", "platform": "bookingCom",
			"bookerId": "65f1c0de00000000000000b2", "createdAt": "2026-03-01T09:15:00.000Z", "notes": {"keyCode": "4471"},
			"stay": [
				{"unitTypeId": "type-1", "unitId": "unit-1", "guestsCount": 2, "checkInDateLocalized": "2026-04-10", "checkOutDateLocalized": "2026-04-12"},
				{"unitTypeId": "type-1", "unitId": "unit-2", "guestsCount": 2, "checkInDateLocalized": "2026-04-12", "checkOutDateLocalized": "2026-04-15"}]}]`,
			GuestyReservation, cmp.Or(s.status, "confirmed"))
	})
	get("/v1/guests-crud/65f1c0de00000000000000b2", func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.URL.Query().Get("fields"), " email ") {
			w.WriteHeader(http.StatusBadRequest)
			return
		}
		reply(w, `{"_id": "65f1c0de00000000000000b2", "firstName": "Noor", "lastName": "Halvorsen", "fullName": "Noor Halvorsen",
			"email": "noor@example.com", "phone": "447700900123"}`)
	})
	get("/v1/payments", func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Get("reservationId") != GuestyReservation {
			w.WriteHeader(http.StatusNotFound)
			return
		}
		reply(w, `{"hostPayout": 840.5, "totalPaid": 200, "balanceDue": 640.5, "totalRefunded": 0, "currency": "GBP", "payments": []}`)
	})
}
