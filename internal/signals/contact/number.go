package contact

import (
	"errors"
	"slices"

	"github.com/nyaruka/phonenumbers"
)

// Number is a valid phone number.
type Number struct {
	Phone
	E164, National, International string

	parsed *phonenumbers.PhoneNumber
}

// ParseNumber takes a number in E.164. Its error says why [PhoneOf] finds it invalid.
func ParseNumber(e164 string) (Number, error) {
	parsed, err := phonenumbers.Parse(e164, "")
	if phone := PhoneOf(e164); err == nil && phone.Line != Invalid {
		return Number{phone, e164, phonenumbers.Format(parsed, phonenumbers.NATIONAL), phonenumbers.Format(parsed, phonenumbers.INTERNATIONAL), parsed}, nil
	} else if err != nil {
		return Number{}, errors.New("is no phone number; write it with + and its country's calling code")
	}
	switch phonenumbers.IsPossibleNumberWithReason(parsed) {
	case phonenumbers.IS_POSSIBLE:
		return Number{}, errors.New("is in no range that its country has assigned")
	case phonenumbers.TOO_SHORT, phonenumbers.IS_POSSIBLE_LOCAL_ONLY:
		return Number{}, errors.New("is too short for its country")
	case phonenumbers.TOO_LONG:
		return Number{}, errors.New("is too long for its country")
	}
	return Number{}, errors.New("has a length that its country does not use")
}

// Allocation is to whom and where a number's range was first given. The number
// may have moved since. What the plans do not say is empty.
type Allocation struct {
	Carrier, Region string
	TimeZones       []string
}

// Allocation unpacks the library's tables at its first call, which nothing else needs.
func (n Number) Allocation() (a Allocation, err error) {
	if a.Carrier, err = phonenumbers.GetCarrierForNumber(n.parsed, "en"); err != nil || n.Country == "" {
		return a, err
	}
	if a.Region, err = phonenumbers.GetGeocodingForNumber(n.parsed, "en"); err != nil {
		return a, err
	}
	zones, err := phonenumbers.GetTimezonesForNumber(n.parsed)
	if !slices.Contains(zones, phonenumbers.UNKNOWN_TIMEZONE) {
		a.TimeZones = slices.Clone(zones)
	}
	return a, err
}
