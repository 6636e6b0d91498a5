package screening

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/scoring"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
	"latchkey/velocity"
)

// lodging is the merchant category of hotels and rentals.
const lodging = "7011"

// past is an attempt beside its customer's earlier ones. Amounts are rescaled.
type past struct {
	amount float64
	// These go by the earlier attempts that succeeded. With none, mean is amount.
	mean                      float64
	knownListing, knownDevice bool

	inHour, inDay, failedInDay int
}

func (j *judge) pastOf(a *velocity.Attempt) past {
	scaled := func(amount float64, currency string) float64 { return j.cfg.Rates.Rescale(j.convert(amount, currency)) }
	p := past{amount: scaled(a.Payment.Amount, a.Payment.Currency)}
	var total, paid float64
	for _, e := range a.Earlier {
		if e.Status == event.StatusSuccess {
			p.knownListing, p.knownDevice = p.knownListing || e.SameListing, p.knownDevice || e.SameDevice
			if amount := scaled(e.Amount, e.Currency); amount > 0 {
				total, paid = total+amount, paid+1
			}
		}
		if age := a.At.Sub(e.At); age < 24*time.Hour {
			p.inDay++
			p.inHour += int(flag(age < time.Hour))
			p.failedInDay += int(flag(e.Status == event.StatusFailure))
		}
	}
	if p.mean = p.amount; paid > 0 {
		p.mean = total / paid
	}
	return p
}

func (j *judge) transaction(c *velocity.Case, p past, features *scoring.Vector) cardknn.Transaction {
	attributes := c.Attempt.Payment.Attributes
	given := func(name string) float64 { x, _ := number(attributes[name]); return x }
	t := cardknn.Transaction{
		Amount: p.amount, Installments: max(given(attrInstallments), 1), RequestedAt: c.Attempt.At,
		CustomerAverage: p.mean, Count24h: float64(p.inDay), KnownMerchant: p.knownListing,
		MCC: lodging, MerchantAverage: cmp.Or(j.cfg.Rates.Rescale(features[scoring.PricePerNight]), p.amount),
		CardPresent: given(attrCardPresent) > 0, Online: given(attrCardPresent) == 0, KmFromHome: given(attrKmFromHome),
	}
	if mcc, ok := attributes[attrMCC]; ok {
		t.MCC = fmt.Sprint(mcc.Value())
	}
	if earlier := c.Attempt.Earlier; len(earlier) > 0 {
		t.Last = &cardknn.Previous{At: earlier[0].At, KmAway: given(attrKmFromLast)}
	}
	return t
}

func (j *judge) neighbourScore(c *velocity.Case, p past, features *scoring.Vector) event.ModelScore {
	t := j.transaction(c, p, features)
	verdict := event.ModelScore{Version: j.cards.Version(), Score: j.cards.Score(&t), Outcome: event.Approve, Label: "approved"}
	if !cardknn.Approves(verdict.Score) {
		verdict.Outcome, verdict.Label = event.Decline, "rejected"
	}
	return verdict
}

func (j *judge) shieldInput(c *velocity.Case, p past, features *scoring.Vector) fraudshield.Input {
	a := c.Attempt
	// Without a customer there is no ledger, but the reservation has its own count.
	ownFailures := int(features[scoring.PaymentFailureCount] - flag(a.Payment.EventStatus == event.StatusFailure))
	in := fraudshield.Input{
		Amount: p.amount, Hour: a.At.Hour(), FailedAttempts: max(p.failedInDay, ownFailures), PurchasesLastHour: p.inHour,
		RiskyCountry: slices.Contains(j.cfg.RiskyCountries, a.Payment.CardCountry) ||
			slices.Contains(j.cfg.RiskyCountries, a.Payment.BillingCountryCode),
	}
	since := a.FirstSeen.Unix()
	if stay := c.Stay; stay != nil {
		in.Hour, in.NewDevice = a.At.In(event.Zone(stay.Zone)).Hour(), stay.FingerprintLength > 0 && !p.knownDevice
		if registered, ok := stay.Kept[attrRegistrationDate]; ok {
			since = min(since, int64(registered))
		}
	}
	const month = 365.25 / 12 * 24 * 60 * 60
	in.TenureMonths = int(float64(a.At.Unix()-since) / month)
	return in
}

func (j *judge) shieldScore(c *velocity.Case, p past, features *scoring.Vector) event.ModelScore {
	prediction := j.cfg.Shield.Predict(j.shieldInput(c, p, features))
	return event.ModelScore{
		Version: j.cfg.Shield.Version(), Score: 1 - prediction.Probabilities[fraudshield.Safe], Label: prediction.Class.String(),
		Outcome: [...]event.Outcome{
			fraudshield.Safe: event.Approve, fraudshield.Manual: event.Review, fraudshield.Fraud: event.Flag,
		}[prediction.Class],
	}
}

// cardOpinion explains from the verdict alone, since it may be an earlier decision's.
func cardOpinion(model string, verdict event.ModelScore) opinion {
	return opinion{model, verdict, func() []event.Reason {
		reason := event.Reason{Source: model, Code: verdict.Label, Weight: verdict.Score}
		switch {
		case model == cardknn.Name:
			reason.Text = fmt.Sprintf("%.0f%% of the known payments most like one of its own were fraud", 100*verdict.Score)
		case verdict.Outcome == event.Review:
			reason.Text = "a payment's amount, hour and history call for a check"
		default:
			reason.Text = "a payment's amount, hour and history point to fraud"
		}
		return []event.Reason{reason}
	}}
}
