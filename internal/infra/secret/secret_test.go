package secret_test

import (
	"errors"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"latchkey/internal/infra/secret"
)

func TestTokenHoldsForItsOwnPurposeUntilItExpires(t *testing.T) {
	end, root := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC), secret.Key("root")
	claims := jwt.RegisteredClaims{Subject: "A", ExpiresAt: jwt.NewNumericDate(end)}
	unsigned, _ := jwt.NewWithClaims(jwt.SigningMethodNone, claims).SignedString(jwt.UnsafeAllowNoneSignatureType)
	for name, tc := range map[string]struct {
		token string
		left  time.Duration
		want  error
	}{
		"in time":         {root.For("links").Sign(claims), time.Second, nil},
		"too late":        {root.For("links").Sign(claims), 0, secret.ErrExpired},
		"another purpose": {root.For("guests").Sign(claims), time.Second, secret.ErrForged},
		"another log":     {secret.Key("other").For("links").Sign(claims), time.Second, secret.ErrForged},
		"unsigned":        {unsigned, time.Second, secret.ErrForged},
		"without an end":  {root.For("links").Sign(jwt.RegisteredClaims{}), time.Second, secret.ErrForged},
	} {
		var read jwt.RegisteredClaims
		if err := root.For("links").Verify(tc.token, &read, func() time.Time { return end.Add(-tc.left) }); !errors.Is(err, tc.want) || err == nil && read.Subject != "A" {
			t.Errorf("%s: got %v, want %v", name, err, tc.want)
		}
	}
}

func TestOnlyItsOwnKeyOpensASeal(t *testing.T) {
	key := secret.Key("root").For("callbacks")
	if sealed := key.Seal("text"); key.Open(sealed) != "text" || key.For("other").Open(sealed) != "" || key.Open(sealed[:5]) != "" {
		t.Errorf("%x opens wrongly", sealed)
	}
}
