package rest

import (
	"cmp"

	"latchkey/event"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/portal"
	"latchkey/velocity"
)

type screensReply struct {
	portal.Change
	Warning string `json:"warning,omitempty"`
}

// GetScreens answers GET /accounts/me/screens and GET /accounts/:id/screens.
func GetScreens(r *request) error {
	a, err := r.Accounts.Managed(r.caller.AccountID, r.accountID())
	return reply(r, r.Portal.Settings.Of(a.ID), err)
}

// SetScreens answers PUT /accounts/me/screens and PUT /accounts/:id/screens.
func SetScreens(r *request) error {
	a, err := r.Accounts.Managed(r.caller.AccountID, r.accountID())
	if err != nil {
		return err
	}
	change, err := decode[portal.Change](r)
	if err != nil {
		return err
	}
	change, err = r.Portal.Settings.Apply(r.ctx, a.ID, change)
	return reply(r, screensReply{change, r.Portal.Warning(a.ID)}, err)
}

// GetGuestPortal answers GET /reservations/:id/guestportal.
func GetGuestPortal(r *request) error {
	return show(r, func(record *velocity.Record) portal.Details { return r.Portal.Details(record, r.link("")) })
}

// GetReservationScreens answers GET /reservations/:id/screens.
func GetReservationScreens(r *request) error {
	record, err := r.record()
	if err != nil {
		return err
	}
	screens, err := r.Portal.Screens(r.ctx, record)
	return reply(r, portal.StatesOf(screens), err)
}

// ListMessages answers GET /reservations/:id/messages.
func ListMessages(r *request) error { return show(r, r.Portal.Messages) }

// SendInvitation answers POST /reservations/:id/messages.
func SendInvitation(r *request) error {
	record, err := r.record()
	body, bodyErr := decode[struct {
		Channel string `json:"channel"`
	}](r)
	if err = cmp.Or(err, bodyErr); err != nil {
		return err
	}
	message, err := r.Portal.Invite(r.ctx, record.Ref, body.Channel)
	return reply(r, message, err)
}

// skipPortal returns what applies skip_gp to a reservation. Leaving it out
// changes nothing, so skip_gp=0 is how a skip is taken back.
func (r *request) skipPortal() func(*event.Reservation) *event.Reservation {
	skip := r.flag(velocity.SkipAttribute)
	stated := skip || r.QueryParam(velocity.SkipAttribute) != "" && r.Portal.Settings.Has(r.caller.AccountID)
	return func(res *event.Reservation) *event.Reservation {
		if stated {
			if res.Attributes == nil {
				res.Attributes = event.Attributes{}
			}
			res.Attributes[velocity.SkipAttribute] = event.Attr(skip)
		}
		return res
	}
}

// present gives the portal's link at the host that was called, unless the server has a public URL.
func (r *request) present(record *velocity.Record) reservation.View {
	return r.Presenter.At(r.link("")).View(record)
}

// settledView is for a caller who waits for the status.
func (r *request) settledView(record *velocity.Record) reservation.View {
	return r.present(r.Portal.Settle(r.ctx, record))
}
