package casepage

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/report"
	"latchkey/internal/reservation"
	"latchkey/internal/web/console/site"
	"latchkey/internal/web/console/timeline"
	"latchkey/velocity"
)

const (
	maxAttributesShown = 60
	maxPaymentsShown   = 20
)

type caseFact struct{ Name, Value string }

func statedFacts(facts []caseFact) []caseFact {
	return slices.DeleteFunc(facts, func(f caseFact) bool { return f.Value == "" })
}

// joinStated leaves out the parts that are empty.
func joinStated(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

// labelled returns "" for an empty value.
func labelled(label, value string) string {
	if value == "" {
		return ""
	}
	return label + " " + value
}

func stayFacts(v *reservation.View) []caseFact {
	price := site.Money(v.TotalPrice, v.Currency)
	if v.Nights > 1 {
		price += ", or " + site.Money(v.AverageDailyRate, "") + " a night"
	}
	if v.Missing.Has("total_price") {
		price = ""
	}
	stay := report.Count(v.Nights, "night")
	if !v.Missing.Has("number_of_guests") {
		stay += ", " + report.Count(v.NumberOfGuests, "guest")
	}
	facts := []caseFact{
		{"Status", site.CodeInWords(v.Status)},
		{"Listing", joinStated(" · ", v.ListingNickname, v.ListingID)},
		{"Check-in", v.CheckInDate.Day().Format("Mon 2 Jan 2006")},
		{"Check-out", v.CheckOutDate.Day().Format("Mon 2 Jan 2006")},
		{"Stay", stay},
		{"Price", price},
		{"Booked", v.CreatedAt.UTC().Format(site.MomentLayout)},
		{"Source", v.Source},
	}
	if v.ID != v.ConfirmationCode {
		facts = append(facts, caseFact{"Id", v.ID})
	}
	return statedFacts(facts)
}

func guestFacts(v *reservation.View) []caseFact {
	g, checks := v.Guest, ""
	if c := v.IDChecks; c != (event.IDChecks{}) {
		checks = fmt.Sprintf("%d passed, %d failed", c.Passed, c.Failed)
		if blurred := c.BlurredFront + c.BlurredBack; blurred > 0 {
			checks += ", " + report.Count(blurred, "blurred picture")
		}
	}
	return statedFacts(append([]caseFact{
		{"Name", g.FullName},
		{"E-mail", g.Email},
		{"Phone", g.Phone},
		{"Location", g.Location},
		{"IP address", v.Device.IPAddress},
		{"Device", v.Device.Fingerprint},
		{"Browser", v.Device.UserAgent},
		{"ID checks", checks},
	}, identificationFacts(v.Identification)...))
}

func identificationFacts(id event.Identification) []caseFact {
	return []caseFact{
		{"Name on ID", joinStated(" ", id.FirstName, id.MiddleName, id.LastName)},
		{"ID", joinStated(" · ", id.DocumentType, id.DocumentNumber, id.Nationality, labelled("expires", id.ExpiryDate))},
		{"Born", id.BirthDate},
		{"Address", id.Address},
	}
}

func attributeFacts(attributes event.Attributes) (facts []caseFact) {
	names := slices.Sorted(maps.Keys(attributes))
	for _, name := range names[:min(len(names), maxAttributesShown)] {
		facts = append(facts, caseFact{name, timeline.Attribute(attributes[name])})
	}
	if more := len(names) - len(facts); more > 0 {
		facts = append(facts, caseFact{"…", "and " + report.Number(more) + " more"})
	}
	return facts
}

// casePayments has the latest payment events first.
type casePayments struct {
	Rows  []casePayment
	Total int
}

type casePayment struct {
	*event.Payment
	What, Sum, Card, Holder, Result string
	// Tone is set for what went wrong.
	Tone event.Outcome
}

func paymentsPanel(r *site.Request, record *velocity.Record) casePayments {
	shown := casePayments{Total: len(record.Payments)}
	for _, p := range slices.Backward(record.Payments[max(shown.Total-maxPaymentsShown, 0):]) {
		shown.Rows = append(shown.Rows, paymentLine(r, p))
	}
	return shown
}

func paymentLine(r *site.Request, p *event.Payment) casePayment {
	shown := casePayment{
		Payment: p, What: site.CodeInWords(p.EventType), Card: joinStated(" · ", cardName(p), p.CardType, p.CardCountry),
		Holder: joinStated(" · ", cmp.Or(p.NameOnCard, p.BillingName), p.BillingEmail, labelled("billed in", p.BillingCountryCode)),
		Result: joinStated(" · ", cmp.Or(site.CodeInWords(p.ProcessorStatusCode), p.ProcessorMessage),
			labelled("3-D Secure", strings.ReplaceAll(p.ThreeDSecure, "_", " ")), labelled("CVC", p.CardCVCCheck), labelled("postcode", p.CardPostalCodeCheck)),
	}
	if p.Amount != 0 {
		shown.Sum = site.Money(p.Amount, cmp.Or(p.Currency, r.Config.Rates.Base))
	}
	switch {
	case site.IsChargeback(p):
		shown.Tone = event.Decline
	case p.EventStatus == event.StatusFailure:
		shown.What, shown.Tone = shown.What+" failed", event.Flag
	case p.EventType == event.TypeDispute:
		shown.Tone = event.Flag
	case p.EventStatus == event.StatusWarning:
		shown.What, shown.Tone = shown.What+" warning", event.Review
	case p.EventStatus == event.StatusInfo:
		shown.What += " notice"
	}
	return shown
}

// cardName returns something like "Visa ···4242", or "" for a payment without a card.
func cardName(p *event.Payment) string {
	if p.CardLast4 == "" {
		return joinStated(" ", site.CodeInWords(p.CardProvider), p.CardFingerprint)
	}
	return joinStated(" ", site.CodeInWords(p.CardProvider), "···"+p.CardLast4)
}

// identifierName returns an identifier as a person knows it. A card's fingerprint means nothing to them.
func identifierName(record *velocity.Record, kind, value string) string {
	for i := len(record.Payments) - 1; i >= 0 && kind == "card"; i-- {
		if card, _ := velocity.CardOf(record.Payments[i]); card == value {
			return cardName(record.Payments[i])
		}
	}
	return value
}

// identifierKind returns a kind of identifier as it is called within a sentence.
func identifierKind(kind string) string {
	return cmp.Or(map[string]string{"email": "e-mail", "ip": "IP address"}[kind], kind)
}
