package webhook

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

var errPrivate = errors.New("the address is private, loopback, link-local or reserved; start Latchkey with --allow-private-webhooks to deliver to it")

// guard knows the addresses that IANA sets aside from the public internet.
type guard struct{ *ssrf.Guardian }

func newGuard() guard { return guard{ssrf.New()} }

// public judges an IPv4 address in IPv6 form as the IPv4 address. To refuse
// all of NAT64, as the library does, would cut off IPv6-only networks.
func (g guard) public(addr netip.Addr) bool {
	if ssrf.IPv6NAT64Prefix.Contains(addr) {
		bytes := addr.As16()
		addr = netip.AddrFrom4([4]byte(bytes[12:]))
	}
	return addr.IsValid() && g.SafeAddr(addr.Unmap()) == nil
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
		return errPrivate
	}
	c.passed.Store(true)
	return nil
}

// explain returns errPrivate, which is final, only if no address passed. The
// dialer reports its first error, whatever became of a name's other addresses.
func (c *checkpoint) explain(err error) error {
	switch {
	case err != nil && c.refused.Load() && !c.passed.Load():
		return errPrivate
	case errors.Is(err, errPrivate):
		return syscall.EHOSTUNREACH
	}
	return err
}

func guardedDial(permits func(netip.AddrPort) bool, timeout time.Duration) func(context.Context, string, string) (net.Conn, error) {
	return func(ctx context.Context, network, address string) (net.Conn, error) {
		c := &checkpoint{permits: permits}
		conn, err := (&net.Dialer{Timeout: timeout, Control: c.control}).DialContext(ctx, network, address)
		return conn, c.explain(err)
	}
}
