package booking

// Data is a booking as a client describes it. A nil number and an empty string
// are missing values. Only the fields marked as required must be there.
//
// A date is an ISO 8601 date, or a date and time, in UTC unless it has an offset.
type Data struct {
	ID       string   `json:"id,omitzero"`
	Guest    Guest    `json:"guest,omitzero"`
	Host     Host     `json:"host,omitzero"`
	Booking  Details  `json:"booking,omitzero"`
	Property Property `json:"property,omitzero"`
	Payment  Payment  `json:"payment,omitzero"`
}

// Guest is the person who books.
type Guest struct {
	Name               string       `json:"name,omitzero"`
	Email              string       `json:"email,omitzero"` // Required.
	Phone              string       `json:"phone,omitzero"`
	RegistrationDate   string       `json:"registrationDate,omitzero"` // Required.
	PreviousBookings   *float64     `json:"previousBookings,omitzero"`
	CancellationRate   *float64     `json:"cancellationRate,omitzero"`
	VerificationStatus Verification `json:"verificationStatus,omitzero"`
	PaymentMethods     *float64     `json:"paymentMethods,omitzero"`
	IPAddress          string       `json:"ipAddress,omitzero"`
	// DeviceFingerprint is marked as suspicious by containing that word.
	DeviceFingerprint string `json:"deviceFingerprint,omitzero"`
}

// Host is the person who lets the property.
type Host struct {
	Name          string   `json:"name,omitzero"`
	Email         string   `json:"email,omitzero"`
	PropertyCount *float64 `json:"propertyCount,omitzero"`
	Rating        *float64 `json:"rating,omitzero"`
	ResponseRate  *float64 `json:"responseRate,omitzero"`
}

// Details are the stay and its price.
type Details struct {
	CheckIn       string   `json:"checkIn,omitzero"`  // Required.
	CheckOut      string   `json:"checkOut,omitzero"` // Required.
	BookingDate   string   `json:"bookingDate,omitzero"`
	Amount        *float64 `json:"amount,omitzero"` // Required.
	Currency      string   `json:"currency,omitzero"`
	PaymentMethod string   `json:"paymentMethod,omitzero"`
	Guests        *float64 `json:"guests,omitzero"`
	Duration      *float64 `json:"duration,omitzero"` // In nights.
	PricePerNight *float64 `json:"pricePerNight,omitzero"`
	LastMinute    *bool    `json:"lastMinute,omitzero"`
	TimeToCheckIn *float64 `json:"timeToCheckIn,omitzero"` // In hours.
}

// Property is the place that is booked.
type Property struct {
	ID           string   `json:"id,omitzero"`
	AveragePrice *float64 `json:"averagePrice,omitzero"`
	Location     string   `json:"location,omitzero"`
	Rating       *float64 `json:"rating,omitzero"`
	ReviewCount  *float64 `json:"reviewCount,omitzero"`
}

// Payment is the card and how it has fared.
type Payment struct {
	CardType         string   `json:"cardType,omitzero"`
	CardCountry      string   `json:"cardCountry,omitzero"`
	BillingCountry   string   `json:"billingCountry,omitzero"`
	PaymentAttempts  *float64 `json:"paymentAttempts,omitzero"` // Required.
	PreviousDeclines *float64 `json:"previousDeclines,omitzero"`
}
