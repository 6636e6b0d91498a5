package portal

import (
	"context"
	"errors"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/velocity"
)

// errNoStep leaves a reservation as it is.
var errNoStep = errors.New("no step is due")

// Tend writes the step that a reservation is due, if any: its invitation, a
// waiver, or its completion once no screen is left. cause is that of the decision
// that prompted it, or empty. It may be called at any time, from any instance.
func (p *Portal) Tend(ctx context.Context, record *velocity.Record, cause event.Cause) (*reservation.Receipt, error) {
	due, err := p.due(ctx, record, cause)
	if due == nil || err != nil {
		return nil, err
	}
	// Screening may have had newer settings, and a waiver would undo them.
	if due.Invitation == nil {
		if err := p.Settings.store.Refresh(ctx); err != nil {
			return nil, err
		}
	}
	receipt, err := p.opts.Reservations.Step(ctx, record.Ref, func(record *velocity.Record, s *event.GuestStep) (err error) {
		if s.Portal, err = p.due(ctx, record, cause); err == nil && s.Portal == nil {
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
	if _, refused := errors.AsType[*inputerror.Error](err); refused || errors.Is(err, errNoStep) {
		return nil
	}
	return err
}

// Settle is [Portal.Tend] for a caller who waits for a booking's status, which
// for a repeat guest is that after the waiver. It never fails: the planner tends too.
func (p *Portal) Settle(ctx context.Context, record *velocity.Record) *velocity.Record {
	if !p.Settings.Has(record.Ref.Account) {
		return record
	}
	if _, err := p.Tend(ctx, record, event.CauseReservation); err != nil {
		return record
	}
	// The planner may have been first, so the step is looked for in the record.
	now, err := p.opts.Reservations.Find(ctx, reservation.Name{Ref: record.Ref})
	if err != nil || len(now.GuestSteps) == len(record.GuestSteps) && len(now.Queued()) == 0 || len(now.GuestSteps) == 0 {
		return record
	}
	if decided := p.opts.Reservations.Await(ctx, reservation.Receipt{Event: now.GuestSteps[len(now.GuestSteps)-1]}); decided != nil {
		return decided
	}
	return record
}

func (p *Portal) due(ctx context.Context, record *velocity.Record, cause event.Cause) (*event.PortalStep, error) {
	r := record.Reservation
	if r == nil || !record.Portal().Wanted {
		return nil, nil
	}
	progress := ProgressOf(record)
	waived := progress.Waiver != ""
	// A waiver is weighed again when the booking changes, or what is known of its guest.
	doubted := cause == event.CauseReservation || cause == event.CauseRescreen && progress.Waiver == event.WaiverRepeatGuest
	if progress.Completed != nil || waived && !doubted || !waived && !reservation.AwaitsPortal(record.Current()) {
		return nil, nil
	}
	screens, repeat, err := p.screens(ctx, record)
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
		return complete(&event.PortalStep{}, record, screens), nil
	}
	if in := p.firstInvitation(record, progress); in != nil {
		return &event.PortalStep{Invitation: in}, nil
	} else if waived {
		return &event.PortalStep{Resumed: true}, nil
	}
	return nil, nil
}

func complete(step *event.PortalStep, record *velocity.Record, screens []Screen) *event.PortalStep {
	step.Completed, step.IDMissing = true, lacksID(record, screens)
	return step
}
