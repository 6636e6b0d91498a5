package cli

import (
	"errors"
	"fmt"
	"net/netip"

	"latchkey/internal/signals/mx"
)

type mxFlags struct {
	CheckMX   bool   `name:"check-mx" help:"Ask DNS whether an address's domain takes mail, in /validate/email and /fraud/analyze."`
	DNSServer string `name:"dns-server" placeholder:"IP[:PORT]" help:"The resolver for --check-mx. Default: the system's."`
}

// checker returns nil if the check is off.
func (f mxFlags) checker() (*mx.Checker, error) {
	switch ip, err := netip.ParseAddr(f.DNSServer); {
	case !f.CheckMX && f.DNSServer != "":
		return nil, errors.New("--dns-server needs --check-mx")
	case !f.CheckMX:
		return nil, nil
	case err == nil:
		return mx.New(netip.AddrPortFrom(ip, 53).String()), nil
	}
	if _, err := netip.ParseAddrPort(f.DNSServer); err != nil && f.DNSServer != "" {
		return nil, fmt.Errorf("--dns-server must be an IP address, with or without a port, got %.60q", f.DNSServer)
	}
	return mx.New(f.DNSServer), nil
}
