package portal

import (
	"context"
	"errors"
	"slices"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation/idcheck"
	"latchkey/velocity"
)

// triesBeforeLeave is how many images must fail before a guest may go on without.
const triesBeforeLeave = 3

// Document is where a guest stands on the screen that asks for one.
type Document struct {
	// Type is empty until one is chosen. Side is the one to photograph next.
	Type, Side string
	// Advice says what was wrong with the last image of that side.
	Advice string
	// Done says that nothing more is wanted, and Spent that nothing more is taken.
	Done, Spent bool
	// MayLeave says that the guest has tried enough to go on.
	MayLeave bool
}

// Document carries on with the last type that was used, unless another is given.
func (p *Portal) Document(v *Visit, screen Screen, documentType string) Document {
	status := idcheck.StatusOf(v.File)
	if idcheck.Sides(documentType) == nil {
		documentType = status.DocumentType
	}
	d := Document{Type: documentType, Done: status.Status == event.IDPassed || status.Collected() && p.onlyCollects(screen, status.DocumentType)}
	if sides := idcheck.Sides(d.Type); d.Type == status.DocumentType && len(status.Missing) > 0 {
		d.Side = status.Missing[0]
	} else if len(sides) > 0 {
		d.Side = sides[0]
	}
	var failures int
	var last *event.IDAttempt
	for _, s := range v.File.GuestSteps {
		if a := s.IDCheck; a != nil && a.Side != event.SideSelfie {
			if last = a; a.Result == event.IDFailed {
				failures++
			}
		}
	}
	if last != nil && last.Result == event.IDFailed && last.DocumentType == d.Type && slices.Contains(idcheck.Sides(d.Type), last.Side) {
		d.Side, d.Advice = last.Side, status.Reason
	}
	d.Spent = !d.Done && status.AttemptsLeft <= 0
	d.MayLeave = d.Done || d.Spent || failures >= triesBeforeLeave || v.Answers[screen] != nil
	return d
}

// onlyCollects holds for a document that no installed program reads too: a person can.
func (p *Portal) onlyCollects(screen Screen, documentType string) bool {
	return screen == IDCollection || p.opts.IDChecks.CanRead(documentType) != nil
}

// Upload takes one image. Where the server can take none, the guest is let through, to a review.
func (p *Portal) Upload(ctx context.Context, v *Visit, screen Screen, u idcheck.Upload) error {
	if d := p.Document(v, screen, u.DocumentType); d.Done || d.Spent {
		return nil
	}
	u.Ref, u.CollectOnly = v.File.Ref, p.onlyCollects(screen, u.DocumentType)
	_, err := p.opts.IDChecks.Upload(ctx, u)
	if refused, ok := errors.AsType[*inputerror.Error](err); ok && refused.Kind == inputerror.NotSetUp {
		p.opts.Logger.Warn("a guest went through the portal without an ID", "account", u.Ref.Account, "reason", err)
		return p.Answer(ctx, u.Ref, screen, event.PortalAnswer{})
	}
	return closedIfGone(err)
}

// lacksID reports whether some screens ask for a document that a record does not have.
func lacksID(record *velocity.Record, screens []Screen) bool {
	status := idcheck.StatusOf(record)
	return status.Status != event.IDPassed &&
		(slices.Contains(screens, IDVerification) || slices.Contains(screens, IDCollection) && !status.Collected())
}
