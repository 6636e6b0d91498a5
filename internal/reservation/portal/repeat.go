package portal

import (
	"context"
	"slices"

	"latchkey/event"
	"latchkey/internal/account/lists"
	"latchkey/scoring"
	"latchkey/velocity"
)

// nearestStays is how many of an address's other reservations are read.
const nearestStays = 50

// Screens returns those that apply to a reservation now, in order.
func (p *Portal) Screens(ctx context.Context, record *velocity.Record) ([]Screen, error) {
	if record.Reservation == nil {
		return nil, nil
	}
	screens, _, err := p.screens(ctx, record)
	return screens, err
}

func (p *Portal) screens(ctx context.Context, record *velocity.Record) (screens []Screen, repeat bool, err error) {
	stored, source := p.setupOf(record.Reservation)
	screens, _ = stored.BySource.of(source)
	if again, found := stored.Repeat.of(source); found {
		if repeat, err = p.isRepeat(ctx, record); repeat {
			screens = again
		}
	}
	if slices.Contains(screens, IDVerification) { // It keeps the images too.
		screens = slices.DeleteFunc(slices.Clone(screens), func(s Screen) bool { return s == IDCollection })
	}
	return screens, repeat, err
}

// isRepeat goes by the booking's address, never one that the guest has typed.
// One chargeback or decline under it outweighs any number of good stays.
func (p *Portal) isRepeat(ctx context.Context, record *velocity.Record) (bool, error) {
	state, err := p.opts.Reservations.State(ctx)
	if err != nil {
		return false, err
	}
	links, err := state.Links(ctx, nearestStays, record)
	if err != nil {
		return false, err
	}
	own := addressOf(record.Reservation.Guest.Email)
	var refs []event.Ref
	for _, link := range links[0] {
		if link.Kind != velocity.Kind(lists.Email) || addressOf(link.Value) != own {
			continue
		}
		for _, other := range link.Others {
			if other.Chargeback {
				return false, nil
			}
			refs = append(refs, event.Ref{Account: record.Ref.Account, Reservation: other.ID})
		}
	}
	if len(refs) == 0 {
		return false, nil
	}
	others, err := state.Read(ctx, refs...)
	vouches := func(other *velocity.Record) bool { return p.vouches(other, record.Reservation) }
	return !slices.ContainsFunc(others, isDeclined) && slices.ContainsFunc(others, vouches), err
}

func addressOf(email string) string {
	return velocity.Canonical(velocity.Kind(lists.Email), email, "")
}

func isDeclined(record *velocity.Record) bool {
	d := record.Current()
	return d != nil && d.Outcome == event.Decline
}

// vouches reports whether another reservation is an earlier one that was stayed
// in, or whose guest completed the portal and was approved.
func (p *Portal) vouches(other *velocity.Record, r *event.Reservation) bool {
	was, d := other.Reservation, other.Current()
	if was == nil || d == nil || was.Status != event.StatusConfirmed || addressOf(was.Guest.Email) != addressOf(r.Guest.Email) {
		return false
	}
	completed := d.Features[scoring.PortalCompleted.String()] == 1 && d.Outcome == event.Approve && !d.Reopened
	// History that is imported later may be stamped later, so a stay that is over counts whenever it was booked.
	return p.isOver(was) || completed && was.CreatedAt.Before(r.CreatedAt)
}
