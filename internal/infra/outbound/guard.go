// Package outbound holds the code that all calls to outside servers share: a
// guard against connecting to private addresses, and error messages that reveal
// no URL or secret.
package outbound

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"sync/atomic"
	"syscall"
	"time"

	"code.dny.dev/ssrf"
)

// ErrPrivate is the error for an address that the guard blocks.
var ErrPrivate = errors.New("the address is private, loopback, link-local or reserved")

// Public says whether IANA leaves an address to the public internet. It
// judges an IPv4 address in IPv6 form as the IPv4 address. To refuse all of
// NAT64, as the library does, would cut off IPv6-only networks.
func Public(addr netip.Addr) bool {
	if ssrf.IPv6NAT64Prefix.Contains(addr) {
		bytes := addr.As16()
		addr = netip.AddrFrom4([4]byte(bytes[12:]))
	}
	return addr.IsValid() && ssrf.New().SafeAddr(addr.Unmap()) == nil
}

// checkpoint sees each address that one dial tries, after the name has been
// resolved and before any packet is sent. So neither a redirect nor a name
// that changes its answer gets round it.
type checkpoint struct {
	permits         func(netip.AddrPort) bool
	passed, refused atomic.Bool
}

func (c *checkpoint) control(_, address string, _ syscall.RawConn) error {
	if to, err := netip.ParseAddrPort(address); err != nil || !c.permits(to) {
		c.refused.Store(true)
		return ErrPrivate
	}
	c.passed.Store(true)
	return nil
}

// explain returns ErrPrivate, which is final, only if no address passed. The
// dialer reports its first error, whatever became of a name's other addresses.
func (c *checkpoint) explain(err error) error {
	switch {
	case err != nil && c.refused.Load() && !c.passed.Load():
		return ErrPrivate
	case errors.Is(err, ErrPrivate):
		return syscall.EHOSTUNREACH
	}
	return err
}

// Dial returns a dialer that connects only where it is permitted to.
func Dial(permits func(netip.AddrPort) bool, timeout time.Duration) func(context.Context, string, string) (net.Conn, error) {
	return func(ctx context.Context, network, address string) (net.Conn, error) {
		c := &checkpoint{permits: permits}
		conn, err := (&net.Dialer{Timeout: timeout, Control: c.control}).DialContext(ctx, network, address)
		return conn, c.explain(err)
	}
}
