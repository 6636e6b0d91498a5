package nominatim

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"latchkey/internal/lookup/provider"
)

// Place is an address as the map has it. What it lacks is empty.
type Place struct {
	Address     string `json:"address"`
	Street      string `json:"street"`
	City        string `json:"city"`
	State       string `json:"state"`
	StateName   string `json:"state_name"`
	Country     string `json:"country"`
	CountryCode string `json:"country_code"`
	CountryName string `json:"country_name"`
	Zipcode     string `json:"zipcode"`
	Timezone    string `json:"timezone"`
	Geo         Point  `json:"geo"`
	// Precision is house, street or area. For a number that it does not know,
	// the server answers with the street, which verifies nothing.
	Precision string          `json:"precision"`
	Source    provider.Source `json:"source"`
}

// Point is in degrees.
type Point struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

type result struct {
	Lat, Lon    string
	DisplayName string `json:"display_name"`
	Address     struct {
		HouseNumber                               string `json:"house_number"`
		Road                                      string
		City, Town, Village, Hamlet, Municipality string
		State, Province, Region                   string
		StateCode                                 string `json:"ISO3166-2-lvl4"`
		Postcode, Country                         string
		CountryCode                               string `json:"country_code"`
	}
}

// read returns nil if nothing matched.
func read(reply provider.Reply) (*Place, error) {
	var results []result
	if err := reply.Decode(&results); err != nil {
		return nil, err
	} else if results == nil {
		return nil, provider.ErrUndocumented
	} else if len(results) == 0 {
		return nil, nil
	}
	r := results[0]
	a, country := r.Address, strings.ToUpper(r.Address.CountryCode)
	p := &Place{
		Address: r.DisplayName, Street: streetLine(a.HouseNumber, a.Road, country), City: cmp.Or(a.City, a.Town, a.Village, a.Municipality, a.Hamlet),
		StateName: cmp.Or(a.State, a.Province, a.Region), Country: country, CountryCode: country, CountryName: a.Country, Zipcode: a.Postcode,
		Geo: Point{degrees(r.Lat), degrees(r.Lon)}, Precision: "area",
		Source: provider.Source{Name: "© OpenStreetMap contributors", URL: "https://www.openstreetmap.org/copyright", License: "ODbL 1.0"},
	}
	if onEarth := math.Abs(p.Geo.Latitude) <= 90 && math.Abs(p.Geo.Longitude) <= 180; !onEarth {
		return nil, provider.ErrUndocumented
	}
	p.State = p.StateName
	// These countries' addresses have a state's code in place of its name.
	if code, ok := strings.CutPrefix(a.StateCode, country+"-"); ok && slices.Contains([]string{"US", "CA", "AU", "BR"}, country) {
		p.State = code
	}
	if a.HouseNumber != "" {
		p.Precision = "house"
	} else if a.Road != "" {
		p.Precision = "street"
	}
	return p, nil
}

func degrees(text string) float64 {
	n, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return n
}

// streetLine puts the number first in the larger countries that do so.
func streetLine(number, road, country string) string {
	if slices.Contains(strings.Fields("US CA GB IE AU NZ FR ZA IN SG MY PH TH VN"), country) {
		return strings.TrimSpace(number + " " + road)
	}
	return strings.TrimSpace(road + " " + number)
}
