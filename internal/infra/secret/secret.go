// Package secret derives signing and encryption keys from the installation's key
// on the settings topic, so that all instances share them with nothing more to
// configure.
package secret

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"errors"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// Key is a secret for one purpose.
type Key []byte

// For returns an unrelated key for each purpose.
func (k Key) For(purpose string) Key {
	derived, _ := hkdf.Key(sha256.New, k, nil, purpose, 32) // It fails only for a great length.
	return derived
}

// Sign returns a token that states the claims, which anyone can read.
func (k Key) Sign(claims jwt.Claims) string {
	token, _ := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(k)) // HMAC takes any bytes.
	return token
}

// What Verify finds wrong with a token.
var (
	ErrExpired = errors.New("has expired")
	ErrForged  = errors.New("is not valid")
)

// Verify fills in the claims of a token that Sign made and that has not expired.
func (k Key) Verify(token string, claims jwt.Claims, now func() time.Time) error {
	_, err := jwt.ParseWithClaims(token, claims, func(*jwt.Token) (any, error) { return []byte(k), nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Name}), jwt.WithExpirationRequired(), jwt.WithTimeFunc(now))
	switch {
	case err == nil:
		return nil
	case errors.Is(err, jwt.ErrTokenExpired):
		return ErrExpired
	}
	return ErrForged
}

// Seal encrypts text. It needs a key that For returned.
func (k Key) Seal(text string) []byte { return k.sealer().Seal(nil, nil, []byte(text), nil) }

// Open returns "" for anything but what Seal returned.
func (k Key) Open(sealed []byte) string {
	if sealed == nil {
		return ""
	}
	text, _ := k.sealer().Open(nil, nil, sealed, nil)
	return string(text)
}

func (k Key) sealer() cipher.AEAD {
	// Neither fails for a key of 32 bytes.
	block, _ := aes.NewCipher(k)
	sealer, _ := cipher.NewGCMWithRandomNonce(block)
	return sealer
}
