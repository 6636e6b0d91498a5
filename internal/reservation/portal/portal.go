// Package portal asks a guest for their details before they arrive. It stores
// nothing about a reservation itself: each answer, invitation and waiver is an
// [event.GuestStep] on Kafka, and a guest's progress is computed from those
// steps.
//
// Screening leaves a booking pending if its source has any screen. Questions that
// need more reads, such as whether the guest has stayed before, are answered
// afterwards by [Portal.Tend], which writes one more step.
package portal

import (
	"cmp"
	"log/slog"
	"sync"
	"time"

	"latchkey/event"
	"latchkey/internal/account"
	"latchkey/internal/account/listing"
	"latchkey/internal/infra/mailer"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/idcheck"
	"latchkey/internal/screening"
	"latchkey/velocity"
)

// Options configure a [Portal].
type Options struct {
	Settings     *Settings
	Reservations *reservation.Service
	Accounts     *account.Directory
	Listings     *listing.Catalog
	Deliveries   *webhook.Log
	IDChecks     *idcheck.Checker
	// Mailer is nil without a mail server.
	Mailer *mailer.Mailer
	// HasMessageHook reports whether an account delivers its guests' messages itself.
	HasMessageHook func(account string) bool
	// Links signs the links, and nothing else.
	Links secret.Key
	// PublicURL starts the links in invitations. Without it, ListenURL does.
	PublicURL, ListenURL string
	Now                  func() time.Time
	Logger               *slog.Logger
}

// Portal is safe for concurrent use.
type Portal struct {
	// Settings are those of its options.
	Settings *Settings

	opts   Options
	warned sync.Once
}

// New returns a portal. Some instance must run [Portal.Sweep].
func New(opts Options) *Portal { return &Portal{Settings: opts.Settings, opts: opts} }

func (p *Portal) setupOf(r *event.Reservation) (stored setup, source string) {
	stored, _ = p.Settings.table.Get(r.AccountID, "")
	return stored, velocity.SourceKey(r.Source)
}

func (p *Portal) asks(r *event.Reservation) bool {
	stored, source := p.setupOf(r)
	return stored.asks(source)
}

// closes returns when a reservation's portal stops waiting, and its link stops working.
func (p *Portal) closes(r *event.Reservation) time.Time {
	return screening.StayEnd(r.CheckOutDate.Day(), cmp.Or(r.ListingTimezoneName, p.listingOf(r).Location.TimeZoneName))
}

func (p *Portal) isOver(r *event.Reservation) bool { return !p.opts.Now().Before(p.closes(r)) }

func (p *Portal) listingOf(r *event.Reservation) listing.Listing {
	return p.opts.Listings.Named(r.AccountID, r.ListingID)
}

// Host is what a guest is told of their stay and of who asks. Any of it may be empty.
type Host struct {
	Name, Email, Phone string
	// Place is the listing's public name, and never its nickname or address.
	Place string
}

func (p *Portal) hostOf(r *event.Reservation) Host {
	a, _ := p.opts.Accounts.Get(r.AccountID)
	// Only the company's contact is for guests. The operator's own name is a placeholder.
	h := Host{Name: a.Company.Name, Email: a.Company.Email, Phone: a.Company.Phone, Place: p.listingOf(r).Name}
	if h.Name == "" && a.ID != account.Operator {
		h.Name = a.Name
	}
	return h
}
