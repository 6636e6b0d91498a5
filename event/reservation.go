package event

import (
	"cmp"
	"time"
)

// The statuses of a reservation.
const (
	StatusConfirmed = "CONFIRMED"
	StatusCanceled  = "CANCELED"
	StatusInquiry   = "INQUIRY"
)

// Reservation is the whole of a reservation at one moment.
// [ReservationSchema] documents each field.
type Reservation struct {
	ID                  string         `json:"id,omitempty"`
	AccountID           string         `json:"account_id,omitempty"`
	EventID             string         `json:"event_id,omitempty"`
	ConfirmationCode    string         `json:"confirmation_code"`
	Status              string         `json:"status"`
	Source              string         `json:"source"`
	ListingID           string         `json:"listing_id"`
	ListingTimezoneName string         `json:"listing_timezone_name,omitempty"`
	NumberOfGuests      int            `json:"number_of_guests"`
	Nights              int            `json:"nights,omitempty"`
	TotalPrice          float64        `json:"total_price"`
	Currency            string         `json:"currency,omitempty"`
	CheckInDate         Date           `json:"check_in_date"`
	CheckOutDate        Date           `json:"check_out_date"`
	CreatedAt           time.Time      `json:"created_at,omitzero"`
	UpdatedAt           time.Time      `json:"updated_at,omitzero"`
	Guest               Guest          `json:"guest,omitzero"`
	Identification      Identification `json:"identification,omitzero"`
	IDChecks            IDChecks       `json:"id_checks,omitzero"`
	Device              Device         `json:"device,omitzero"`
	Attributes          Attributes     `json:"attributes,omitempty"`
	Missing             Missing        `json:"missing_fields,omitempty"`
	FraudLabel          bool           `json:"fraud_label,omitempty"`
}

// Guest is the person who booked.
type Guest struct {
	FirstName string `json:"first_name,omitempty"`
	LastName  string `json:"last_name,omitempty"`
	FullName  string `json:"full_name,omitempty"`
	Phone     string `json:"phone,omitempty"`
	Email     string `json:"email,omitempty"`
	Location  string `json:"location,omitempty"`
}

// Identification is what the guest's identity document says.
type Identification struct {
	FirstName      string `json:"first_name,omitempty"`
	MiddleName     string `json:"middle_name,omitempty"`
	LastName       string `json:"last_name,omitempty"`
	DocumentNumber string `json:"document_number,omitempty"`
	DocumentType   string `json:"document_type,omitempty"`
	Nationality    string `json:"nationality,omitempty"`
	Sex            string `json:"sex,omitempty"`
	Address        string `json:"address,omitempty"`
	BirthDate      string `json:"birth_date,omitempty"`
	IssueDate      string `json:"issue_date,omitempty"`
	ExpiryDate     string `json:"expiry_date,omitempty"`
}

// IDChecks totals the identity checks that the sender has run so far.
type IDChecks struct {
	Passed       int `json:"passed,omitempty"`
	Failed       int `json:"failed,omitempty"`
	BlurredFront int `json:"blurred_front,omitempty"`
	BlurredBack  int `json:"blurred_back,omitempty"`
}

// Device is what the guest booked from.
type Device struct {
	IPAddress   string `json:"ip_address,omitempty"`
	UserAgent   string `json:"user_agent,omitempty"`
	Fingerprint string `json:"fingerprint,omitempty"`
	Engine      string `json:"engine,omitempty"`
}

// Subject implements [Event].
func (r *Reservation) Subject() Ref { return Ref{r.AccountID, r.ID} }

// Time implements [Event].
func (r *Reservation) Time() time.Time {
	if r.UpdatedAt.IsZero() {
		return r.CreatedAt
	}
	return r.UpdatedAt
}

// OnlyCancels reports whether a normalized event says nothing but that its
// reservation is canceled, as a deleted row's key does. The earlier events'
// details then stand.
func (r *Reservation) OnlyCancels() bool { return r.Missing.Has("check_in_date") }

// Normalize implements [Event].
func (r *Reservation) Normalize() error {
	r.ID = cmp.Or(r.ID, r.ConfirmationCode)
	r.AccountID = cmp.Or(r.AccountID, DefaultAccount)
	if sameWord(r.Status, "CANCELLED") {
		r.Status = StatusCanceled
	}

	if sameWord(r.Status, StatusCanceled) && r.CheckInDate == "" && r.Missing.Has("check_in_date") {
		return r.normalizeCancellation()
	}
	r.Missing = r.Missing.among(
		optionalField{"source", r.Source == ""}, optionalField{"listing_id", r.ListingID == ""},
		optionalField{"number_of_guests", r.NumberOfGuests == 0}, optionalField{"total_price", r.TotalPrice == 0},
	)

	var c checker
	c.required("confirmation_code", r.ConfirmationCode)
	c.required("status", r.Status)
	c.requiredUnless(r.Missing, "source", r.Source)
	c.requiredUnless(r.Missing, "listing_id", r.ListingID)
	c.id("confirmation_code", r.ConfirmationCode)
	c.id("id", r.ID)
	c.id("account_id", r.AccountID)
	c.id("event_id", r.EventID)
	c.oneOf("status", &r.Status, StatusConfirmed, StatusCanceled, StatusInquiry)
	c.zone("listing_timezone_name", r.ListingTimezoneName)
	c.count("number_of_guests", r.NumberOfGuests)
	c.count("nights", r.Nights)
	c.amount("total_price", r.TotalPrice)
	c.letters("currency", &r.Currency, 3)
	c.date("check_in_date", &r.CheckInDate)
	c.date("check_out_date", &r.CheckOutDate)
	if c.err == nil && r.CheckOutDate.Day().Before(r.CheckInDate.Day()) {
		c.fail("check_out_date", "must not be before check_in_date, got %s and %s", r.CheckOutDate, r.CheckInDate)
	}
	c.instant("created_at", &r.CreatedAt)
	c.instant("updated_at", &r.UpdatedAt)
	c.count("id_checks.passed", r.IDChecks.Passed)
	c.count("id_checks.failed", r.IDChecks.Failed)
	c.count("id_checks.blurred_front", r.IDChecks.BlurredFront)
	c.count("id_checks.blurred_back", r.IDChecks.BlurredBack)
	return c.err
}

// normalizeCancellation keeps only what names the reservation and orders its events.
func (r *Reservation) normalizeCancellation() error {
	*r = Reservation{
		ID: r.ID, AccountID: r.AccountID, EventID: r.EventID, ConfirmationCode: cmp.Or(r.ConfirmationCode, r.ID),
		Status: StatusCanceled, UpdatedAt: r.UpdatedAt, FraudLabel: r.FraudLabel,
		Missing: Missing{"source", "listing_id", "number_of_guests", "total_price", "check_in_date", "check_out_date"},
	}
	var c checker
	c.required("confirmation_code", r.ConfirmationCode)
	c.id("confirmation_code", r.ConfirmationCode)
	c.id("id", r.ID)
	c.id("account_id", r.AccountID)
	c.id("event_id", r.EventID)
	c.instant("updated_at", &r.UpdatedAt)
	return c.err
}

func (*Reservation) isEvent() {}
