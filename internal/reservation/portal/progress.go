package portal

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/reservation"
	"latchkey/velocity"
)

// Progress is what a reservation's steps come to.
type Progress struct {
	// Answers has the latest step of each screen that has been answered.
	Answers map[Screen]*event.GuestStep
	// Last is the latest of those, and Completed the step that finished. Each may be nil.
	Last, Completed *event.GuestStep
	// Waiver says why the guest is not waited for, or is empty.
	Waiver string

	answered    int
	invitations []*event.GuestStep
}

// ProgressOf reads a record's steps, those that are queued too.
func ProgressOf(record *velocity.Record) Progress {
	p := Progress{Answers: map[Screen]*event.GuestStep{}}
	for _, s := range record.GuestSteps {
		switch step := s.Portal; {
		case step == nil:
			continue
		case step.Screen != "":
			p.Answers[Screen(step.Screen)], p.Last = s, s
			p.answered++
		case step.Invitation != nil:
			p.invitations, p.Waiver = append(p.invitations, s), ""
		case step.Resumed, step.Waiver != "":
			p.Waiver = step.Waiver
		}
		if s.Portal.Completed && p.Completed == nil {
			p.Completed = s
		}
	}
	return p
}

// Answer returns the latest to a screen, or the zero value.
func (p Progress) Answer(screen Screen) event.PortalAnswer {
	if s := p.Answers[screen]; s != nil {
		return s.Portal.PortalAnswer
	}
	return event.PortalAnswer{}
}

// Left returns those of some screens that have no answer.
func (p Progress) Left(screens []Screen) []Screen {
	return slices.DeleteFunc(slices.Clone(screens), func(s Screen) bool { return p.Answers[s] != nil })
}

// lastScreen calls both screens for a document IDCheck, as the reference does.
func (p Progress) lastScreen() *string {
	if p.Last == nil {
		return nil
	} else if Screen(p.Last.Portal.Screen).IsID() {
		return new("IDCheck")
	}
	return &p.Last.Portal.Screen
}

// The values of guest_portal_status.
const (
	StatusDisabled   = "DISABLED"
	statusSkipped    = "SKIPPED"
	statusNotStarted = "NOT_STARTED"
	statusInProgress = "IN_PROGRESS"
	statusCompleted  = "COMPLETED"
	statusExpired    = "EXPIRED"
)

// View is a [reservation.Presenter] Portal.
func (p *Portal) View(record *velocity.Record, origin string) reservation.PortalView {
	r := record.Reservation
	if r == nil || !p.Settings.Has(r.AccountID) {
		return reservation.PortalView{Status: StatusDisabled}
	}
	progress, asks, over, d := ProgressOf(record), p.asks(r), p.isOver(r), record.Current()
	v := reservation.PortalView{Status: statusSkipped, LastScreen: progress.lastScreen()}
	if asks && !over && r.Status == event.StatusConfirmed {
		v.URL = new(p.link(origin, r))
	}
	switch {
	case progress.Completed != nil:
		v.Status = statusCompleted
	case !asks:
		v.Status = StatusDisabled
	case over && r.Status == event.StatusConfirmed && (progress.Last != nil || record.Portal().Invited):
		v.Status = statusExpired
	case v.URL == nil, progress.Waiver != "":
	case progress.Last != nil:
		v.Status = statusInProgress
	case record.Portal().Wanted && (d == nil || reservation.AwaitsPortal(d)):
		v.Status = statusNotStarted
	}
	return v
}

// Details is what a guest has said. What they have not is null, and never the booking's.
type Details struct {
	ID       string  `json:"id"`
	UserID   string  `json:"user_id"`
	Status   string  `json:"status"`
	URL      *string `json:"guest_portal_url"`
	FullName *string `json:"full_name"`
	Phone    *string `json:"phone"`
	Email    *string `json:"email"`
	Address  *string `json:"address"`
	// The portal takes no card, so these two are from the payment events.
	NameOnCard      *string `json:"name_on_card"`
	SecurityDeposit bool    `json:"security_deposit"`

	Guests      []event.ListedGuest `json:"guests"`
	Purpose     *string             `json:"purpose_of_stay"`
	PurposeNote *string             `json:"purpose_note"`
	HouseRules  *Acceptance         `json:"house_rules"`
	Waiver      *string             `json:"waiver"`
	LastStep    *string             `json:"last_step"`
	Completed   bool                `json:"completed"`
	CompletedAt *time.Time          `json:"completed_at"`
	UpdatedAt   *time.Time          `json:"updated_at"`
}

// Acceptance is the text that a guest agreed to.
type Acceptance struct {
	Text       string    `json:"text"`
	AcceptedAt time.Time `json:"accepted_at"`
}

// Details gives a link that starts with origin.
func (p *Portal) Details(record *velocity.Record, origin string) Details {
	progress, view := ProgressOf(record), p.View(record, origin)
	about, purpose := progress.Answer(AboutYou), progress.Answer(PurposeOfStay)
	d := Details{
		ID: record.Ref.Reservation, UserID: record.Ref.Account, Status: view.Status, URL: view.URL, LastStep: view.LastScreen,
		FullName: stated(about.FullName), Phone: stated(about.Phone), Email: stated(about.Email), Address: stated(about.Address),
		Guests:  append([]event.ListedGuest{}, progress.Answer(GuestList).Guests...),
		Purpose: stated(purpose.Purpose), PurposeNote: stated(purpose.PurposeNote), Waiver: stated(progress.Waiver),
	}
	if s := progress.Answers[HouseRules]; s != nil {
		d.HouseRules = &Acceptance{s.Portal.HouseRules, s.Timestamp}
	}
	if s := cmp.Or(progress.Completed, progress.Last); s != nil {
		d.UpdatedAt = &s.Timestamp
	}
	if d.Completed = progress.Completed != nil; d.Completed {
		d.CompletedAt = d.UpdatedAt
	}
	for _, pay := range record.Payments {
		d.NameOnCard = cmp.Or(stated(pay.NameOnCard), d.NameOnCard)
		purpose, _ := pay.Attributes["purpose"].Value().(string)
		taken := pay.EventStatus == event.StatusSuccess && (pay.EventType == event.TypeCharge || pay.EventType == event.TypeAuthorization)
		d.SecurityDeposit = d.SecurityDeposit || taken && strings.EqualFold(purpose, "security_deposit")
	}
	return d
}

func stated(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
