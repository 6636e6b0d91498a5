package pmsapi

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

// MewsEnterprise is a hotel in Los Angeles, where a stay that starts at 17:00
// starts on the next day in UTC. It has a reservation for every id that starts
// with "stay-", whose number is the rest of the id. Each has six nights and their
// taxes, which come to 1,206 USD, and a deposit.
const MewsEnterprise = "3d0c7a52-0000-4000-8000-00000000e001"

type mewsRequest struct {
	ClientToken, AccessToken, Client string

	Enterprise   string   `json:"EnterpriseId"`
	Reservations []string `json:"ReservationIds"`
	Customers    []string `json:"CustomerIds"`
	Orders       []string `json:"ServiceOrderIds"`
	Extent       struct{ Customers bool }
	Limitation   struct {
		Count  int
		Cursor string
	}
}

func (s *Server) routeMews(mux *http.ServeMux) {
	post := func(operation string, handle func(http.ResponseWriter, mewsRequest)) {
		mux.HandleFunc("POST /api/connector/v1/"+operation, func(w http.ResponseWriter, r *http.Request) {
			var request mewsRequest
			err := json.NewDecoder(r.Body).Decode(&request)
			limited := request.Limitation.Count >= 1 && request.Limitation.Count <= 1000
			switch {
			case err != nil || request.Client == "" || r.Header.Get("Content-Type") != "application/json" || strings.Contains(operation, "getAll") && !limited:
				w.WriteHeader(http.StatusBadRequest)
			case request.ClientToken != MewsClientToken || request.AccessToken != MewsAccessToken:
				w.WriteHeader(http.StatusUnauthorized)
			default:
				handle(w, request)
			}
		})
	}
	post("configuration/get", func(w http.ResponseWriter, r mewsRequest) {
		if r.Enterprise != MewsEnterprise {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		reply(w, `{"Enterprise": {"Id": %q, "ChainId": "chain-1", "TimeZoneIdentifier": "America/Los_Angeles",
			"Currencies": [{"Currency": "EUR", "IsDefault": false}, {"Currency": "USD", "IsDefault": true}]}}`, MewsEnterprise)
	})
	post("reservations/getAll/2023-06-06", func(w http.ResponseWriter, r mewsRequest) {
		var found []string
		for _, id := range r.Reservations {
			if number, ok := strings.CutPrefix(id, "stay-"); ok {
				found = append(found, fmt.Sprintf(`{"Id": %q, "Number": %q, "State": %q, "AccountId": "customer-%[2]s", "AccountType": "Customer",
					"Origin": "Distributor", "CreatedUtc": "2026-03-01T08:00:00Z", "UpdatedUtc": "2026-03-01T08:05:00Z",
					"ScheduledStartUtc": "2026-04-11T00:00:00Z", "ScheduledEndUtc": "2026-04-16T18:00:00Z", "CancellationReason": null,
					"RequestedResourceCategoryId": "category-1", "AssignedResourceId": "room-7",
					"PersonCounts": [{"AgeCategoryId": "adult", "Count": 2}, {"AgeCategoryId": "child", "Count": 1}]}`, id, number, cmp.Or(s.status, "Confirmed")))
			}
		}
		reply(w, `{"Reservations": [%s], "Cursor": null}`, strings.Join(found, ","))
	})
	post("customers/getAll", func(w http.ResponseWriter, r mewsRequest) {
		var found []string
		for _, id := range slices.Backward(r.Customers) {
			if r.Extent.Customers {
				found = append(found, fmt.Sprintf(`{"Id": %q, "FirstName": "Imre", "LastName": "Okafor", "SecondLastName": null, "Email": "%[1]s@example.com",
					"Phone": "+36 1 555 0142", "Address": {"City": "Szeged", "CountryCode": "HU"}}`, id))
			}
		}
		reply(w, `{"Customers": [%s], "Cursor": null}`, strings.Join(found, ","))
	})
	post("orderItems/getAll", func(w http.ResponseWriter, r mewsRequest) {
		var items []string
		for _, id := range r.Orders {
			item := func(kind string, gross float64) string {
				return fmt.Sprintf(`{"ServiceOrderId": %q, "Type": %q, "AccountingState": "Open", "Amount": {"Currency": "USD", "GrossValue": %v}}`, id, kind, gross)
			}
			items = slices.Concat(items, slices.Repeat([]string{item("SpaceOrder", 198.9), item("CityTax", 2.1)}, 6), []string{item("Deposit", 300)})
		}
		from, _ := strconv.Atoi(r.Limitation.Cursor)
		to := min(from+r.Limitation.Count, len(items))
		reply(w, `{"OrderItems": [%s], "Cursor": "%d"}`, strings.Join(items[from:to], ","), to)
	})
}
