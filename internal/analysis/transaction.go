package analysis

import (
	"cmp"
	"net/netip"
	"strconv"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"latchkey/internal/refusal"
	"latchkey/internal/screening"
	"latchkey/scoring/contact"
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
}

// Parse refuses what the caller's own code supplies wrongly. An address or a
// phone is the guest's to get wrong, so a bad one is a signal and no refusal.
func (r Request) Parse(phoneRegion string) (Transaction, error) {
	t := Transaction{
		email: strings.TrimSpace(r.Email), device: strings.TrimSpace(r.DeviceFingerprint), card: strings.TrimSpace(r.CardFingerprint),
		hasZip: r.BillingZip != "", hasTokens: r.SessionToken != "" || r.ProductToken != "",
	}
	var check refusal.Check
	check.Text("email", t.email, maxFieldLength)
	check.Text("phoneNumber", r.PhoneNumber, maxFieldLength)
	check.Text("deviceFingerprint", t.device, maxFieldLength)
	check.Text("cardFingerprint", t.card, maxFieldLength)
	if check.Err != nil {
		return t, check.Err
	}
	var err error
	if phone := strings.TrimSpace(r.PhoneNumber); phone != "" {
		region, err := PhoneRegion(r.PhoneCountry, phoneRegion)
		check.That(err == nil, "phoneCountry", "%v", err)
		t.phone = cmp.Or(screening.Canonical("phone", phone, region), phone)
	}
	if strings.TrimSpace(r.IPAddress) != "" {
		t.ip, err = ParseIP(r.IPAddress)
		check.That(err == nil, "ipAddress", "%v", err)
	}
	if strings.TrimSpace(r.BillingCountry) != "" {
		t.billingCountry, err = contact.ParseCountry(r.BillingCountry)
		check.That(err == nil, "billingCountry", "%v", err)
	}
	if check.Err == nil && t.email+t.phone+t.device+t.card == "" && !t.ip.IsValid() {
		return t, refusal.Invalid.New("give at least one of email, phoneNumber, ipAddress, deviceFingerprint and cardFingerprint")
	}
	return t, check.Err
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

// ParseIP reads an address as the stream does, so a port may follow it.
func ParseIP(text string) (netip.Addr, error) {
	ip, err := netip.ParseAddr(cmp.Or(screening.Canonical("ip", text, ""), text))
	if err != nil {
		return ip, refusal.Invalid.New("must be an IPv4 or IPv6 address")
	}
	return ip, nil
}
