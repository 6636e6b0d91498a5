package portal

import (
	"context"
	"slices"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/mailer"
	"latchkey/velocity"
)

// maxInvitations keeps one reservation from filling a mailbox.
const maxInvitations = 10

const noChannel = "there is no way to send an invitation: start the server with --smtp-url and --smtp-from, or register a stargate_webhook_url"

// firstInvitation returns nil if the guest needs none, or has one that works.
func (p *Portal) firstInvitation(record *velocity.Record, progress Progress) *event.Invitation {
	r, d := record.Reservation, record.Current()
	if d == nil || d.Outcome == event.Decline || d.Supervised != "" || p.opts.Accounts.Admit(r.AccountID) != nil {
		return nil
	}
	in, n := p.invitation(r, ""), len(progress.invitations)
	if n == 0 {
		return in
	}
	// One that could not go goes once it can. A stay that was moved can outlast its link.
	last := progress.invitations[n-1].Portal.Invitation
	readdressed := last.Channel == event.ChannelEmail && in.Channel == event.ChannelEmail && addressOf(in.To) != addressOf(last.To)
	unreached := (last.Channel == "" || readdressed) && progress.Last == nil
	if in.Channel != "" && n < maxInvitations && (unreached || !p.opts.Now().Before(last.ExpiresAt)) {
		return in
	}
	return nil
}

// invitation prefers the webhook, unless a channel is named: an account that has
// one delivers its messages itself, and the guest would else get two.
func (p *Portal) invitation(r *event.Reservation, channel string) *event.Invitation {
	in, hooked := &event.Invitation{ExpiresAt: p.closes(r).UTC()}, p.opts.HasMessageHook(r.AccountID)
	switch {
	case hooked && channel != event.ChannelEmail:
		in.Channel = event.ChannelWebhook
	case channel == event.ChannelWebhook:
		in.Problem = "the account has no stargate_webhook_url"
	case p.opts.Mailer == nil && hooked:
		in.Problem = "e-mail needs the server's --smtp-url and --smtp-from"
	case p.opts.Mailer == nil:
		in.Problem = noChannel
	case r.Guest.Email == "":
		in.Problem = "the booking has no guest.email, and the account no stargate_webhook_url"
	case !mailer.IsAddress(r.Guest.Email):
		in.Problem = "the booking's guest.email is not an address that mail can go to"
	default:
		in.Channel, in.To = event.ChannelEmail, r.Guest.Email
	}
	return in
}

// Invite sends the link again, or to a guest who booked before the portal was
// turned on, who is then waited for. channel may be empty.
func (p *Portal) Invite(ctx context.Context, ref event.Ref, channel string) (Message, error) {
	if !slices.Contains([]string{"", event.ChannelEmail, event.ChannelWebhook}, channel) {
		return Message{}, inputerror.Invalid.New("channel: must be email or webhook, got %.40q", channel)
	}
	receipt, err := p.opts.Reservations.Step(ctx, ref, func(record *velocity.Record, s *event.GuestStep) error {
		r, progress := record.Reservation, ProgressOf(record)
		screens, _, err := p.screens(ctx, record)
		in := p.invitation(r, channel)
		s.Portal = &event.PortalStep{Invitation: in}
		switch {
		case err != nil:
			return err
		case progress.Completed != nil:
			return inputerror.Conflict.New("the guest has completed the portal")
		case r.Status != event.StatusConfirmed || p.isOver(r):
			return inputerror.Conflict.New("only a confirmed stay that is not over has a portal")
		case len(screens) == 0:
			return inputerror.Conflict.New("no screen is enabled for this reservation; see PUT /accounts/me/screens")
		case len(progress.invitations) >= maxInvitations:
			return inputerror.Conflict.New("the reservation has reached the limit of %d invitations", maxInvitations)
		case in.Problem != "" && p.opts.Mailer == nil && channel != event.ChannelWebhook:
			return inputerror.NotSetUp.New("%s", in.Problem)
		case in.Problem != "":
			return inputerror.Conflict.New("%s", in.Problem)
		}
		return nil
	})
	if err != nil {
		return Message{}, err
	}
	return messageOf(receipt.Event.(*event.GuestStep)), nil
}
