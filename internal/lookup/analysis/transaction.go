package analysis

import (
	"cmp"
	"errors"
	"net/netip"
	"strconv"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/signals/contact"
	"latchkey/velocity"
)

// maxFieldLength is what the block and allow lists look up of a value.
const maxFieldLength = 512

// Request is a transaction as a caller writes it.
type Request struct {
	Email             string `json:"email"`
	PhoneNumber       string `json:"phoneNumber"`
	PhoneCountry      string `json:"phoneCountry"`
	IPAddress         string `json:"ipAddress"`
	BillingCountry    string `json:"billingCountry"`
	BillingZip        string `json:"billingZip"`
	DeviceFingerprint string `json:"deviceFingerprint"`
	CardFingerprint   string `json:"cardFingerprint"`
	SessionToken      string `json:"sessionToken"`
	ProductToken      string `json:"productToken"`
}

// Transaction is a request that can be analyzed.
type Transaction struct {
	email, phone, device, card, billingCountry string
	ip                                         netip.Addr
	hasZip, hasTokens                          bool
	// These say why ip or billingCountry is empty, and why phoneCountry was passed over.
	noIP, noBillingCountry, noPhoneCountry string
}

// Parse refuses only a request with a field past its limit, or with nothing to
// weigh. A bad address or phone is a signal. Any other field that cannot be read
// is reported as unchecked, so that a checkout still gets the rest weighed.
func (r Request) Parse(phoneRegion string) (Transaction, error) {
	t := Transaction{
		email: strings.TrimSpace(r.Email), device: strings.TrimSpace(r.DeviceFingerprint), card: strings.TrimSpace(r.CardFingerprint),
		hasZip: r.BillingZip != "", hasTokens: r.SessionToken != "" || r.ProductToken != "",
	}
	var check inputerror.Check
	check.Text("email", t.email, maxFieldLength)
	check.Text("phoneNumber", r.PhoneNumber, maxFieldLength)
	check.Text("deviceFingerprint", t.device, maxFieldLength)
	check.Text("cardFingerprint", t.card, maxFieldLength)
	if check.Err != nil {
		return t, check.Err
	}
	if phone := strings.TrimSpace(r.PhoneNumber); phone != "" {
		region, err := PhoneRegion(r.PhoneCountry, phoneRegion)
		if err != nil {
			region, t.noPhoneCountry = phoneRegion, "phoneCountry "+err.Error()
		}
		t.phone = cmp.Or(velocity.PhoneNumber(phone, region), phone)
	}
	t.ip, t.noIP = optional("ipAddress", r.IPAddress, ParseIP)
	t.billingCountry, t.noBillingCountry = optional("billingCountry", r.BillingCountry, contact.ParseCountry)
	if t.email+t.phone+t.device+t.card == "" && !t.ip.IsValid() {
		check.That(strings.TrimSpace(r.IPAddress) == "", "ipAddress", "%v", errNoIP)
		return t, cmp.Or(check.Err, inputerror.Invalid.New("give at least one of email, phoneNumber, ipAddress, deviceFingerprint and cardFingerprint"))
	}
	return t, nil
}

// optional returns a field's value, or else why it has none.
func optional[T any](field, text string, parse func(string) (T, error)) (value T, whyNot string) {
	if strings.TrimSpace(text) == "" {
		return value, "no " + field + " was given"
	}
	value, err := parse(text)
	if err != nil {
		return value, field + " " + err.Error()
	}
	return value, ""
}

// PhoneRegion returns the country in which to read a number: the one given, by
// its ISO code or its calling code, or else the usual one.
func PhoneRegion(given, usual string) (string, error) {
	if given = strings.TrimSpace(given); given == "" {
		return usual, nil
	} else if code, err := strconv.Atoi(given); err == nil {
		given = phonenumbers.GetRegionCodeForCountryCode(code)
	}
	return contact.ParseCountry(given)
}

var errNoIP = errors.New("must be an IPv4 or IPv6 address")

// ParseIP reads an address as the stream does, so a port may follow it.
func ParseIP(text string) (netip.Addr, error) {
	ip, err := netip.ParseAddr(cmp.Or(velocity.Canonical("ip", text, ""), text))
	if err != nil {
		return ip, errNoIP
	}
	return ip, nil
}
