package processor_test

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"latchkey/internal/format/processor"
)

const (
	stripeSecret = "whsec_test"
	adyenKey     = "00112233445566778899AABBCCDDEEFF00112233445566778899aabbccddeeff"
	sentAt       = 1_700_000_000
)

func mac(key []byte, message string) []byte {
	h := hmac.New(sha256.New, key)
	h.Write([]byte(message))
	return h.Sum(nil)
}

func stripeHeader(body, secret string, at int64) string {
	return fmt.Sprintf("t=%d,v1=%x", at, mac([]byte(secret), fmt.Sprintf("%d.%s", at, body)))
}

func sendStripe(body string) ([]processor.Notice, error) {
	return processor.Stripe([]byte(body), stripeHeader(body, stripeSecret, sentAt), stripeSecret, time.Unix(sentAt, 0))
}

func stripeBody(kind, fields string) string {
	return fmt.Sprintf(`{"id":"evt_1","type":%q,"created":%d,"data":{"object":{%s}}}`, kind, sentAt, fields)
}

func fromStripe(t *testing.T, kind, fields string) []processor.Notice {
	t.Helper()
	notices, err := sendStripe(stripeBody(kind, fields))
	return placeable(t, notices, err)
}

// signAdyen replaces an item's signature. It leaves alone what it cannot read.
func signAdyen(item string) string {
	var fields, amount, data map[string]json.RawMessage
	if json.Unmarshal([]byte(item), &fields) != nil || fields == nil {
		return item
	}
	_ = json.Unmarshal(fields["amount"], &amount)
	if _ = json.Unmarshal(fields["additionalData"], &data); data == nil {
		data = map[string]json.RawMessage{}
	}
	var signed []string
	for _, raw := range []json.RawMessage{
		fields["pspReference"], fields["originalReference"], fields["merchantAccountCode"], fields["merchantReference"],
		amount["value"], amount["currency"], fields["eventCode"], fields["success"],
	} {
		var s string
		if json.Unmarshal(raw, &s) != nil {
			s = string(raw)
		}
		signed = append(signed, s)
	}
	key, _ := hex.DecodeString(adyenKey)
	data["hmacSignature"], _ = json.Marshal(base64.StdEncoding.EncodeToString(mac(key, strings.Join(signed, ":"))))
	fields["additionalData"], _ = json.Marshal(data)
	out, _ := json.Marshal(fields)
	return string(out)
}

func adyenBatch(items ...string) []byte {
	const open = `{"NotificationRequestItem":`
	return []byte(`{"live":"false","notificationItems":[` + open + strings.Join(items, "},"+open) + `}]}`)
}

func adyenItem(code, success, fields string) string {
	return signAdyen(fmt.Sprintf(`{"pspReference":"P1","eventCode":%q,"success":%q%s}`, code, success, strings.TrimSuffix(","+fields, ",")))
}

func fromAdyen(t *testing.T, code, success, fields string) []processor.Notice {
	t.Helper()
	notices, err := processor.Adyen(adyenBatch(adyenItem(code, success, fields)), adyenKey)
	return placeable(t, notices, err)
}

// placeable checks what holds for every notice: it survives being stored, and
// is a valid event once it has a reservation.
func placeable(t *testing.T, notices []processor.Notice, err error) []processor.Notice {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	for _, n := range notices {
		var stored processor.Notice
		data, err := json.Marshal(n)
		if err != nil || json.Unmarshal(data, &stored) != nil || !reflect.DeepEqual(stored, n) {
			t.Fatalf("stored %+v, read back %+v (%v)", n, stored, err)
		}
		if n.Checkout != nil {
			continue
		}
		if n.Payment.ReservationID != "" || n.Payment.AccountID != "" || n.Related[0] != n.Payment.EventID {
			t.Fatalf("want it unplaced, and related first to its own id: %s", data)
		}
		n.Payment.ReservationID = cmp.Or(n.Reservation, n.Reference, "r1")
		if err := n.Payment.Normalize(); err != nil {
			t.Fatalf("%v: %s", err, data)
		}
	}
	return notices
}

// told writes each notice as "type/status id amount currency code".
func told(notices []processor.Notice) string {
	var lines []string
	for _, n := range notices {
		p := n.Payment
		line := fmt.Sprintf("%s/%s %s", p.EventType, p.EventStatus, p.EventID)
		if p.Currency != "" {
			line += fmt.Sprintf(" %v %s", p.Amount, p.Currency)
		}
		lines = append(lines, strings.TrimSpace(line+" "+p.ProcessorStatusCode))
	}
	return strings.Join(lines, "; ")
}

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}
