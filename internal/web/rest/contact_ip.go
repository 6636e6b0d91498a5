package rest

import (
	"cmp"
	"net/netip"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/lookup/analysis"
	"latchkey/internal/signals/contact"
)

type placeReply struct {
	CountryCode  *string  `json:"country_code"`
	CountryName  *string  `json:"country_name"`
	Region       *string  `json:"region"`
	City         *string  `json:"city"`
	PostalCode   *string  `json:"postal_code"`
	TimeZoneName *string  `json:"time_zone_name"`
	Latitude     *float64 `json:"latitude"`
	Longitude    *float64 `json:"longitude"`
	AccuracyKM   *int     `json:"accuracy_radius_km"`
	Source       *string  `json:"source"`
	ASN          *uint32  `json:"asn"`
	Organization *string  `json:"organization"`
}

func (r *request) ip() (netip.Addr, error) {
	ip, err := analysis.ParseIP(Param(r, "ip"))
	r.check.That(err == nil, "ip", "%v", err)
	return ip, r.check.Err
}

// LocateIP answers GET /lookup/ip/:ip.
func LocateIP(r *request) error {
	ip, err := r.ip()
	if err != nil {
		return err
	}
	lists := r.opts.Config().Lists
	if !lists.Coverage().Places {
		return inputerror.NotSetUp.New("locating an IP address needs a City or Country database under lists.ip_databases in the config")
	}
	p, placeErr := lists.Place(ip)
	n, networkErr := lists.Network(ip)
	switch {
	case placeErr != nil || networkErr != nil:
		return cmp.Or(placeErr, networkErr)
	case p.Source != "" || n != contact.Network{}:
		return reply(r, placeReply{
			known(p.CountryCode), known(p.Country), known(p.Region), known(p.City), known(p.PostalCode), known(p.TimeZone),
			p.Latitude, p.Longitude, known(p.AccuracyKM), known(p.Source), known(n.ASN), known(n.Organization),
		}, nil)
	case !contact.IsPublic(ip):
		return inputerror.NotFound.New("a private or reserved address has no location")
	}
	return inputerror.NotFound.New("no database knows this address")
}

type threatReply struct {
	Type     contact.ThreatKind `json:"type"`
	Source   string             `json:"source"`
	HighRisk bool               `json:"high_risk"`
}

// ListThreats answers GET /lookup/ip/:ip/threats.
func ListThreats(r *request) error {
	ip, err := r.ip()
	if err != nil {
		return err
	}
	lists := r.opts.Config().Lists
	if covered := lists.Coverage(); !covered.ThreatLists && !covered.TorExits {
		return inputerror.NotSetUp.New("IP threats need entries in lists.ip_threats or lists.tor_exits, or an Anonymous-IP database under lists.ip_databases, in the config")
	}
	threats, err := lists.Threats(ip)
	all := []threatReply{}
	for _, t := range threats {
		all = append(all, threatReply{t.Kind, t.Source, contact.Threats{t}.HighRisk()})
	}
	return reply(r, all, err)
}
