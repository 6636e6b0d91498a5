package portal

import (
	"context"
	"slices"

	"latchkey/event"
	"latchkey/internal/account/lists"
	"latchkey/internal/screening"
	"latchkey/scoring"
)

// nearestStays is how many of an address's other reservations are read.
const nearestStays = 50

// Screens returns those that apply to a reservation now, in order.
func (p *Portal) Screens(ctx context.Context, file *screening.File) ([]Screen, error) {
	if file.Reservation == nil {
		return nil, nil
	}
	screens, _, err := p.screens(ctx, file)
	return screens, err
}

func (p *Portal) screens(ctx context.Context, file *screening.File) (screens []Screen, repeat bool, err error) {
	stored, source := p.setupOf(file.Reservation)
	screens, _ = stored.BySource.of(source)
	if again, found := stored.Repeat.of(source); found {
		if repeat, err = p.isRepeat(ctx, file); repeat {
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
func (p *Portal) isRepeat(ctx context.Context, file *screening.File) (bool, error) {
	state, err := p.opts.Desk.State(ctx)
	if err != nil {
		return false, err
	}
	links, err := state.Links(ctx, nearestStays, file)
	if err != nil {
		return false, err
	}
	own := addressOf(file.Reservation.Guest.Email)
	var refs []event.Ref
	for _, link := range links[0] {
		if link.Kind != screening.Kind(lists.Email) || addressOf(link.Value) != own {
			continue
		}
		for _, other := range link.Others {
			if other.Chargeback {
				return false, nil
			}
			refs = append(refs, event.Ref{Account: file.Ref.Account, Reservation: other.ID})
		}
	}
	if len(refs) == 0 {
		return false, nil
	}
	others, err := state.Files(ctx, refs...)
	vouches := func(other *screening.File) bool { return p.vouches(other, file.Reservation) }
	return !slices.ContainsFunc(others, isDeclined) && slices.ContainsFunc(others, vouches), err
}

func addressOf(email string) string {
	return screening.Canonical(screening.Kind(lists.Email), email, "")
}

func isDeclined(file *screening.File) bool {
	d := file.Current()
	return d != nil && d.Outcome == event.Decline
}

// vouches reports whether another reservation is an earlier one that was stayed
// in, or whose guest completed the portal and was approved.
func (p *Portal) vouches(other *screening.File, r *event.Reservation) bool {
	was, d := other.Reservation, other.Current()
	if was == nil || d == nil || was.Status != event.StatusConfirmed || addressOf(was.Guest.Email) != addressOf(r.Guest.Email) {
		return false
	}
	completed := d.Features[scoring.PortalCompleted.String()] == 1 && d.Outcome == event.Approve && !d.Reopened
	// History that is imported later may be stamped later, so a stay that is over counts whenever it was booked.
	return p.isOver(was) || completed && was.CreatedAt.Before(r.CreatedAt)
}
