package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"latchkey/internal/test/specimen"
)

// routes returns every operation of the served OpenAPI document, which another
// test holds to the router.
func (in *instance) routes() (routes []string) {
	var doc struct {
		Paths map[string]map[string]json.RawMessage
	}
	_, text := in.call(http.MethodGet, "/openapi.json", "", "")
	in.must(json.Unmarshal([]byte(text), &doc))
	for path, item := range doc.Paths {
		for method := range item {
			if slices.Contains([]string{"get", "head", "post", "put", "delete", "options"}, method) {
				routes = append(routes, strings.ToUpper(method)+" "+path)
			}
		}
	}
	slices.Sort(routes)
	return routes
}

func hasAnyPrefix(route string, prefixes ...string) bool {
	_, path, _ := strings.Cut(route, " ")
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(path, prefix) })
}

func TestEveryRouteWithEveryKindOfCaller(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	s.newProviders()
	in := s.serve(allProviders)
	operator := in.operator()
	owner, stranger, suspended := operator.open(`{"name": "private"}`), operator.open(`{"is_reseller": true}`), operator.open(`{}`)
	operator.do("PUT /accounts/"+suspended.account+"?suspended=true", "")
	sdk := owner.do("POST /accounts/keys", `{"sdk": true, "description": "private"}`)
	owner.do("POST /listings", strings.ReplaceAll(loft, "Loft", "private"))
	owner.do("PUT /accounts/processors/stripe", `{"secret": "whsec_private"}`)
	owner.do("PUT /accounts/sources/hostaway", `{"secret": "a-secret-that-is-private"}`)
	owner.do("POST /accounts/webhooks", `{"webhook_key": "stargate_webhook_url", "webhook_url": "http://127.0.0.1:1/private"}`)
	entry := owner.do("POST /lists/block", `{"kind": "device", "value": "listed", "note": "private"}`)
	owner.book("R", "private@example.com")
	owner.do("POST /reservations/R/status", `{"notes": "private"}`)
	owner.do("POST /idcheck/upload/R/front/id", imageBody(specimen.Bomb(8, 8)))
	holdings := func() (all string) {
		for _, path := range []string{
			"/accounts/me", "/accounts/keys", "/accounts/webhooks", "/accounts/processors", "/accounts/sources", "/listings", "/reservations",
			"/reservations/R/decisions", "/reservations/R/payments", "/idcheck/status/R", "/lists/block", "/erasures",
		} {
			all += fmt.Sprint(owner.do("GET "+path, "").value)
		}
		return all
	}
	before := holdings()

	ownersIDs := strings.NewReplacer(
		"/accounts/{id}", "/accounts/"+owner.account, "/listings/{id}", "/listings/loft", "{id}", "R", "{key}", sdk.at("id"),
		"{account}", owner.account, "{processor}", "stripe", "{token}", "x", "/velocity", "/velocity?email=private@example.com",
		"{source}", "hostaway", "{list}", "block", "{step}", "front", "{type}", "id", "{entry}", entry.at("id"),
	)
	// One body that every route would act on.
	body := stay("R", "eve@example.com", `, "account_id": "`+owner.account+`", "user_id": "`+owner.account+`", "description": "x",
		"supervised": "decline", "note": "x", "event_source": "stripe", "event_id": "e", "event_type": "chargeback", "event_status": "success",
		"webhook_key": "stargate_webhook_url", "webhook_url": "http://127.0.0.1:1/", "secret": "whsec_x", "name": "x",
		"kind": "device", "value": "listed", "entries": [{"kind": "device", "value": "listed"}]`)
	routes := in.routes()
	if len(routes) < 55 {
		t.Fatalf("only %d routes", len(routes))
	}
	// These make the stranger a reservation of the same id, so they go last.
	creates := func(route string) bool {
		return route == "POST /reservations" || strings.HasSuffix(route, "/payment-event")
	}
	for _, route := range slices.Concat(slices.DeleteFunc(slices.Clone(routes), creates), slices.DeleteFunc(routes, func(r string) bool { return !creates(r) })) {
		method, path, _ := strings.Cut(ownersIDs.Replace(route), " ")
		keyless := method == http.MethodOptions || hasAnyPrefix(route,
			"/health", "/ready", "/predict/", "/fraud-score", "/bookings/analyze", "/metadata", "/metrics", "/signup/", "/docs", "/openapi.")
		for _, prefix := range []string{"", "/v1"} {
			for _, tc := range []struct {
				caller, key string
				want        int
			}{
				{"no key", "", http.StatusUnauthorized},
				{"a wrong key", "lk_wrong", http.StatusUnauthorized},
				{"an SDK key", sdk.at("value"), http.StatusForbidden},
				{"a suspended account", suspended.key, http.StatusForbidden},
			} {
				status, text := in.call(method, prefix+path, tc.key, body)
				if mayPass := keyless && tc.key == ""; (status == tc.want) == mayPass || strings.Contains(text, "private@") {
					t.Errorf("%s with %s: %d %.200s", route, tc.caller, status, text)
				}
			}
		}
		if keyless || strings.HasSuffix(route, "/monitor") || strings.HasSuffix(route, "/superhog") {
			continue
		}
		sent := body
		if route == "POST /erasures" || route == "POST /exports" {
			sent = `{"email": "PRIVATE@example.com"}` // An export repeats it as it was spelled.
		}
		status, text := in.call(method, path, stranger.key, sent)
		names := strings.Contains(route, "{id}") || strings.Contains(route, "{key}") || strings.Contains(route, "{entry}")
		if strings.Contains(text, "private\"") || strings.Contains(text, "private@") || strings.Contains(text, owner.account) && status != http.StatusBadRequest ||
			names && !creates(route) && status != http.StatusNotFound {
			t.Errorf("%s with another account's ids: %d %s", route, status, text)
		}
	}

	in.awaitLag(0)
	stranger.do("GET /velocity?email=private@example.com", "", "counters.prior_res_same_email_30d=0")
	owner.do("GET /velocity?email=eve@example.com", "", "counters.prior_res_same_email_30d=0")
	if after := holdings(); after != before {
		t.Errorf("the owner had\n%s\nand has\n%s", before, after)
	}
	// The stream waits for an id instead of refusing it, and shows the caller's own.
	resp := in.get("/bookings/R/monitor", "X-Api-Key", stranger.key)
	defer resp.Body.Close()
	first := make([]byte, 150)
	if _, err := io.ReadFull(resp.Body, first); err != nil || !strings.Contains(string(first), stranger.account) {
		t.Errorf("the stream starts with %s, %v", first, err)
	}
}

// get sends headers, given as names and values in turn.
func (in *instance) get(path string, headers ...string) *http.Response {
	in.t.Helper()
	req, err := http.NewRequestWithContext(in.t.Context(), http.MethodGet, in.url+path, nil)
	in.must(err)
	for pair := range slices.Chunk(headers, 2) {
		req.Header.Set(pair[0], pair[1])
	}
	resp, err := http.DefaultClient.Do(req)
	in.must(err)
	return resp
}

func TestSDKKeyNeedsTheReservationsOwnToken(t *testing.T) {
	t.Parallel()
	in := embeddedStack(t).serve()
	c, other := in.operator(), in.operator().open(`{}`)
	sdk := c.do("POST /accounts/keys", `{"sdk": true}`, "sdk=true").at("value")
	token := c.book("A", "ada@example.com").at("guest_token")
	link := c.do("GET /accounts/signup-link?pms=api", "").at("url")
	for _, tc := range []struct {
		path, token string
		want        int
	}{
		{"/reservations/A/stay", token, http.StatusOK},
		{"/reservations/A", token, http.StatusForbidden},
		{"/reservations/A/stay?pms=api", token, http.StatusBadRequest},
		{"/reservations/A/stay", c.book("B", "ada@example.com").at("guest_token"), http.StatusForbidden},
		{"/reservations/A/stay", other.book("A", "ada@example.com").at("guest_token"), http.StatusForbidden},
		{"/reservations/A/stay", link[strings.LastIndex(link, "/")+1:], http.StatusForbidden},
	} {
		resp := in.get(tc.path, "X-Api-Key", sdk, "X-Guest-Token", tc.token)
		text, _ := io.ReadAll(resp.Body)
		resp.Body.Close()
		in.conform(resp.Request, resp.StatusCode, resp.Header, text)
		if resp.StatusCode != tc.want || strings.Contains(string(text), "ada@") || strings.Contains(string(text), "screening") {
			t.Errorf("%s: %d %s, want %d", tc.path, resp.StatusCode, text, tc.want)
		}
	}
}

func TestEachKeyHasItsOwnRateLimit(t *testing.T) {
	t.Parallel()
	in := embeddedStack(t).serve("--rate-limit", "1")
	busy, calm := in.operator().open(`{}`), in.operator().open(`{}`)
	for range 5 {
		busy.do("GET /accounts/me", "")
	}
	in.await(func() error {
		resp := in.get("/accounts/me", "X-Api-Key", busy.key, "X-Request-Id", "mine-1")
		defer resp.Body.Close()
		if got := fmt.Sprint(resp.StatusCode, resp.Header["Retry-After"], resp.Header["X-Request-Id"]); got != "429 [1] [mine-1]" {
			return fmt.Errorf("got %s", got)
		}
		return nil
	})
	calm.do("GET /accounts/me", "")
	busy.do("POST /predict/str-fraud", "")
	busy.eventually("/accounts/me")
}
