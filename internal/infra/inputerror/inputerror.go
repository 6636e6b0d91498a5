// Package inputerror marks the errors that a caller can mend by changing the
// request. Any other error from a service means that Kafka or Redis is
// unavailable, and that the caller should try again.
package inputerror

import (
	"fmt"
	"net/mail"
	"time"
	"unicode/utf8"
)

// Kind says what is wrong with a request.
type Kind uint8

// The kinds of input error.
const (
	Invalid Kind = iota
	Unauthenticated
	Forbidden
	NotFound
	Conflict
	TooLarge
	TooMany
	// NotSetUp is for what needs a setting that the operator has not given. Its text names the setting.
	NotSetUp
	// Upstream is for an outside service that failed, or did not answer in time.
	Upstream
)

// Error is an input error. Its text is shown to the caller.
type Error struct {
	Kind Kind
	Text string
	// Wait is how long a caller who is told [TooMany] should wait, where that is known.
	Wait time.Duration
}

func (e *Error) Error() string { return e.Text }

// New returns an error of this kind.
func (k Kind) New(format string, args ...any) error {
	return &Error{Kind: k, Text: fmt.Sprintf(format, args...)}
}

// Check keeps the first fault among a request's fields.
type Check struct{ Err error }

// That refuses a field unless ok holds.
func (c *Check) That(ok bool, field, format string, args ...any) {
	if !ok && c.Err == nil {
		c.Err = Invalid.New("%s: %s", field, fmt.Sprintf(format, args...))
	}
}

// Text refuses more than so many characters.
func (c *Check) Text(field, value string, most int) {
	n := utf8.RuneCountInString(value)
	c.That(n <= most, field, "must have at most %d characters, got %d", most, n)
}

// Email refuses what is neither empty nor a bare address.
func (c *Check) Email(field, value string) {
	c.Text(field, value, 254)
	if value != "" && c.Err == nil {
		parsed, err := mail.ParseAddress(value)
		c.That(err == nil && parsed.Address == value, field, "must be an e-mail address")
	}
}
