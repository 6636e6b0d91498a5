package history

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

func (snap *Snapshot) addGuestStep(f *Fact) {
	g, steps := f.Guest, &snap.Steps
	steps.PortalCompleted = steps.PortalCompleted || g.Completed
	if g.Side == "" {
		snap.notePortalStep(f)
		return
	}
	switch {
	case g.Result == event.IDPassed:
		steps.IDChecks.Passed++
		snap.passes = append(snap.passes, f)
	// A poor photo says nothing against a document, and the guest is asked for another.
	case g.Result == event.IDFailed && g.Recognition != event.RecognitionUnknown:
		steps.IDChecks.Failed++
	}
	switch {
	case g.Blurred && g.Side == event.SideFront:
		steps.IDChecks.BlurredFront++
	case g.Blurred && g.Side == event.SideBack:
		steps.IDChecks.BlurredBack++
	}
	if snap.firstImage == nil || CompareFacts(f, snap.firstImage) < 0 {
		snap.firstImage, steps.FirstRecognition = f, g.Recognition
	}
	if snap.lastImage == nil || CompareFacts(f, snap.lastImage) > 0 {
		snap.lastImage, steps.LastRecognition = f, g.Recognition
	}
}

// Passes are the documents that passed an ID check, beside the guest whom the booking now names.
type Passes struct {
	Documents []event.Identification
	Guest     event.Guest
}

// Passes returns those in one of the history's snapshots, and none where the events are not kept.
func (h *History) Passes(s *Snapshot) (p Passes, err error) {
	if len(s.passes) == 0 || s.LatestBooking == nil || s.LatestBooking.Document == nil {
		return p, nil
	}
	for _, f := range append([]*Fact{s.LatestBooking}, s.passes...) {
		if err := h.Open(f); err != nil {
			return p, err
		}
		switch e := f.Opened.(type) {
		case *event.Reservation:
			p.Guest = e.Guest
		case *event.GuestStep:
			p.Documents = append(p.Documents, e.IDCheck.Document)
		}
	}
	return p, nil
}
