package webhook

import (
	"errors"
	"time"
)

// KeyMail marks a message that goes by [Options.Mail], and has no URL or body.
const KeyMail = "email"

// PermanentError is a failure to send mail that another attempt would meet again.
type PermanentError struct{ error }

// Permanent marks an error as a [PermanentError].
func Permanent(err error) error { return PermanentError{err} }

func (c *courier) send(e *entry) outcome {
	if e.Key != KeyMail {
		return c.sender.send(c.flights, e, c.opts.Secret(e.Account), c.opts.Now())
	}
	err := c.opts.Mail(c.flights, e.message())
	if err == nil {
		return outcome{}
	}
	_, final := errors.AsType[PermanentError](err)
	return outcome{problem: err.Error(), final: final}
}

// report is false if the term ended before [Options.Ended] had taken the result.
func (c *courier) report(e *entry) bool {
	for wait := 20 * time.Millisecond; c.opts.Ended != nil; wait = min(2*wait, time.Second) {
		if c.opts.Ended(c.flights, e.Account, e.Delivery) == nil {
			break
		} else if c.flights.Err() != nil {
			return false
		}
		sleep(c.flights, wait)
	}
	return true
}
