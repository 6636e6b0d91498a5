// Package identifier turns what links reservations (an e-mail address, a phone, a
// card, a device, an IP address) into one form for all its spellings, and hashes
// that form so that Redis holds no guest's details in the clear.
package identifier

import (
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"hash"
	"net/netip"
	"slices"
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

// Payer is the kind of any other value, such as the customer_id that names a customer.
const Payer Kind = "user"

// Kinds lists the kinds of identifier.
func Kinds() []Kind { return []Kind{Email, Phone, Card, Device, IP} }

// ID is a kind's first letter, a colon, and a keyed hash of the value.
// The empty identifier is a missing one.
type ID string

// Is reports whether the identifier, which must not be empty, is of a kind.
func (id ID) Is(kind Kind) bool { return id[0] == kind[0] }

// Hasher hashes and encrypts under one key. It is safe for concurrent use.
type Hasher struct {
	macs   sync.Pool
	sealer cipher.AEAD
}

// NewHasher returns a hasher with a secret key.
func NewHasher(key []byte) *Hasher {
	return &Hasher{sealer: newSealer(key), macs: sync.Pool{New: func() any { return hmac.New(sha256.New, key) }}}
}

// Canonical returns the same text for every spelling of an identifier, or "" for
// what is none. region is the country of a phone number written without one.
//
// A change to what it returns needs a new format version in package velocity, and a case in [EarlierForms].
func Canonical(kind Kind, value, region string) string {
	value = strings.TrimSpace(value)
	switch kind {
	case Email:
		value = mailbox(value)
	case Phone:
		value = LineOf(PhoneNumber(value, region))
	case IP:
		if addr := parseIP(value); addr.IsValid() {
			value = addr.String()
		} else {
			value = ""
		}
	}
	return value
}

// Identify returns the same identifier for every spelling of a value. region is as for [Canonical].
func (h *Hasher) Identify(kind Kind, value, region string) ID {
	return h.Hash(kind, Canonical(kind, value, region))
}

// Hash returns the identifier of a value that is already in its canonical form.
func (h *Hasher) Hash(kind Kind, value string) ID {
	if value == "" {
		return ""
	}
	mac := h.macs.Get().(hash.Hash)
	defer h.macs.Put(mac)
	mac.Reset()
	mac.Write([]byte(kind[:1] + ":" + Kind(value)))
	return ID(kind[:1]+":") + ID(base64.RawURLEncoding.EncodeToString(mac.Sum(nil)[:12]))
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

// Kind returns the kind of an identifier that is one of [Kinds].
func (id ID) Kind() Kind { return Kinds()[slices.IndexFunc(Kinds(), id.Is)] }
