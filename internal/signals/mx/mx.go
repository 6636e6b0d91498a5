// Package mx asks DNS whether a domain accepts mail. It contacts no mail server.
package mx

import (
	"context"
	"errors"
	"net"
	"slices"
	"time"
)

// timeout covers all the questions about one domain.
const timeout = 3 * time.Second

// Answer is what DNS says of a domain.
type Answer string

// The answers.
const (
	NotChecked Answer = "not_checked"
	Found      Answer = "found"
	// Implicit is a domain with an address and no MX record, to which mail is then sent (RFC 5321, 5.1).
	Implicit Answer = "implicit"
	// Null is a domain that says that it takes no mail (RFC 7505).
	Null Answer = "null_mx"
	// None is a domain that does not exist, or has neither record.
	None Answer = "none"
	// Failed means that DNS gave no answer, which says nothing of the domain.
	Failed Answer = "failed"
)

// Undeliverable reports whether mail is known not to arrive.
func (a Answer) Undeliverable() bool { return a == Null || a == None }

// Checker asks one resolver. A nil Checker asks nobody.
type Checker struct{ resolver *net.Resolver }

// New takes a resolver as host:port. Empty is the system's.
func New(server string) *Checker {
	resolver := &net.Resolver{PreferGo: true}
	if server != "" {
		resolver.Dial = func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, server)
		}
	}
	return &Checker{resolver}
}

// Check takes a domain in ASCII. It does not check an empty one.
func (c *Checker) Check(ctx context.Context, domain string) Answer {
	if c == nil || domain == "" {
		return NotChecked
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	domain += "." // or the system's search domains would be tried too
	records, err := c.resolver.LookupMX(ctx, domain)
	switch {
	case slices.ContainsFunc(records, func(r *net.MX) bool { return r.Host != "." }):
		return Found
	case len(records) > 0:
		return Null
	case err != nil && !isAbsent(err):
		return Failed
	}
	// One family at a time: asked together, a server's failure on one can hide behind the other's absence.
	for _, family := range []string{"ip4", "ip6"} {
		if _, err := c.resolver.LookupNetIP(ctx, family, domain); err == nil {
			return Implicit
		} else if !isAbsent(err) {
			return Failed
		}
	}
	return None
}

func isAbsent(err error) bool {
	dns, ok := errors.AsType[*net.DNSError](err)
	return ok && dns.IsNotFound
}
