package contact

import (
	"net/netip"
	"slices"

	"latchkey/internal/infra/outbound"
)

// ThreatKind is what a source says of an IP address.
type ThreatKind string

// The kinds of threat.
const (
	Listed           ThreatKind = "listed"
	Tor              ThreatKind = "tor"
	PublicProxy      ThreatKind = "public_proxy"
	ResidentialProxy ThreatKind = "residential_proxy"
	VPN              ThreatKind = "vpn"
	Hosting          ThreatKind = "hosting"
)

// Threat is one report on an IP address. Its source is a list's name or a database's type.
type Threat struct {
	Kind   ThreatKind
	Source string
}

// Threats are all the reports on one address.
type Threats []Threat

// Has reports whether any is of one of the kinds.
func (t Threats) Has(kinds ...ThreatKind) bool {
	return slices.ContainsFunc(t, func(threat Threat) bool { return slices.Contains(kinds, threat.Kind) })
}

// HighRisk leaves out VPNs, hosting and homes that also relay for others, as honest guests come from those daily.
func (t Threats) HighRisk() bool { return t.Has(Listed, Tor, PublicProxy) }

// Anonymous reports whether the address hides another.
func (t Threats) Anonymous() bool { return t.Has(Tor, PublicProxy, ResidentialProxy, VPN) }

// anonymity is a record of an Anonymous-IP database.
type anonymity struct {
	Tor              bool `maxminddb:"is_tor_exit_node"`
	PublicProxy      bool `maxminddb:"is_public_proxy"`
	ResidentialProxy bool `maxminddb:"is_residential_proxy"`
	VPN              bool `maxminddb:"is_anonymous_vpn"`
	Hosting          bool `maxminddb:"is_hosting_provider"`
}

// Threats returns what the lists and the databases have against an address.
// With an error, which means a damaged database, it still returns the lists' hits.
func (l *Lists) Threats(ip netip.Addr) (threats Threats, err error) {
	if ip = plain(ip); l == nil || len(l.threats)+len(l.anonymizers) == 0 || !IsPublic(ip) {
		return nil, nil
	}
	for _, list := range l.threats {
		if list.addresses.Contains(ip) {
			threats = append(threats, Threat{list.kind, list.name})
		}
	}
	a, source, err := find[anonymity](l.anonymizers, ip)
	add := func(holds bool, kind ThreatKind) {
		if holds {
			threats = append(threats, Threat{kind, source})
		}
	}
	add(a.Tor, Tor)
	add(a.PublicProxy, PublicProxy)
	add(a.ResidentialProxy, ResidentialProxy)
	add(a.VPN, VPN)
	add(a.Hosting, Hosting)
	return threats, err
}

// IsThreat is what the booking rules ask. A damaged database leaves the lists' hits.
func (l *Lists) IsThreat(ip netip.Addr) bool {
	threats, _ := l.Threats(ip)
	return threats.HighRisk()
}

// Coverage says what there is a source for. Without one, finding nothing says nothing.
type Coverage struct{ ThreatLists, TorExits, Anonymizers, Places bool }

// Coverage says what has been read.
func (l *Lists) Coverage() (c Coverage) {
	if l == nil {
		return c
	}
	c.Anonymizers, c.TorExits, c.Places = len(l.anonymizers) > 0, len(l.anonymizers) > 0, len(l.places) > 0
	for _, list := range l.threats {
		c.ThreatLists, c.TorExits = c.ThreatLists || list.kind == Listed, c.TorExits || list.kind == Tor
	}
	return c
}

// IsPublic reports whether an address can be a guest's on the internet. Firewall
// lists include the private and reserved ones, and a proxy in front of a booking
// site would otherwise make a threat of everyone.
func IsPublic(ip netip.Addr) bool { return outbound.Public(plain(ip)) }

func plain(ip netip.Addr) netip.Addr { return ip.Unmap().WithZone("") }
