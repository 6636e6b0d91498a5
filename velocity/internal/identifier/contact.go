package identifier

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

func newSealer(hashKey []byte) cipher.AEAD {
	key := sha256.Sum256(append([]byte("contact:"), hashKey...))
	// Neither fails for a key of 32 bytes.
	block, _ := aes.NewCipher(key[:])
	sealer, _ := cipher.NewGCMWithRandomNonce(block)
	return sealer
}

// Seal encrypts.
func (h *Hasher) Seal(plain []byte) []byte { return h.sealer.Seal(nil, nil, plain, nil) }

// Open decrypts what Seal returned.
func (h *Hasher) Open(sealed []byte) ([]byte, error) { return h.sealer.Open(nil, nil, sealed, nil) }

// SealContact encrypts the IP address's length, its bytes, and the e-mail address's domain.
func (h *Hasher) SealContact(email, ip string) []byte {
	domain := MailDomain(email)
	addr := parseIP(strings.TrimSpace(ip)).AsSlice()
	if len(domain) > 253 {
		domain = ""
	}
	if domain == "" && addr == nil {
		return nil
	}
	plain := append(append([]byte{byte(len(addr))}, addr...), domain...)
	return h.Seal(plain)
}

// OpenContact is the inverse of SealContact. What is missing or damaged gives the zero Contact.
func (h *Hasher) OpenContact(sealed []byte) (c Contact) {
	if sealed == nil {
		return c
	}
	plain, err := h.Open(sealed)
	if err != nil {
		return c
	}
	end := 1 + int(plain[0])
	c.IP, _ = netip.AddrFromSlice(plain[1:end])
	c.EmailDomain = string(plain[end:])
	return c
}
