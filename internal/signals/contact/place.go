package contact

import (
	"errors"
	"net/netip"
	"strings"

	"golang.org/x/text/language"
)

// Place is where a database puts an IP address. What it does not say is empty.
type Place struct {
	CountryCode, Country, Region, City, PostalCode, TimeZone string
	// The coordinates are nil together. They are an area's centre, and AccuracyKM its radius.
	Latitude, Longitude *float64
	AccuracyKM          int
	// Source is the database's type. It is empty if none knows the address.
	Source string
}

// Network is the autonomous system that announces an IP address.
type Network struct {
	ASN          uint32 `maxminddb:"autonomous_system_number"`
	Organization string `maxminddb:"autonomous_system_organization"`
}

type area struct {
	Code  string `maxminddb:"iso_code"`
	Names struct {
		English string `maxminddb:"en"`
	} `maxminddb:"names"`
}

// placeRecord leaves out registered_country, which is the provider's and not the user's.
type placeRecord struct {
	Country      area    `maxminddb:"country"`
	City         area    `maxminddb:"city"`
	Subdivisions *[]area `maxminddb:"subdivisions"` // a pointer, so that records compare
	Postal       struct {
		Code string `maxminddb:"code"`
	} `maxminddb:"postal"`
	Location struct {
		Latitude  *float64 `maxminddb:"latitude"`
		Longitude *float64 `maxminddb:"longitude"`
		Accuracy  int      `maxminddb:"accuracy_radius"`
		TimeZone  string   `maxminddb:"time_zone"`
	} `maxminddb:"location"`
}

// Place locates an address. An error means a damaged database.
func (l *Lists) Place(ip netip.Addr) (Place, error) {
	if l == nil || !IsPublic(ip) {
		return Place{}, nil
	}
	r, source, err := find[placeRecord](l.places, plain(ip))
	p := Place{
		CountryCode: r.Country.Code, Country: r.Country.Names.English, City: r.City.Names.English,
		PostalCode: r.Postal.Code, TimeZone: r.Location.TimeZone, AccuracyKM: r.Location.Accuracy, Source: source,
	}
	if r.Subdivisions != nil && len(*r.Subdivisions) > 0 {
		p.Region = (*r.Subdivisions)[0].Names.English
	}
	if r.Location.Latitude != nil && r.Location.Longitude != nil {
		p.Latitude, p.Longitude = r.Location.Latitude, r.Location.Longitude
	}
	return p, err
}

// Country returns the code of an address's country, or "". It decodes no more than that.
func (l *Lists) Country(ip netip.Addr) (string, error) {
	type countryRecord struct {
		Country struct {
			Code string `maxminddb:"iso_code"`
		} `maxminddb:"country"`
	}
	if l == nil || len(l.places) == 0 || !IsPublic(ip) {
		return "", nil
	}
	r, _, err := find[countryRecord](l.places, plain(ip))
	return r.Country.Code, err
}

// Network returns the zero value for an address that no ASN database knows.
func (l *Lists) Network(ip netip.Addr) (n Network, err error) {
	if l != nil && IsPublic(ip) {
		n, _, err = find[Network](l.networks, plain(ip))
	}
	return n, err
}

// ParseCountry takes an ISO 3166 code of two or three letters, in any case, and returns the one of two.
func ParseCountry(text string) (string, error) {
	region, err := language.ParseRegion(strings.TrimSpace(text))
	if region = region.Canonicalize(); err != nil || !region.IsCountry() {
		return "", errors.New("must be a country code such as US or PT")
	}
	return region.String(), nil
}

// CountriesDiffer reports whether both codes are known, and are not the same.
func CountriesDiffer(a, b string) bool {
	// People and some payment forms write the United Kingdom's GB as UK.
	iso := func(code string) string { return strings.Replace(code, "UK", "GB", 1) }
	return a != "" && b != "" && iso(a) != iso(b)
}
