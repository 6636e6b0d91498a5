package notify

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"latchkey/event"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation/portal"
	"latchkey/velocity"
)

// tendedAtOnce lets a batch of new bookings share its waits for Kafka.
const tendedAtOnce = 32

// HasMessageHook reports whether an account has a URL for its guests' messages.
func (h *Hooks) HasMessageHook(account string) bool {
	return slices.ContainsFunc(h.Of(account), func(hook Hook) bool { return hook.Key == keyMessage })
}

// tend has the portal write the steps that some decisions call for. The cursor
// passes a decision only after this, so a crash loses no invitation.
func (p *Planner) tend(ctx context.Context, all []decided, records []*velocity.Record) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(tendedAtOnce)
	causes := map[*velocity.Record][]event.Cause{}
	for i, d := range all {
		if record := records[i]; p.Portal.Settings.Has(d.AccountID) && !slices.Contains(causes[record], d.Cause) {
			causes[record] = append(causes[record], d.Cause)
		}
	}
	for record, own := range causes {
		group.Go(func() error {
			for _, cause := range own {
				if receipt, err := p.Portal.Tend(ctx, record, cause); err != nil || receipt != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// planStep plans what follows from the decision of one of the portal's steps.
func (p *Planner) planStep(out *outbox, record *velocity.Record, d *event.Decision) {
	i := slices.IndexFunc(record.GuestSteps, func(s *event.GuestStep) bool { return s.EventID == d.EventID && s.Portal != nil })
	if d.Cause != event.CauseGuest || i < 0 || record.Reservation == nil {
		return
	}
	step := record.GuestSteps[i]
	if step.Portal.Completed {
		out.send(news{d.AccountID, "guest_portal.completed", d.ReservationID, d.DecisionID},
			p.Hooks.targets(d.AccountID, keyPortal, d.DecidedAt), func() any { return p.Portal.Details(record, p.Portal.Origin()) })
	}
	if step.Portal.Invitation == nil {
		return
	}
	n, planned := news{d.AccountID, "message.created", d.ReservationID, step.EventID}, len(out.messages)
	switch step.Portal.Invitation.Channel {
	case event.ChannelEmail:
		out.send(n, []Hook{{Key: webhook.KeyMail}}, func() any { return nil })
	case event.ChannelWebhook:
		out.send(n, p.Hooks.targets(d.AccountID, keyMessage, p.Now()), func() any { return p.Portal.Letter(record, step) })
	}
	for i := planned; i < len(out.messages); i++ {
		out.messages[i].ID = portal.DeliveryID(out.messages[i].ID, step)
	}
}
