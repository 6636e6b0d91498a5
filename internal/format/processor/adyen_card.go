package processor

import (
	"cmp"
	"strings"

	"latchkey/event"
)

// describeAttempt is for authorisations alone. Later items repeat only part of
// the card, and a part would count as a second card.
func (it *adyenItem) describeAttempt(p *event.Payment) {
	last4, expires := it.Data["cardSummary"], it.Data["expiryDate"]
	if p.EventStatus == event.StatusFailure {
		p.ProcessorStatusCode = it.declineCode()
	} else if parts := strings.Split(p.ProcessorMessage, ":"); len(parts) == 3 {
		// An approval's reason is authCode:last4:expiry, whatever additionalData is turned on.
		last4, expires = cmp.Or(last4, text(parts[1])), cmp.Or(expires, text(parts[2]))
		p.ProcessorMessage = ""
	}
	it.describeShopper(p)
	if it.Method == "ach" {
		p.PaymentMethod = "ach"
		return
	}
	p.CardProvider, p.CardLast4 = it.brand(), digits(last4, 4, 4)
	if p.CardProvider == "" && p.CardLast4 == "" {
		return
	}
	p.PaymentMethod, p.CardProvider = "card", cmp.Or(p.CardProvider, "other")
	month, year, _ := strings.Cut(string(expires), "/")
	p.CardExpiryMonth, p.CardExpiryYear = expiry(text(month), text(year))
	p.CardIIN = digits(it.first("cardBin", "issuerBin"), 4, 8)
	p.CardFingerprint = it.Data["alias"].trimmed()
	p.CardCountry = letters(it.first("cardIssuingCountry", "issuerCountry"), 2)
	p.CardType = adyenFunding(it.Data["fundingSource"])
	p.NameOnCard = it.Data["cardHolderName"].trimmed()
	p.CardCVCCheck = adyenCheck(it.Data["cvcResult"], "1", "2")
	p.CardLine1Check = adyenCheck(it.Data["avsResult"], "1 7 9 12 20 21 24 25", "2 6 10 13 26")
	p.CardPostalCodeCheck = adyenCheck(it.Data["avsResult"], "6 7 14 15 19 20 23 24", "1 2 16 17 26")
	p.ThreeDSecure = it.threeDSecure()
}

func (it *adyenItem) describeShopper(p *event.Payment) {
	d := it.Data
	p.CustomerID = it.first("shopperReference", "recurring.shopperReference", "tokenization.shopperReference").trimmed()
	p.ChargeDescriptor = d["shopperStatement"].trimmed()
	p.BillingEmail, p.BillingPhone = d["shopperEmail"].trimmed(), d["shopperTelephone"].trimmed()
	p.BillingAddress = joined(" ", d["billingAddress.street"], d["billingAddress.houseNumberOrName"])
	p.BillingCity, p.BillingStateCode = d["billingAddress.city"].trimmed(), d["billingAddress.stateOrProvince"].trimmed()
	p.BillingPostalCode, p.BillingCountryCode = d["billingAddress.postalCode"].trimmed(), letters(d["billingAddress.country"], 2)
	p.IPAddress = d["shopperIP"].trimmed()
}

// first returns the first of the keys that additionalData has a value for.
func (it *adyenItem) first(keys ...string) text {
	for _, key := range keys {
		if value := it.Data[key]; value != "" {
			return value
		}
	}
	return ""
}

func (it *adyenItem) brand() string {
	return cmp.Or(brand(it.Method), brand(it.Data["paymentMethod"]), brand(it.Data["paymentMethodVariant"]))
}

func adyenFunding(source text) string {
	switch name := fold(string(source)); {
	case name == "credit" || name == "charge":
		return "credit"
	case strings.HasSuffix(name, "debit"):
		return "debit"
	case strings.HasPrefix(name, "prepaid"):
		return "prepaid"
	}
	return ""
}

// adyenCheck reads a result such as "1 Matches" by its number, given the
// numbers that pass and those that fail.
func adyenCheck(result text, pass, fail string) string {
	number, _, _ := strings.Cut(result.trimmed(), " ")
	switch {
	case digits(text(number), 1, 2) == "":
		return ""
	case oneOf(text(number), strings.Fields(pass)...) != "":
		return "pass"
	case oneOf(text(number), strings.Fields(fail)...) != "":
		return "fail"
	}
	return "unavailable"
}

// threeDSecure prefers the issuer's transaction status to Adyen's summary of it.
func (it *adyenItem) threeDSecure() string {
	switch it.Data["threeDAuthenticatedResponse"] {
	case "Y":
		return "authenticated"
	case "A":
		return "attempt_acknowledged"
	case "N", "R":
		return "failed"
	case "U":
		return "processing_error"
	}
	switch {
	case it.Data["threeDAuthenticated"] == "true":
		return "authenticated"
	case fold(string(it.Reason)) == "3dnotauthenticated":
		return "failed"
	}
	return ""
}
