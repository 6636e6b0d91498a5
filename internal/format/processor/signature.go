package processor

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"latchkey/event"
)

// ErrSignature is wrapped by every failure of a signature: missing, wrong or too old.
var ErrSignature = errors.New("signature refused")

const stripeTolerance = 5 * time.Minute

// CheckSecret says what a source's secret must look like, and never quotes it.
func CheckSecret(source, secret string) error {
	switch source {
	case event.SourceStripe:
		if rest, ok := strings.CutPrefix(secret, "whsec_"); !ok || rest == "" || strings.ContainsFunc(rest, unicode.IsSpace) {
			return errors.New("must be the endpoint's signing secret, which starts with whsec_ and has no spaces")
		}
		return nil
	case event.SourceAdyen:
		if key, err := hex.DecodeString(secret); err != nil || len(key) != sha256.Size {
			return errors.New("must be the webhook's HMAC key, which is 64 hexadecimal digits")
		}
		return nil
	}
	return fmt.Errorf("source: must be %s or %s", event.SourceStripe, event.SourceAdyen)
}

func verifyStripe(body []byte, header, secret string, now time.Time) error {
	if secret == "" { // anyone can sign with the empty key
		return fmt.Errorf("%w: no signing secret is set", ErrSignature)
	}
	if header == "" {
		return fmt.Errorf("%w: Stripe-Signature: is required", ErrSignature)
	}
	at, signatures, ok := parseStripeHeader(header)
	if !ok {
		return fmt.Errorf("%w: Stripe-Signature: must look like t=SECONDS,v1=HEX", ErrSignature)
	}
	mac := hmac.New(sha256.New, []byte(secret))
	fmt.Fprintf(mac, "%d.%s", at, body)
	want := mac.Sum(nil)
	if !slices.ContainsFunc(signatures, func(got []byte) bool { return hmac.Equal(got, want) }) {
		return fmt.Errorf("%w: Stripe-Signature: no v1 signature matches the body and the signing secret", ErrSignature)
	}
	if at < now.Add(-stripeTolerance).Unix() || at > now.Add(stripeTolerance).Unix() {
		return fmt.Errorf("%w: Stripe-Signature: t must be within %.0f minutes of this server's clock", ErrSignature, stripeTolerance.Minutes())
	}
	return nil
}

// parseStripeHeader returns the last t and every v1 that is hexadecimal. There
// are several v1 while a secret is being rolled. Other schemes are skipped.
func parseStripeHeader(header string) (seconds int64, signatures [][]byte, ok bool) {
	for pair := range strings.SplitSeq(header, ",") {
		if strings.Count(pair, "=") != 1 {
			return 0, nil, false
		}
		switch name, value, _ := strings.Cut(pair, "="); name {
		case "t":
			var err error
			if seconds, err = strconv.ParseInt(value, 10, 64); err != nil {
				return 0, nil, false
			}
		case "v1":
			if signature, err := hex.DecodeString(value); err == nil {
				signatures = append(signatures, signature)
			}
		}
	}
	return seconds, signatures, true
}

// verify checks the eight fields that Adyen signs, neither trimmed nor escaped.
func (it *adyenItem) verify(key []byte) error {
	signature := it.Data["hmacSignature"]
	if signature == "" {
		return fmt.Errorf("%w: additionalData.hmacSignature: is required", ErrSignature)
	}
	mac := hmac.New(sha256.New, key)
	fmt.Fprintf(mac, "%s:%s:%s:%s:%s:%s:%s:%s", it.PSPReference, it.OriginalReference, it.MerchantAccount,
		it.MerchantReference, it.Amount.Value, it.Amount.Currency, it.EventCode, it.Success)
	if !hmac.Equal([]byte(signature), base64.StdEncoding.AppendEncode(nil, mac.Sum(nil))) {
		return fmt.Errorf("%w: additionalData.hmacSignature: does not match the item and the HMAC key", ErrSignature)
	}
	return nil
}
