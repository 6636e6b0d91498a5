package portal

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/velocity"
)

const (
	// maxAnswers bounds the steps that a link can write. A screen's first answer is taken even so.
	maxAnswers = 40
	// finishPatience is how long the last page waits for the status to follow.
	finishPatience = 3 * time.Second

	usualHouseRules = "Please follow the house rules in the listing and in your booking confirmation, and see that everyone staying with you does too."
)

// ErrTooManyChanges refuses one more change to an answer.
var ErrTooManyChanges = inputerror.TooMany.New("this answer has been changed too often")

// Visit is what a link opens.
type Visit struct {
	Progress
	File *velocity.Record
	Host Host
	// Screens are those to show, in order. There are none if nothing is asked, or all is done.
	Screens    []Screen
	HouseRules string
}

// Open fails with [ErrForged], [ErrExpired] or [ErrClosed], or for an outage.
func (p *Portal) Open(ctx context.Context, token string) (*Visit, error) {
	ref, err := p.refOf(token)
	if err != nil {
		return nil, err
	}
	record, err := p.opts.Reservations.Find(ctx, reservation.Name{Ref: ref})
	if err != nil {
		return nil, closedIfGone(err)
	}
	return p.visit(ctx, record)
}

func closedIfGone(err error) error {
	if errors.Is(err, reservation.ErrUnknown) || errors.Is(err, reservation.ErrErased) {
		return ErrClosed
	}
	return err
}

func (p *Portal) visit(ctx context.Context, record *velocity.Record) (v *Visit, err error) {
	r := record.Reservation
	if r == nil || r.Status != event.StatusConfirmed || p.opts.Accounts.Admit(r.AccountID) != nil {
		return nil, ErrClosed
	} else if p.isOver(r) {
		return nil, ErrExpired
	}
	stored, _ := p.setupOf(r)
	v = &Visit{
		Progress: ProgressOf(record), File: record, Host: p.hostOf(r),
		HouseRules: cmp.Or(p.listingOf(r).HouseRules, stored.HouseRules, usualHouseRules),
	}
	if v.Completed == nil && v.Waiver == "" {
		v.Screens, _, err = p.screens(ctx, record)
	}
	return v, err
}

// Answer records a screen's answer, which the caller has checked. The last one
// completes the portal. The same answer again, or one after the end, writes nothing.
func (p *Portal) Answer(ctx context.Context, ref event.Ref, screen Screen, answer event.PortalAnswer) error {
	step := &event.PortalStep{Screen: string(screen), PortalAnswer: answer}
	receipt, err := p.opts.Reservations.Step(ctx, ref, func(record *velocity.Record, s *event.GuestStep) error {
		v, err := p.visit(ctx, record)
		if err != nil {
			return err
		}
		isLast := !slices.ContainsFunc(v.Left(v.Screens), func(left Screen) bool { return left != screen })
		switch isChange := v.Answers[screen] != nil; {
		case !slices.Contains(v.Screens, screen):
			return errNoStep
		case isLast:
			complete(step, record, v.Screens)
		case isChange && reflect.DeepEqual(v.Answer(screen), answer):
			return errNoStep
		case isChange && v.answered >= maxAnswers:
			return ErrTooManyChanges
		}
		s.Portal = step
		return nil
	})
	if errors.Is(err, errNoStep) {
		return nil
	} else if err == nil && step.Completed {
		ctx, cancel := context.WithTimeout(ctx, finishPatience)
		defer cancel()
		p.opts.Reservations.Await(ctx, receipt)
	}
	return closedIfGone(err)
}
