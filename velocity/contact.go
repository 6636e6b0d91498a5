package velocity

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"net/netip"
	"strings"
)

// Contact is what a guest is checked against lists by. A hash could not be
// matched with a range of addresses or a parent domain, and lists change, so
// it is stored encrypted instead.
type Contact struct {
	EmailDomain string
	IP          netip.Addr
}

// Traits are what a guest's address and phone say of themselves. They name
// nobody, and are all that is kept of either beside its hash and [Contact].
type Traits struct {
	EmailInvalid bool   `cbor:"1,keyasint,omitempty"`
	EmailRole    bool   `cbor:"2,keyasint,omitempty"`
	EmailTypo    bool   `cbor:"3,keyasint,omitempty"`
	PhoneLine    string `cbor:"4,keyasint,omitempty"`
	PhoneCountry string `cbor:"5,keyasint,omitempty"`
}

func newSealer(hashKey []byte) cipher.AEAD {
	key := sha256.Sum256(append([]byte("contact:"), hashKey...))
	// Neither fails for a key of 32 bytes.
	block, _ := aes.NewCipher(key[:])
	sealer, _ := cipher.NewGCMWithRandomNonce(block)
	return sealer
}

// seal writes the IP address's length, its bytes, and the domain.
func (h *hasher) seal(email, ip string) []byte {
	domain := MailDomain(email)
	addr := parseIP(strings.TrimSpace(ip)).AsSlice()
	if len(domain) > 253 {
		domain = ""
	}
	if domain == "" && addr == nil {
		return nil
	}
	plain := append(append([]byte{byte(len(addr))}, addr...), domain...)
	return h.sealer.Seal(nil, nil, plain, nil)
}

func (h *hasher) unseal(sealed []byte) (c Contact) {
	if sealed == nil {
		return c
	}
	plain, err := h.sealer.Open(nil, nil, sealed, nil)
	if err != nil {
		return c
	}
	end := 1 + int(plain[0])
	c.IP, _ = netip.AddrFromSlice(plain[1:end])
	c.EmailDomain = string(plain[end:])
	return c
}
