package pms_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"latchkey/internal/format/pms"
)

const sharedSecret = "correct-horse-battery"

func TestSharedSecretIsTakenWhereverASenderPutsIt(t *testing.T) {
	for name, c := range map[string]struct {
		query, authorization, user, password string
		passes                               bool
	}{
		"the URL's token":       {query: "?token=" + sharedSecret, passes: true},
		"a Bearer token":        {authorization: "bearer " + sharedSecret, passes: true},
		"a password":            {user: "anyone", password: sharedSecret, passes: true},
		"a user alone":          {user: sharedSecret, passes: true},
		"nothing":               {},
		"a prefix":              {query: "?token=" + sharedSecret[:16]},
		"a longer token":        {authorization: "Bearer " + sharedSecret + "x"},
		"a wrong password":      {user: sharedSecret, password: "wrong"},
		"another authorization": {authorization: "Digest " + sharedSecret},
	} {
		r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/"+c.query, nil)
		if r.Header.Set("Authorization", c.authorization); c.user != "" {
			r.SetBasicAuth(c.user, c.password)
		}
		for _, vendor := range []pms.Vendor{pms.Other, pms.Hostaway, pms.Mews, pms.Cloudbeds} {
			if err := vendor.Authenticate(r, nil, sharedSecret, time.Time{}); (err == nil) != c.passes {
				t.Errorf("%s, %s: %v", vendor.Title(), name, err)
			}
		}
	}
}

// The signature was made by Svix's library for Python, version 2.9.1.
func TestGuestysSignatureCoversTheBodyTheIDAndTheTime(t *testing.T) {
	const secret, signature = "whsec_YW4gaW52ZW50ZWQgc2lnbmluZyBrZXkh", "v1,XHj5HClyRoNvH0xQDCGacItHOzIalQLSJT8kUABdEbU="
	type delivery struct {
		prefix, id, timestamp, signature, body, query string
		age                                           time.Duration
	}
	for name, c := range map[string]struct {
		change func(*delivery)
		want   string
	}{
		"as it was signed":          {func(*delivery) {}, ""},
		"beside an old secret's":    {func(d *delivery) { d.signature = "v1,b2xk " + d.signature }, ""},
		"with the standard's names": {func(d *delivery) { d.prefix = "webhook-" }, ""},
		"five minutes old":          {func(d *delivery) { d.age = 5 * time.Minute }, ""},
		"older":                     {func(d *delivery) { d.age = 301 * time.Second }, "more than 5 minutes"},
		"from the future":           {func(d *delivery) { d.age = -301 * time.Second }, "more than 5 minutes"},
		"another body":              {func(d *delivery) { d.body += " " }, "signature is wrong"},
		"another id":                {func(d *delivery) { d.id = "msg_2" }, "signature is wrong"},
		"another time":              {func(d *delivery) { d.timestamp = "1772359201" }, "signature is wrong"},
		"the secret as a token":     {func(d *delivery) { d.signature, d.query = "", "?token="+secret }, "svix-signature is missing"},
	} {
		d := delivery{prefix: "svix-", id: "msg_1", timestamp: "1772359200", signature: signature, body: `{"event":"guest.created"}`}
		c.change(&d)
		r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/"+d.query, nil)
		r.Header.Set(d.prefix+"id", d.id)
		r.Header.Set(d.prefix+"timestamp", d.timestamp)
		r.Header.Set(d.prefix+"signature", d.signature)
		expectError(t, name, pms.Guesty.Authenticate(r, []byte(d.body), secret, time.Unix(1772359200, 0).Add(d.age)), c.want)
	}
}

// expectError wants no error if the text is empty.
func expectError(t *testing.T, name string, err error, text string) {
	t.Helper()
	if (err == nil) != (text == "") || err != nil && !strings.Contains(err.Error(), text) {
		t.Errorf("%s: got %v, want %q", name, err, text)
	}
}

func TestCredentialsAreCheckedForTheirVendor(t *testing.T) {
	for _, c := range []struct {
		vendor pms.Vendor
		given  pms.Credentials
		want   string
	}{
		{pms.Hostaway, pms.Credentials{Secret: sharedSecret}, ""},
		{pms.Hostaway, pms.Credentials{Secret: "short"}, "secret: must have at least 16"},
		{pms.Hostaway, pms.Credentials{Secret: sharedSecret, APIKey: "k"}, "api_key: is of no use with Hostaway"},
		{pms.Other, pms.Credentials{Secret: sharedSecret, BaseURL: "https://pms.example"}, "base_url: is of no use"},
		{pms.Guesty, pms.Credentials{Secret: "whsec_c2VjcmV0"}, ""},
		{pms.Guesty, pms.Credentials{Secret: sharedSecret}, "must be the signing secret"},
		{pms.Guesty, pms.Credentials{Secret: "whsec_c2VjcmV0", ClientID: "c"}, "client_secret: is required"},
		{pms.Mews, pms.Credentials{Secret: sharedSecret, ClientToken: "c"}, "access_token: is required"},
		{pms.Cloudbeds, pms.Credentials{Secret: sharedSecret, APIKey: "k\r\n"}, "api_key: must be at most 512 ASCII"},
		{pms.Cloudbeds, pms.Credentials{Secret: sharedSecret, APIKey: "k", BaseURL: "https://user:pw@pms.example"}, "base_url: must be a URL without a user"},
	} {
		expectError(t, c.vendor.Title(), c.vendor.Check(c.given), c.want)
	}
}
