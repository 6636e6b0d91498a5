// Package listing stores each account's rental properties. Screening takes a
// listing's time zone and check-in time from here, and the guest portal its name
// and house rules.
package listing

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
)

// MaxHouseRules is in characters.
const MaxHouseRules = 10_000

// Listing is as the API shows it.
type Listing struct {
	Details
	UserID    string    `json:"user_id"`
	CreatedAt time.Time `json:"created_at"`
	UpdatedAt time.Time `json:"updated_at"`
}

// Details are what a request may say of a listing.
type Details struct {
	ID string `json:"id"`
	// MyID is its id in the account's own system.
	MyID         string   `json:"my_id"`
	Status       string   `json:"status"`
	Name         string   `json:"name"`
	Nickname     string   `json:"nickname"`
	PropertyType string   `json:"property_type"`
	Accommodates *float64 `json:"accommodates"`
	Bedrooms     *float64 `json:"bedrooms,omitempty"`
	Bathrooms    *float64 `json:"bathrooms,omitempty"`
	Beds         *float64 `json:"beds,omitempty"`
	// The two times are hours of the local day, such as 15 or 15.5.
	CheckInTime  *float64 `json:"check_in_time,omitempty"`
	CheckOutTime *float64 `json:"check_out_time,omitempty"`
	Location     Location `json:"location"`
	// HouseRules take the place of the account's in the guest portal.
	HouseRules string `json:"house_rules,omitempty"`
}

// Location is where a listing is.
type Location struct {
	Street       string `json:"street,omitempty"`
	City         string `json:"city,omitempty"`
	State        string `json:"state,omitempty"`
	Country      string `json:"country,omitempty"`
	TimeZoneName string `json:"time_zone_name,omitempty"`
	Building     string `json:"building,omitempty"`
}

// PropertyTypes lists the values of property_type.
func PropertyTypes() []string {
	return []string{"Apartment", "Cottage", "Condominium", "House", "Hotel", "Boat", "Camper/RV", "Other"}
}

// clone returns details that can be decoded into without changing d.
func (d Details) clone() Details {
	for _, number := range []**float64{&d.Accommodates, &d.Bedrooms, &d.Bathrooms, &d.Beds, &d.CheckInTime, &d.CheckOutTime} {
		if *number != nil {
			*number = new(**number)
		}
	}
	return d
}

// normalize spells ids as events do, and returns the first fault.
func (d *Details) normalize() error {
	var check inputerror.Check
	text := func(field string, value *string, required bool) {
		*value = strings.ReplaceAll(norm.NFC.String(strings.TrimSpace(*value)), "\u00a0", " ")
		check.That(*value != "" || !required, field, "is required")
		check.That(len(*value) <= 512, field, "must be at most 512 bytes, got %d", len(*value))
	}
	word := func(field string, value *string, words ...string) {
		text(field, value, true)
		i := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, *value) })
		if check.That(i >= 0, field, "must be one of %s, got %.40q", strings.Join(words, ", "), *value); i >= 0 {
			*value = words[i]
		}
	}
	number := func(field string, value *float64, most float64) {
		x := *cmp.Or(value, new(float64))
		check.That(x >= 0 && x <= most, field, "must be from 0 to %v, got %v", most, x)
	}

	text("id", &d.ID, false)
	text("my_id", &d.MyID, false)
	word("status", &d.Status, "ACTIVE", "INACTIVE")
	text("name", &d.Name, true)
	text("nickname", &d.Nickname, true)
	word("property_type", &d.PropertyType, PropertyTypes()...)
	check.That(d.Accommodates != nil, "accommodates", "is required")
	number("accommodates", d.Accommodates, 100_000)
	number("bedrooms", d.Bedrooms, 100_000)
	number("bathrooms", d.Bathrooms, 100_000)
	number("beds", d.Beds, 100_000)
	number("check_in_time", d.CheckInTime, 24)
	number("check_out_time", d.CheckOutTime, 24)
	d.HouseRules = strings.TrimSpace(d.HouseRules)
	check.Text("house_rules", d.HouseRules, MaxHouseRules)
	l := &d.Location
	text("location.street", &l.Street, false)
	text("location.city", &l.City, false)
	text("location.state", &l.State, false)
	text("location.country", &l.Country, false)
	text("location.building", &l.Building, false)
	text("location.time_zone_name", &l.TimeZoneName, false)
	// Zone falls back on UTC, whose name is then not the one that was asked for.
	check.That(l.TimeZoneName == "" || event.Zone(l.TimeZoneName).String() == l.TimeZoneName, "location.time_zone_name",
		"must be an IANA time zone, with its capitals, like Europe/Lisbon, got %.40q", l.TimeZoneName)
	return check.Err
}
