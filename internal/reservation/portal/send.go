package portal

import (
	"context"
	"errors"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/mailer"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation"
	"latchkey/velocity"
)

const unneeded = "it was no longer needed, or its webhook was removed"

// stillInvited returns an invitation with its record, or nil if it should no longer go.
func (p *Portal) stillInvited(ctx context.Context, m webhook.Message) (*event.GuestStep, *velocity.Record, error) {
	record, err := p.opts.Reservations.Find(ctx, reservation.Name{Ref: event.Ref{Account: m.Account, Reservation: m.Subject}})
	if err != nil {
		return nil, nil, unlessMoot(err)
	}
	r, progress := record.Reservation, ProgressOf(record)
	if r == nil || r.Status != event.StatusConfirmed || p.isOver(r) || progress.Completed != nil || progress.Waiver != "" {
		return nil, nil, nil
	}
	for _, s := range progress.invitations {
		if to := s.Portal.Invitation.To; s.EventID == invitationOf(m.ID) && (to == "" || addressOf(to) == addressOf(r.Guest.Email)) {
			return s, record, nil
		}
	}
	return nil, nil, nil
}

// Wanted is false for an invitation that events have overtaken while it waited.
func (p *Portal) Wanted(m webhook.Message) bool {
	if invitationOf(m.ID) == "" {
		return true
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	invitation, _, err := p.stillInvited(ctx, m)
	return invitation != nil || err != nil
}

// Mail is a [webhook.Options] Mail. The letter is made at each attempt, so the
// deliveries topic holds nothing of it, and none goes while an erasure cannot be ruled out.
func (p *Portal) Mail(ctx context.Context, m webhook.Message) error {
	invitation, record, err := p.stillInvited(ctx, m)
	switch {
	case err != nil:
		return errors.New("the reservation could not be read")
	case invitation == nil:
		return webhook.Permanent(errors.New(unneeded))
	case p.opts.Mailer == nil:
		return errors.New("the instance that delivers has no --smtp-url")
	}
	l, host := p.Letter(record, invitation), p.hostOf(record.Reservation)
	err = p.opts.Mailer.Send(ctx, mailer.Letter{
		ID: l.ID, Sender: host.Name, To: invitation.Portal.Invitation.To, ReplyTo: host.Email, Subject: l.Subject, Text: l.Text, HTML: l.HTML,
	})
	if failure, ok := errors.AsType[*mailer.Failure](err); ok && failure.Final {
		return webhook.Permanent(err)
	}
	return err
}

// Ended is a [webhook.Options] Ended. It puts an invitation's end on its
// reservation, which outlasts the delivery log.
func (p *Portal) Ended(ctx context.Context, account string, d webhook.Delivery) error {
	end := &event.InvitationDelivery{MessageID: invitationOf(d.ID), Attempts: d.Attempts, Problem: d.LastError}
	if end.MessageID == "" {
		return nil
	} else if d.State == webhook.Canceled {
		end.Problem = unneeded
	}
	_, err := p.opts.Reservations.Step(ctx, event.Ref{Account: account, Reservation: d.Subject}, func(_ *velocity.Record, s *event.GuestStep) error {
		s.EventID, s.Portal = d.ID+"-"+string(d.State), &event.PortalStep{Delivery: end}
		return nil
	})
	return unlessMoot(err)
}
