package booking

import (
	"time"
)

// Evidence holds the values that raised one flag; the other fields are unset.
// Unlike a flag's description, it may hold personal data: an IP address.
type Evidence struct {
	AccountAgeDays     *float64     `json:"accountAgeDays,omitzero"`
	VerificationStatus Verification `json:"verificationStatus,omitzero"`
	CancellationRate   *float64     `json:"cancellationRate,omitzero"`
	PreviousBookings   *int         `json:"previousBookings,omitzero"`
	EmailDomain        string       `json:"emailDomain,omitzero"`
	PreviousDeclines   *int         `json:"previousDeclines,omitzero"`
	PaymentAttempts    *int         `json:"paymentAttempts,omitzero"`
	CardCountry        string       `json:"cardCountry,omitzero"`
	BillingCountry     string       `json:"billingCountry,omitzero"`
	Duration           *int         `json:"duration,omitzero"`
	Guests             *int         `json:"guests,omitzero"`
	TimeToCheckIn      *float64     `json:"timeToCheckIn,omitzero"`
	LastMinute         bool         `json:"lastMinute,omitzero"`
	Amount             *float64     `json:"amount,omitzero"`
	PricePerNight      *float64     `json:"pricePerNight,omitzero"`
	AveragePrice       *float64     `json:"averagePrice,omitzero"`
	IPAddress          string       `json:"ipAddress,omitzero"`
	FingerprintLength  *int         `json:"fingerprintLength,omitzero"`
	MarkedSuspicious   bool         `json:"markedSuspicious,omitzero"`
	PropertyCount      *int         `json:"propertyCount,omitzero"`
	Rating             *float64     `json:"rating,omitzero"`
	ResponseRate       *float64     `json:"responseRate,omitzero"`
}

func shown[T any](o Optional[T]) *T {
	if !o.Known {
		return nil
	}
	return new(o.Value)
}

// inDays rounds down, so that an age under a threshold never reads as equal to it.
func inDays(age Optional[time.Duration]) *float64 {
	return new(float64(max(age.Value, 0)/(day/100)) / 100)
}
