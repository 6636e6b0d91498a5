package screening

import (
	"math"
	"strconv"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/scoring/booking"
)

// The attributes by which a sender supplies what Latchkey cannot know.
const (
	// On a reservation.
	attrRegistrationDate = "registration_date"
	attrVerification     = "verification_status"
	attrPreviousBookings = "previous_bookings"
	attrCancellationRate = "cancellation_rate"
	attrDeviceSuspicious = "device_suspicious"
	attrAveragePrice     = "average_price"
	attrHostProperties   = "host_property_count"
	attrHostRating       = "host_rating"
	attrHostResponseRate = "host_response_rate"

	// On a payment.
	attrInstallments = "installments"
	attrMCC          = "mcc"
	attrCardPresent  = "card_present"
	attrKmFromHome   = "km_from_home"
	attrKmFromLast   = "km_from_last"
)

// verifications are stored by their index.
var verifications = [...]booking.Verification{booking.Verified, booking.Pending, booking.Unverified}

// keep turns the attributes that the models read into numbers to store. An
// attribute is the sender's own, so one that does not fit is left out, and
// refuses nothing.
func keep(attributes event.Attributes) (kept map[string]float64) {
	for name, attribute := range attributes {
		var x float64
		var ok bool
		switch text, _ := attribute.Value().(string); name {
		case attrRegistrationDate:
			t, err := event.ParseTime(text, time.UTC)
			x, ok = float64(t.Unix()), err == nil
		case attrVerification:
			for i, v := range verifications {
				if strings.EqualFold(text, string(v)) {
					x, ok = float64(i), true
				}
			}
		case attrPreviousBookings, attrCancellationRate, attrDeviceSuspicious, attrAveragePrice,
			attrHostProperties, attrHostRating, attrHostResponseRate:
			x, ok = number(attribute)
		}
		if ok {
			if kept == nil {
				kept = map[string]float64{}
			}
			kept[name] = x
		}
	}
	return kept
}

// number reads a number that is not negative, or a boolean as 0 or 1, also from text.
func number(attribute event.Attribute) (x float64, ok bool) {
	switch v := attribute.Value().(type) {
	case float64:
		x, ok = v, true
	case bool:
		x, ok = flag(v), true
	case string:
		if on, err := strconv.ParseBool(v); err == nil {
			return flag(on), true
		}
		parsed, err := strconv.ParseFloat(v, 64)
		x, ok = parsed, err == nil
	}
	if !ok || !(x >= 0 && x <= math.MaxInt32) {
		return 0, false
	}
	return x, true
}
