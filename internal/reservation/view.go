package reservation

import (
	"cmp"
	"math"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"latchkey/event"
	"latchkey/internal/account/listing"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/secret"
	"latchkey/internal/screening/config"
	"latchkey/velocity"
)

// Presenter turns records into what the API and the webhooks show.
type Presenter struct {
	Config   func() *config.Config
	Listings *listing.Catalog
	// Tokens signs guests' tokens.
	Tokens secret.Key
	// Portal, which may be nil, gives a link that starts with Origin.
	Portal func(record *velocity.Record, origin string) PortalView
	Origin string
	Now    func() time.Time
}

// Stay is the part of a reservation that its guest may see.
type Stay struct {
	ID                  string     `json:"id"`
	ConfirmationCode    string     `json:"confirmation_code"`
	Status              string     `json:"status"`
	ListingNickname     string     `json:"listing_nickname"`
	ListingTimezoneName string     `json:"listing_timezone_name"`
	NumberOfGuests      int        `json:"number_of_guests"`
	Nights              int        `json:"nights"`
	CheckInDate         event.Date `json:"check_in_date"`
	CheckOutDate        event.Date `json:"check_out_date"`
}

// View is a reservation as its account sees it.
type View struct {
	Stay
	UserID           string               `json:"user_id"`
	Source           string               `json:"source"`
	ListingID        string               `json:"listing_id"`
	TotalPrice       float64              `json:"total_price"`
	AverageDailyRate float64              `json:"average_daily_rate"`
	Currency         string               `json:"currency"`
	GuestPortalURL   *string              `json:"guest_portal_url"`
	GuestToken       string               `json:"guest_token"`
	Guest            event.Guest          `json:"guest"`
	Identification   event.Identification `json:"identification"`
	IDChecks         event.IDChecks       `json:"id_checks,omitzero"`
	Device           event.Device         `json:"device,omitzero"`
	Attributes       event.Attributes     `json:"attributes,omitempty"`
	Missing          event.Missing        `json:"missing_fields,omitempty"`
	CreatedAt        time.Time            `json:"created_at"`
	UpdatedAt        time.Time            `json:"updated_at"`
	Screening        Status               `json:"screening"`
}

// View needs a record that has a reservation.
func (p *Presenter) View(record *velocity.Record) View {
	r := record.Reservation
	nights := nightsOf(r)
	v := View{
		Stay: Stay{
			ID: r.ID, ConfirmationCode: r.ConfirmationCode, Status: r.Status, ListingNickname: p.Listings.Named(r.AccountID, r.ListingID).Nickname,
			ListingTimezoneName: p.zoneOf(r),
			NumberOfGuests:      r.NumberOfGuests, Nights: nights, CheckInDate: r.CheckInDate, CheckOutDate: r.CheckOutDate,
		},
		UserID: r.AccountID, Source: r.Source, ListingID: r.ListingID,
		TotalPrice: r.TotalPrice, AverageDailyRate: math.Round(r.TotalPrice/float64(max(nights, 1))*100) / 100,
		Currency: cmp.Or(r.Currency, p.Config().Rates.Base), GuestToken: p.token(r), GuestPortalURL: p.portal(record).URL,
		Guest: r.Guest, Identification: r.Identification, IDChecks: r.IDChecks, Device: r.Device, Attributes: r.Attributes,
		Missing: r.Missing, CreatedAt: r.CreatedAt, UpdatedAt: r.UpdatedAt, Screening: StatusOf(record),
	}
	v.Guest.FullName = cmp.Or(v.Guest.FullName, joinedName(v.Guest))
	return v
}

func nightsOf(r *event.Reservation) int {
	return int((r.CheckOutDate.Day().Unix() - r.CheckInDate.Day().Unix()) / (24 * 60 * 60))
}

func (p *Presenter) zoneOf(r *event.Reservation) string {
	return cmp.Or(r.ListingTimezoneName, p.Listings.Named(r.AccountID, r.ListingID).Location.TimeZoneName, "UTC")
}

func joinedName(g event.Guest) string { return strings.TrimSpace(g.FirstName + " " + g.LastName) }

// Unfill takes out of an edit what the view of the reservation had filled in.
// A client that sends back what it read would else pin those values, and they
// would not follow the listing, the dates or the name.
func (p *Presenter) Unfill(current, edited *event.Reservation) {
	if edited.ListingTimezoneName == p.zoneOf(current) {
		edited.ListingTimezoneName = current.ListingTimezoneName
	}
	if current.Currency == "" && edited.Currency == p.Config().Rates.Base {
		edited.Currency = ""
	}
	edited.Missing = current.Missing // The view shows each as zero. Normalize drops those that the edit has filled.
	if edited.Nights == nightsOf(current) {
		edited.Nights = current.Nights
	}
	if was := joinedName(current.Guest); edited.Guest.FullName == was && cmp.Or(current.Guest.FullName, was) == was {
		if edited.Guest.FullName = current.Guest.FullName; joinedName(edited.Guest) != was {
			edited.Guest.FullName = ""
		}
	}
}

// tokenLifetime runs from the later of check-out and the reservation's last change.
const tokenLifetime = 30 * 24 * time.Hour

func (p *Presenter) token(r *event.Reservation) string {
	from := time.Unix(max(r.CheckOutDate.Day().Unix(), r.UpdatedAt.Unix()), 0)
	return p.Tokens.Sign(jwt.RegisteredClaims{Issuer: r.AccountID, Subject: r.ID, ExpiresAt: jwt.NewNumericDate(from.Add(tokenLifetime))})
}

// CheckToken refuses any token but one that a view gave for this reservation.
func (p *Presenter) CheckToken(token string, ref event.Ref) error {
	if token == "" {
		return inputerror.Forbidden.New("an SDK key needs the reservation's guest_token, in the x-guest-token header")
	}
	var claims jwt.RegisteredClaims
	if err := p.Tokens.Verify(token, &claims, p.Now); err != nil {
		return inputerror.Forbidden.New("the guest token %v", err)
	} else if claims.Issuer != ref.Account || claims.Subject != ref.Reservation {
		return inputerror.Forbidden.New("the guest token is for another reservation")
	}
	return nil
}
