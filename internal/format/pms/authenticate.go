package pms

import (
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

// signatureAge is how far a signature's time may be from the clock, as in Svix's own libraries.
const signatureAge = 5 * time.Minute

// Authenticate returns nil if a webhook comes from the holder of the secret.
// The body must be the bytes that were received.
func (v Vendor) Authenticate(r *http.Request, body []byte, secret string, now time.Time) error {
	if v.SignsWebhooks() {
		return checkSvixSignature(r.Header, body, secret, now)
	}
	return checkSharedSecret(r, secret)
}

// checkSharedSecret looks wherever senders can be told to put a secret: in the
// URL's token, in a Bearer token, or in the password of Basic authentication.
func checkSharedSecret(r *http.Request, secret string) error {
	offered := []string{r.URL.Query().Get("token")}
	if user, password, ok := r.BasicAuth(); ok {
		offered = append(offered, cmp.Or(password, user))
	} else if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		offered = append(offered, strings.TrimSpace(token))
	}
	// Comparing hashes hides the secret's length too.
	want := sha256.Sum256([]byte(secret))
	for _, text := range offered {
		if got := sha256.Sum256([]byte(text)); subtle.ConstantTimeCompare(got[:], want[:]) == 1 && text != "" {
			return nil
		}
	}
	return errors.New("the secret is wrong or absent; send it as the URL's token, a Bearer token or Basic authentication's password")
}

// checkSvixSignature checks a Standard Webhooks signature, under Svix's names
// for the headers or the standard's.
func checkSvixSignature(header http.Header, body []byte, secret string, now time.Time) error {
	standard := http.Header{}
	for _, part := range []string{"id", "timestamp", "signature"} {
		value := cmp.Or(header.Get("svix-"+part), header.Get("webhook-"+part))
		if value == "" {
			return errors.New("the header svix-" + part + " is missing")
		}
		standard.Set("webhook-"+part, value)
	}
	// The library would judge the time by the system's clock.
	if signer, err := standardwebhooks.NewWebhook(secret); err != nil || signer.VerifyIgnoringTimestamp(body, standard) != nil {
		return errors.New("the signature is wrong")
	}
	seconds, err := strconv.ParseInt(standard.Get("webhook-timestamp"), 10, 64)
	if err != nil || now.Sub(time.Unix(seconds, 0)).Abs() > signatureAge {
		return errors.New("the signature's time is more than 5 minutes from the server's clock")
	}
	return nil
}
