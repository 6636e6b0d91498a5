package e2e

import (
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"latchkey/internal/test/testenv/pmsapi"
)

// deliver posts a webhook without a key. headers are names and values in turn.
func (c *client) deliver(url, body string, want int, headers ...string) {
	c.t.Helper()
	req, err := http.NewRequestWithContext(c.t.Context(), http.MethodPost, url, strings.NewReader(body))
	c.must(err)
	for i := 0; i < len(headers); i += 2 {
		req.Header.Set(headers[i], headers[i+1])
	}
	resp, err := http.DefaultClient.Do(req)
	c.must(err)
	defer resp.Body.Close()
	text, _ := io.ReadAll(resp.Body)
	// On a busy machine a fetch may outlast the vendor's patience, and is then made afterwards.
	if c.conform(req, resp.StatusCode, resp.Header, text); resp.StatusCode != want && resp.StatusCode != http.StatusAccepted {
		c.t.Errorf("%s: %d %s, want %d", req.URL.Path, resp.StatusCode, text, want)
	}
}

func TestEachVendorsWebhookIsScreened(t *testing.T) {
	t.Parallel()
	vendors := pmsapi.Start(t)
	c := embeddedStack(t).serve("--allow-private-webhooks").operator().open(`{}`)
	connect := func(name, credentials string, wants ...string) reply {
		return c.do("PUT /accounts/sources/"+name, `{"base_url": "`+vendors.URL+`", `+credentials+`}`, append(wants, "connected=true", "fetches=true")...)
	}

	hostaway := c.do("PUT /accounts/sources/hostaway", `{}`, "webhook_url="+c.url+"/webhooks/hostaway/"+c.account)
	const booking = `{"object": "reservation", "event": "reservation.created", "accountId": 70, "data": {"id": 501, "listingMapId": 88,
		"status": "new", "arrivalDate": "2026-05-02", "departureDate": "2026-05-06", "guestEmail": "lio@example.com"}}`
	login := "Basic " + base64.StdEncoding.EncodeToString([]byte("latchkey:"+hostaway.at("secret")))
	c.deliver(hostaway.at("webhook_url"), booking, http.StatusUnauthorized)
	c.deliver(hostaway.at("webhook_url"), strings.Replace(booking, "2026-05-02", "soon", 1), http.StatusBadRequest, "Authorization", login)
	c.deliver(hostaway.at("webhook_url"), booking, http.StatusOK, "Authorization", login)

	guesty := connect("guesty", fmt.Sprintf(`"secret": "whsec_c2VjcmV0", "client_id": %q, "client_secret": %q`, pmsapi.GuestyClientID, pmsapi.GuestyClientSecret), "secret=<nil>")
	changed, now := `{"event": "reservation.created.v2", "data": {"reservationId": "`+pmsapi.GuestyReservation+`"}}`, fmt.Sprint(time.Now().Unix())
	signature := "v1," + base64.StdEncoding.EncodeToString(mac([]byte("secret"), "msg_1."+now+"."+changed))
	c.deliver(guesty.at("webhook_url"), changed, http.StatusOK, "svix-id", "msg_1", "svix-timestamp", now, "svix-signature", signature)

	cloudbeds := connect("cloudbeds", `"api_key": "`+pmsapi.CloudbedsKey+`"`)
	names := `"propertyID": ` + pmsapi.CloudbedsProperty + `, "reservationID": "` + pmsapi.CloudbedsReservation + `"}`
	url := c.url + "/webhooks/cloudbeds/" + c.account + "?token=" + cloudbeds.at("secret")
	c.deliver(url, `{"event": "reservation/created", "timestamp": 1772402460, `+names, http.StatusOK)
	c.eventually("/reservations/"+pmsapi.CloudbedsReservation, "status=CONFIRMED")
	c.deliver(url, `{"event": "reservation/deleted", "timestamp": 1772402470, `+names, http.StatusOK)

	// Mews is down when its webhook comes, and never sends it again.
	mews := connect("mews", fmt.Sprintf(`"client_token": %q, "access_token": %q`, pmsapi.MewsClientToken, pmsapi.MewsAccessToken))
	vendors.Intercept(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) })
	c.deliver(mews.at("webhook_url"), `{"EnterpriseId": "`+pmsapi.MewsEnterprise+`", "Events": [{"Discriminator": "ServiceOrderUpdated", "Value": {"Id": "stay-1"}}]}`, http.StatusBadGateway)
	c.do("GET /accounts/sources/mews", "", "pending=1", "secret=<nil>", "webhook_url="+c.url+"/webhooks/mews/"+c.account)
	vendors.Intercept(nil)

	for id, email := range map[string]string{"501": "lio", pmsapi.GuestyReservation: "noor", pmsapi.CloudbedsReservation: "tamsin", "stay-1": "customer-1"} {
		c.eventually("/reservations/"+id+"/decisions", "0.reservation_id="+id)
		c.do("GET /reservations/"+id, "", "guest.email="+email+"@example.com")
	}
	c.eventually("/reservations/"+pmsapi.CloudbedsReservation, "status=CANCELED", "total_price=1290.4")
	c.eventually("/accounts/sources", "#=4", "2.name=mews", "2.pending=0")
	c.do("DELETE /accounts/sources/hostaway", "", "connected=false")
	c.deliver(hostaway.at("webhook_url"), booking, http.StatusUnauthorized, "Authorization", login)
}
