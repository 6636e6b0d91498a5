package velocity

import "latchkey/event"

// guestFact is what deciding needs of a guest's step.
type guestFact struct {
	Side        string `cbor:"1,keyasint,omitempty"` // empty for a step of the portal
	Result      string `cbor:"2,keyasint,omitempty"`
	Recognition string `cbor:"3,keyasint,omitempty"`
	Blurred     bool   `cbor:"4,keyasint,omitempty"`
	Completed   bool   `cbor:"5,keyasint,omitempty"`
	IDMissing   bool   `cbor:"10,keyasint,omitempty"`
	Invites     bool   `cbor:"11,keyasint,omitempty"` // or resumes the wait
	Waives      bool   `cbor:"12,keyasint,omitempty"`
}

func guestFactOf(s *event.GuestStep) *guestFact {
	if a := s.IDCheck; a != nil {
		return &guestFact{Side: a.Side, Result: a.Result, Recognition: a.Recognition, Blurred: a.Blurred}
	}
	p := s.Portal
	return &guestFact{Completed: p.Completed, IDMissing: p.IDMissing, Invites: p.Invitation != nil || p.Resumed, Waives: p.Waiver != ""}
}

// GuestSteps sums up what a guest has done.
type GuestSteps struct {
	// IDChecks totals Latchkey's own, which add to those that the booking states.
	IDChecks event.IDChecks
	// FirstRecognition and LastRecognition are empty until an image is uploaded.
	FirstRecognition, LastRecognition string
	PortalCompleted                   bool
}

func (h *history) addGuestStep(f *fact) {
	g, steps := f.Guest, &h.Steps
	steps.PortalCompleted = steps.PortalCompleted || g.Completed
	if g.Side == "" {
		h.notePortalStep(f)
		return
	}
	switch g.Result {
	case event.IDPassed:
		steps.IDChecks.Passed++
	case event.IDFailed:
		steps.IDChecks.Failed++
	}
	switch {
	case g.Blurred && g.Side == event.SideFront:
		steps.IDChecks.BlurredFront++
	case g.Blurred && g.Side == event.SideBack:
		steps.IDChecks.BlurredBack++
	}
	if h.firstImage == nil || compareFacts(f, h.firstImage) < 0 {
		h.firstImage, steps.FirstRecognition = f, g.Recognition
	}
	if h.lastImage == nil || compareFacts(f, h.lastImage) > 0 {
		h.lastImage, steps.LastRecognition = f, g.Recognition
	}
}
