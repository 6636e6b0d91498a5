package velocity

import (
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"hash"
	"net/netip"
	"strings"
	"sync"

	"latchkey/event"
)

// Kind is a kind of identifier that links reservations.
type Kind string

// The kinds of identifier. Their first letters differ, and go into keys.
const (
	Email  Kind = "email"
	Phone  Kind = "phone"
	Card   Kind = "card"
	Device Kind = "device"
	IP     Kind = "ip"
)

// payer is the kind of any other value, such as the customer_id that names a ledger.
const payer Kind = "user"

// Kinds lists the kinds of identifier.
func Kinds() []Kind { return []Kind{Email, Phone, Card, Device, IP} }

// identifier is a kind's first letter, a colon, and a keyed hash of the value.
// The empty identifier is a missing one.
type identifier string

func (id identifier) is(kind Kind) bool { return id[0] == kind[0] }

type hasher struct {
	macs   sync.Pool
	sealer cipher.AEAD
}

func newHasher(key []byte) *hasher {
	return &hasher{sealer: newSealer(key), macs: sync.Pool{New: func() any { return hmac.New(sha256.New, key) }}}
}

// Canonical returns the same text for every spelling of an identifier, or "" for
// what is none. region is the country of a phone number written without one.
//
// A change to what it returns needs a new formatVersion, and a case in [EarlierForms].
func Canonical(kind Kind, value, region string) string {
	value = strings.TrimSpace(value)
	switch kind {
	case Email:
		value = mailbox(value)
	case Phone:
		value = lineOf(PhoneNumber(value, region))
	case IP:
		if addr := parseIP(value); addr.IsValid() {
			value = addr.String()
		} else {
			value = ""
		}
	}
	return value
}

func (h *hasher) hash(kind Kind, value string) identifier {
	if value == "" {
		return ""
	}
	mac := h.macs.Get().(hash.Hash)
	defer h.macs.Put(mac)
	mac.Reset()
	mac.Write([]byte(kind[:1] + ":" + Kind(value)))
	return identifier(kind[:1]+":") + identifier(base64.RawURLEncoding.EncodeToString(mac.Sum(nil)[:12]))
}

// parseIP returns the zero Addr for what is no address, or a placeholder.
func parseIP(text string) netip.Addr {
	if text == "" {
		return netip.Addr{}
	}
	addr, err := netip.ParseAddr(text)
	if err != nil {
		withPort, _ := netip.ParseAddrPort(text)
		addr = withPort.Addr()
	}
	if addr = addr.Unmap().WithZone(""); addr.IsUnspecified() {
		return netip.Addr{}
	}
	return addr
}

// CardOf returns what a payment's card is known by. Four digits alone tell one
// reservation's cards apart, but are too common to link it with another.
func CardOf(p *event.Payment) (card string, links bool) {
	switch {
	case p.CardFingerprint != "":
		return p.CardFingerprint, true
	case p.CardLast4 == "":
		return "", false
	}
	card = strings.Join([]string{p.CardIIN, p.CardLast4, p.CardExpiryMonth, p.CardExpiryYear}, "-")
	return card, p.CardIIN+p.CardExpiryMonth+p.CardExpiryYear != ""
}
