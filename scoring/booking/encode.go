package booking

import (
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
)

// AppendJSON appends the JSON that the struct tags describe, several times as
// fast as reflection, which would cost about as much as decoding the booking.
func (a *Analysis) AppendJSON(b []byte) []byte {
	b = append(b, '{')
	b = appendInt(b, "riskScore", &a.RiskScore)
	b = appendText(b, "riskLevel", string(a.RiskLevel))
	b = append(appendName(b, "flags"), '[')
	for i := range a.Flags {
		if i > 0 {
			b = append(b, ',')
		}
		f := &a.Flags[i]
		b = appendText(append(b, '{'), "type", f.Type)
		b = appendText(b, "severity", string(f.Severity))
		b = appendText(b, "description", f.Description)
		b = append(f.Evidence.appendJSON(appendName(b, "evidence")), '}')
	}
	b = appendText(append(b, ']'), "recommendation", string(a.Recommendation))
	return append(appendFloat(b, "confidence", &a.Confidence), '}')
}

func (e *Evidence) appendJSON(b []byte) []byte {
	b = append(b, '{')
	b = appendFloat(b, "accountAgeDays", e.AccountAgeDays)
	b = appendText(b, "verificationStatus", string(e.VerificationStatus))
	b = appendFloat(b, "cancellationRate", e.CancellationRate)
	b = appendInt(b, "previousBookings", e.PreviousBookings)
	b = appendText(b, "emailDomain", e.EmailDomain)
	b = appendInt(b, "previousDeclines", e.PreviousDeclines)
	b = appendInt(b, "paymentAttempts", e.PaymentAttempts)
	b = appendText(b, "cardCountry", e.CardCountry)
	b = appendText(b, "billingCountry", e.BillingCountry)
	b = appendInt(b, "duration", e.Duration)
	b = appendInt(b, "guests", e.Guests)
	b = appendFloat(b, "timeToCheckIn", e.TimeToCheckIn)
	b = appendTrue(b, "lastMinute", e.LastMinute)
	b = appendFloat(b, "amount", e.Amount)
	b = appendFloat(b, "pricePerNight", e.PricePerNight)
	b = appendFloat(b, "averagePrice", e.AveragePrice)
	b = appendText(b, "ipAddress", e.IPAddress)
	b = appendInt(b, "fingerprintLength", e.FingerprintLength)
	b = appendTrue(b, "markedSuspicious", e.MarkedSuspicious)
	b = appendInt(b, "propertyCount", e.PropertyCount)
	b = appendFloat(b, "rating", e.Rating)
	b = appendFloat(b, "responseRate", e.ResponseRate)
	return append(b, '}')
}

// appendName starts a member of the object that b has open. The functions
// below it leave out a member that is unset.
func appendName(b []byte, name string) []byte {
	if b[len(b)-1] != '{' {
		b = append(b, ',')
	}
	return append(append(append(b, '"'), name...), '"', ':')
}

func appendText(b []byte, name, text string) []byte {
	if text == "" {
		return b
	}
	b, _ = jsontext.AppendQuote(appendName(b, name), text) // It replaces bad UTF-8 as well as reporting it.
	return b
}

func appendInt(b []byte, name string, n *int) []byte {
	if n == nil {
		return b
	}
	return strconv.AppendInt(appendName(b, name), int64(*n), 10)
}

func appendFloat(b []byte, name string, x *float64) []byte {
	if x == nil {
		return b
	}
	return jsontext.AppendFloat(appendName(b, name), *x, 64)
}

func appendTrue(b []byte, name string, set bool) []byte {
	if !set {
		return b
	}
	return append(appendName(b, name), "true"...)
}
