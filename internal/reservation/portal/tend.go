package portal

import (
	"context"
	"errors"

	"latchkey/event"
	"latchkey/internal/infra/refusal"
	"latchkey/internal/reservation"
	"latchkey/internal/screening"
)

// errNoStep leaves a reservation as it is.
var errNoStep = errors.New("no step is due")

// Tend writes the step that a reservation is due, if any: its invitation, a
// waiver, or its completion once no screen is left. cause is that of the decision
// that prompted it, or empty. It may be called at any time, from any instance.
func (p *Portal) Tend(ctx context.Context, file *screening.File, cause event.Cause) (*reservation.Receipt, error) {
	due, err := p.due(ctx, file, cause)
	if due == nil || err != nil {
		return nil, err
	}
	// The judge may have had newer settings, and a waiver would undo them.
	if due.Invitation == nil {
		if err := p.Settings.store.Refresh(ctx); err != nil {
			return nil, err
		}
	}
	receipt, err := p.opts.Desk.Step(ctx, file.Ref, func(file *screening.File, s *event.GuestStep) (err error) {
		if s.Portal, err = p.due(ctx, file, cause); err == nil && s.Portal == nil {
			return errNoStep
		}
		return err
	})
	if err != nil {
		return nil, unlessMoot(err)
	}
	return &receipt, nil
}

// unlessMoot drops the errors that trying again would not mend: the reservation is erased, gone or full.
func unlessMoot(err error) error {
	if _, refused := errors.AsType[*refusal.Error](err); refused || errors.Is(err, errNoStep) {
		return nil
	}
	return err
}

// Settle is [Portal.Tend] for a caller who waits for a booking's status, which
// for a repeat guest is that after the waiver. It never fails: the planner tends too.
func (p *Portal) Settle(ctx context.Context, file *screening.File) *screening.File {
	if !p.Settings.Has(file.Ref.Account) {
		return file
	}
	if _, err := p.Tend(ctx, file, event.CauseReservation); err != nil {
		return file
	}
	// The planner may have been first, so the step is looked for in the file.
	now, err := p.opts.Desk.Find(ctx, reservation.Name{Ref: file.Ref})
	if err != nil || len(now.GuestSteps) == len(file.GuestSteps) && len(now.Queued()) == 0 || len(now.GuestSteps) == 0 {
		return file
	}
	if decided := p.opts.Desk.Await(ctx, reservation.Receipt{Event: now.GuestSteps[len(now.GuestSteps)-1]}); decided != nil {
		return decided
	}
	return file
}

func (p *Portal) due(ctx context.Context, file *screening.File, cause event.Cause) (*event.PortalStep, error) {
	r := file.Reservation
	if r == nil || !file.Portal().Wanted {
		return nil, nil
	}
	progress := ProgressOf(file)
	waived := progress.Waiver != ""
	// A waiver is weighed again when the booking changes, or what is known of its guest.
	doubted := cause == event.CauseReservation || cause == event.CauseRescreen && progress.Waiver == event.WaiverRepeatGuest
	if progress.Completed != nil || waived && !doubted || !waived && !reservation.AwaitsPortal(file.Current()) {
		return nil, nil
	}
	screens, repeat, err := p.screens(ctx, file)
	switch over := p.isOver(r); {
	case err != nil:
		return nil, err
	case waived && (over || len(screens) == 0):
		return nil, nil
	case over:
		return &event.PortalStep{Waiver: event.WaiverStayOver}, nil
	case len(screens) == 0 && repeat && p.asks(r):
		return &event.PortalStep{Waiver: event.WaiverRepeatGuest}, nil
	case len(screens) == 0:
		return &event.PortalStep{Waiver: event.WaiverNoScreens}, nil
	case len(progress.Left(screens)) == 0:
		return complete(&event.PortalStep{}, file, screens), nil
	}
	if in := p.firstInvitation(file, progress); in != nil {
		return &event.PortalStep{Invitation: in}, nil
	} else if waived {
		return &event.PortalStep{Resumed: true}, nil
	}
	return nil, nil
}

func complete(step *event.PortalStep, file *screening.File, screens []Screen) *event.PortalStep {
	step.Completed, step.IDMissing = true, lacksID(file, screens)
	return step
}
