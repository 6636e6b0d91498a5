package e2e

import (
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"latchkey/internal/test/testenv"
)

// scoringRequests has a full request for each single-item scoring route.
var scoringRequests = map[string]string{
	"/predict/str-fraud": `{"lead_time_days": 7, "nights": 3, "guests_count": 2, "price_total": 450}`,
	"/predict/fraud-shield": `{"monto": 640.5, "hora_24": 3, "intentos_previos": 1, "antiguedad_cliente_meses": 30,
		"dispositivo_nuevo": 1, "pais_riesgo": 0, "compras_ultima_hora": 2}`,
	"/fraud-score": `{"id": "t-1", "transaction": {"amount": 812.4, "installments": 4, "requested_at": "2026-03-11T21:23:35+01:00"},
		"customer": {"avg_amount": 270.1, "tx_count_24h": 6, "known_merchants": ["m-1", "m-9"]},
		"merchant": {"id": "m-3", "mcc": "5944", "avg_amount": 140.2},
		"terminal": {"is_online": true, "card_present": false, "km_from_home": 173.7},
		"last_transaction": {"timestamp": "2026-03-11T19:58:35Z", "km_from_current": 88.6}}`,
	"/bookings/analyze": `{"id": "B-1", "guest": {"name": "Ana Reis", "email": "ana@tempmail.org", "registrationDate": "2026-03-01",
		"previousBookings": 0, "cancellationRate": 0, "verificationStatus": "unverified", "paymentMethods": 1, "ipAddress": "192.0.2.7"},
		"host": {"name": "Rui Lopes", "email": "rui@example.com", "propertyCount": 3, "rating": 4.7, "responseRate": 0.9},
		"booking": {"checkIn": "2026-03-01", "checkOut": "2026-03-02", "bookingDate": "2026-03-01", "amount": 1450, "currency": "EUR",
		"paymentMethod": "card", "guests": 1, "duration": 1, "pricePerNight": 1450, "lastMinute": true, "timeToCheckIn": 1.5},
		"property": {"id": "loft", "averagePrice": 180, "location": "Porto", "rating": 4.2, "reviewCount": 31},
		"payment": {"cardType": "Visa", "cardCountry": "PT", "billingCountry": "PT", "paymentAttempts": 1, "previousDeclines": 0}}`,
}

// Each value of each request is replaced in turn by something that it may not expect.
func TestNoOddValueBreaksAScoringRoute(t *testing.T) {
	t.Parallel()
	in := embeddedStack(t).serve()
	value := regexp.MustCompile(`: ("[^"]*"|[\w.]+|\[[^]]*]|\{[^{}]*})`)
	for route, request := range scoringRequests {
		if status, reply := in.call(http.MethodPost, "/v1"+route, "", request); status != http.StatusOK {
			t.Fatalf("%s: %d %s", route, status, reply)
		}
		for _, at := range value.FindAllStringSubmatchIndex(request, -1) {
			for _, odd := range []string{`0`, `-1`, `1e308`, `null`, `true`, `"x"`, `"9999-12-31T23:59:59-12:00"`, `[]`, `{}`} {
				body := request[:at[2]] + odd + request[at[3]:]
				status, reply := in.call(http.MethodPost, route, "", body)
				if status != http.StatusOK && status != http.StatusBadRequest && status != http.StatusUnprocessableEntity || strings.Contains(reply, "NaN") {
					t.Errorf("%s: %d %s\nfor %s", route, status, reply, body)
				}
			}
		}
	}
}

// BenchmarkRoutesAgainstReady reports each route's requests a second as a share
// of /ready's. Short runs take turns, so that noise falls on both alike.
func BenchmarkRoutesAgainstReady(b *testing.B) {
	wrk := testenv.Program(b, "wrk")
	s := embeddedStack(b)
	in := s.serve("--references", testenv.Data(b, "card/references.json.gz"))
	rate := func(args ...string) float64 {
		out := s.peer("", wrk, append([]string{"-t1", "-c32", "-d1s"}, args...)...)
		_, rest, _ := strings.Cut(out, "Requests/sec:")
		rate, err := strconv.ParseFloat(strings.Fields(rest)[0], 64)
		if err != nil || strings.Contains(out, "Non-2xx") {
			b.Fatal(out)
		}
		return rate
	}
	script, shares := filepath.Join(b.TempDir(), "post.lua"), map[string][]float64{}
	for b.Loop() {
		for _, route := range slices.Sorted(maps.Keys(scoringRequests)) {
			s.must(os.WriteFile(script, fmt.Appendf(nil, "wrk.method = 'POST'\nwrk.body = [==[%s]==]", scoringRequests[route]), 0o600))
			shares[route] = append(shares[route], rate("-s", script, in.url+route)/rate(in.url+"/ready"))
		}
	}
	for route, all := range shares {
		slices.Sort(all)
		b.ReportMetric(all[len(all)/2], route)
	}
}
