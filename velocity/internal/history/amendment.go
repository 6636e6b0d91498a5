package history

import (
	"maps"
	"strings"

	"latchkey/event"
)

// A processor may report one payment event several times, each time with other
// details. A repeat is dropped, so what a later report adds goes in Kafka as
// an amendment: an event with an id of its own and the status info, which holds
// all that is known of the first. The latest amendment counts in the first's place.
const (
	// AmendsAttribute gives the event_id of the event that an amendment stands for.
	AmendsAttribute = "amends"
	// AmendsStatusAttribute gives that event's status.
	AmendsStatusAttribute = "amends_status"
	// otherCodesAttribute lists, with spaces between, the codes that a payment
	// event has beside its processor_status_code.
	otherCodesAttribute = "other_codes"

	maxOtherCodes = 16
)

// Restated returns the event that an amendment stands for, and any other event as it is.
func Restated(e event.Event) (_ event.Event, amends bool) {
	p, ok := e.(*event.Payment)
	if !ok || p.EventStatus != event.StatusInfo {
		return e, false
	}
	id, _ := p.Attributes[AmendsAttribute].Value().(string)
	status, _ := p.Attributes[AmendsStatusAttribute].Value().(string)
	switch status {
	case event.StatusSuccess, event.StatusFailure, event.StatusWarning, event.StatusInfo:
	default:
		return e, false
	}
	if id == "" {
		return e, false
	}
	first := *p
	first.EventID, first.EventStatus, first.Attributes = id, status, maps.Clone(p.Attributes)
	delete(first.Attributes, AmendsAttribute)
	delete(first.Attributes, AmendsStatusAttribute)
	return &first, true
}

// AsSent undoes [restated] for a fact that has been opened.
func (f *Fact) AsSent() event.Event {
	if f.Payment == nil || f.Payment.Amends == "" {
		return f.Opened
	}
	p := *f.Opened.(*event.Payment)
	sent := event.Attributes{AmendsAttribute: event.Attr(p.EventID), AmendsStatusAttribute: event.Attr(p.EventStatus)}
	maps.Copy(sent, p.Attributes)
	p.EventID, p.EventStatus, p.Attributes = f.Payment.OwnID, event.StatusInfo, sent
	return &p
}

// IsAmendment reports whether an event only adds to an earlier one.
func IsAmendment(e event.Event) bool {
	_, amends := Restated(e)
	return amends
}

// Subject is the same for a payment event and its amendments.
func (f *Fact) Subject() Identity {
	if f.Payment != nil && f.Payment.Amends != "" {
		return f.Payment.Amends
	}
	return f.Identity
}

func otherCodesOf(p *event.Payment) (codes []string) {
	list, _ := p.Attributes[otherCodesAttribute].Value().(string)
	for code := range strings.FieldsSeq(list) {
		if len(codes) < maxOtherCodes {
			codes = append(codes, keyword(code))
		}
	}
	return codes
}

// versions holds the latest version of each of a reservation's payment events.
// Few reservations need to find one, so the map is made only when one does.
type versions struct {
	unindexed []*Fact
	bySubject map[Identity]*Fact
}

func (v *versions) index() map[Identity]*Fact {
	if v.bySubject == nil {
		v.bySubject = make(map[Identity]*Fact, len(v.unindexed)+1)
		for _, f := range v.unindexed {
			v.bySubject[f.Identity] = f
		}
		v.unindexed = nil
	}
	return v.bySubject
}

// put returns the version that f replaces, if any, and whether f is now the latest.
func (v *versions) put(f *Fact) (replaced *Fact, latest bool) {
	if v.bySubject == nil && f.Payment.Amends == "" {
		v.unindexed = append(v.unindexed, f)
		return nil, true
	}
	known := v.index()[f.Subject()]
	if known != nil && (f.Payment.Amends == "" || known.Payment.Amends != "" && CompareFacts(f, known) < 0) {
		return nil, false
	}
	v.bySubject[f.Subject()] = f
	return known, true
}

// isReplaced reports whether a payment event has a later version.
func (v *versions) isReplaced(f *Fact) bool {
	return f.Payment != nil && v.bySubject != nil && v.bySubject[f.Subject()] != f
}
