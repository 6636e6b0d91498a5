package history

import (
	"encoding/json"
	"fmt"
	"time"

	"latchkey/event"
)

// document is an event as it was sent, less what its history's key says. It
// names people, so it is stored sealed, and only where records or events are read.
type document struct {
	_          struct{} `cbor:",toarray"`
	Texts      []string
	Numbers    []float64
	Attributes map[string]any
	Missing    event.Missing
}

// fields points at what a document holds of an event. A field's place is its
// name in storage, so each list may only grow at its end. Times are the fact's.
type fields struct {
	texts      []*string
	amount     *float64
	counts     []*int
	attributes *event.Attributes
	missing    *event.Missing
}

func fieldsOf(e event.Event) fields {
	switch e := e.(type) {
	case *event.Reservation:
		g, id, d, checks := &e.Guest, &e.Identification, &e.Device, &e.IDChecks
		return fields{
			texts: []*string{
				&e.EventID, &e.ConfirmationCode, &e.Status, &e.Source, &e.ListingID, &e.ListingTimezoneName, &e.Currency,
				(*string)(&e.CheckInDate), (*string)(&e.CheckOutDate),
				&g.FirstName, &g.LastName, &g.FullName, &g.Phone, &g.Email, &g.Location,
				&d.IPAddress, &d.UserAgent, &d.Fingerprint, &d.Engine,
				&id.FirstName, &id.MiddleName, &id.LastName, &id.DocumentNumber, &id.DocumentType, &id.Nationality,
				&id.Sex, &id.Address, &id.BirthDate, &id.IssueDate, &id.ExpiryDate,
			},
			counts: []*int{&e.NumberOfGuests, &e.Nights, &checks.Passed, &checks.Failed, &checks.BlurredFront, &checks.BlurredBack},
			amount: &e.TotalPrice, attributes: &e.Attributes, missing: &e.Missing,
		}
	case *event.Payment:
		return fields{
			texts: []*string{
				&e.EventSource, &e.EventID, &e.EventType, &e.EventStatus, &e.CustomerID, &e.ProcessorStatusCode,
				&e.ProcessorMessage, &e.NetworkStatusCode, &e.ThreeDSecure, &e.Currency, &e.ChargeDescriptor, &e.NameOnCard,
				&e.PaymentMethod, &e.CardType, &e.CardProvider, &e.CardCountry, &e.CardIIN, &e.CardLast4, &e.CardExpiryMonth,
				&e.CardExpiryYear, &e.CardFingerprint, &e.CardCVCCheck, &e.CardPostalCodeCheck, &e.CardLine1Check,
				&e.BillingCountryCode, &e.BillingAddress, &e.BillingCity, &e.BillingStateCode, &e.BillingPostalCode,
				&e.BillingPhone, &e.BillingEmail, &e.BillingName, &e.IPAddress, &e.UserAgent,
			},
			amount: &e.Amount, attributes: &e.Attributes, missing: &e.Missing,
		}
	}
	s := e.(*event.ReviewEvent)
	return fields{
		texts:  []*string{&s.EventID, (*string)(&s.Verdict), &s.Note, &s.Author},
		amount: new(float64), attributes: new(event.Attributes), missing: new(event.Missing),
	}
}

func (c *Codec) sealDocument(e event.Event) []byte {
	// A guest's step is rare and nested, so it is kept as its JSON.
	if step, ok := e.(*event.GuestStep); ok {
		plain, _ := json.Marshal(step) // Its time has been checked.
		return c.Hasher.Seal(plain)
	}
	f := fieldsOf(e)
	doc := document{Texts: make([]string, len(f.texts)), Numbers: append(make([]float64, 0, 1+len(f.counts)), *f.amount), Missing: *f.missing}
	for i, text := range f.texts {
		doc.Texts[i] = *text
	}
	for _, count := range f.counts {
		doc.Numbers = append(doc.Numbers, float64(*count))
	}
	if len(*f.attributes) > 0 {
		doc.Attributes = make(map[string]any, len(*f.attributes))
		for name, attribute := range *f.attributes {
			doc.Attributes[name] = attribute.Value()
		}
	}
	plain, _ := Storage.Marshal(&doc) // Text, numbers and booleans always encode.
	return c.Hasher.Seal(plain)
}

// Event returns a new copy of the event that a fact was made from, with its time stated.
func (h *History) Event(f *Fact) (event.Event, error) {
	var doc document
	plain, err := h.codec.Hasher.Open(f.Document)
	if step := new(event.GuestStep); err == nil && f.Guest != nil && json.Unmarshal(plain, step) == nil {
		step.Timestamp = time.UnixMicro(f.At).UTC()
		return step, nil
	} else if err != nil || f.Guest != nil || Storage.Unmarshal(plain, &doc) != nil || len(doc.Numbers) == 0 {
		return nil, fmt.Errorf("%w: a document is damaged", ErrLost)
	}
	var e event.Event
	switch at := time.UnixMicro(f.At).UTC(); {
	case f.Booking != nil || f.Cancel != nil:
		e = &event.Reservation{AccountID: h.Ref.Account, ID: h.Ref.Reservation, UpdatedAt: at}
	case f.Payment != nil:
		e = &event.Payment{AccountID: h.Ref.Account, ReservationID: h.Ref.Reservation, Timestamp: at}
	default:
		e = &event.ReviewEvent{AccountID: h.Ref.Account, ReservationID: h.Ref.Reservation, Timestamp: at, Revision: f.Review.Seen, Fraud: f.Review.Fraud}
	}
	doc.fill(fieldsOf(e))
	return e, nil
}

func (doc *document) fill(f fields) {
	for i := range min(len(f.texts), len(doc.Texts)) {
		*f.texts[i] = doc.Texts[i]
	}
	*f.amount, *f.missing = doc.Numbers[0], doc.Missing
	for i := range min(len(f.counts), len(doc.Numbers)-1) {
		*f.counts[i] = int(doc.Numbers[1+i])
	}
	if len(doc.Attributes) > 0 {
		*f.attributes = event.Attributes{}
	}
	for name, value := range doc.Attributes {
		switch v := value.(type) {
		case string:
			(*f.attributes)[name] = event.Attr(v)
		case float64:
			(*f.attributes)[name] = event.Attr(v)
		case bool:
			(*f.attributes)[name] = event.Attr(v)
		}
	}
}

// Open sets the Opened event of one of the history's facts. The fact may be nil.
func (h *History) Open(f *Fact) (err error) {
	if f != nil && f.Opened == nil {
		f.Opened, err = h.Event(f)
	}
	return err
}
