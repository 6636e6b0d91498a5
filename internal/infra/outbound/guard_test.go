package outbound

import (
	"errors"
	"net/netip"
	"testing"
)

func onlyPublic(to netip.AddrPort) bool { return Public(to.Addr()) }

// The control function only judges text: nothing here opens a socket.
func TestOnlyPublicAddressesPassTheCheckpoint(t *testing.T) {
	refused := []string{
		"127.0.0.1", "127.255.255.254", "0.0.0.0", "0.1.2.3", "10.0.0.1", "172.16.0.1", "172.31.255.255", "192.168.1.1",
		"169.254.0.1", "100.64.0.1", "100.127.255.255", "192.0.0.8", "198.18.0.1", "224.0.0.1", "255.255.255.255",
		"[::]", "[::1]", "[fe80::1]", "[fe80::1%eth0]", "[fc00::1]", "[fd00::1]", "[ff02::1]", "[::127.0.0.1]",
		"[::ffff:127.0.0.1]", "[::ffff:10.0.0.1]", "[64:ff9b::7f00:1]", "[64:ff9b::a00:1]", "[64:ff9b:1::1]", "[2002:7f00:1::]", "[2001::1]",
	}
	public := []string{"11.0.0.1", "172.32.0.1", "100.128.0.1", "[2a00::1]", "[::ffff:11.0.0.1]", "[64:ff9b::b00:1]"}
	for i, host := range append(refused, public...) {
		private := i < len(refused)
		guarded := checkpoint{permits: onlyPublic}
		if err := guarded.control("tcp", host+":8443", nil); errors.Is(err, ErrPrivate) != private {
			t.Errorf("%s: got %v", host, err)
		}
	}
}

func TestNameWithAPublicAddressTooIsNotRefusedForGood(t *testing.T) {
	c := checkpoint{permits: onlyPublic}
	first := c.control("tcp6", "[fd00::1]:443", nil)
	if err := c.control("tcp4", "11.0.0.1:443", nil); err != nil {
		t.Fatal(err)
	}
	if err := c.explain(first); err == nil || errors.Is(err, ErrPrivate) {
		t.Errorf("got %v", err)
	}
}
