package processor

import (
	"math"
	"strconv"

	"latchkey/event"
)

// maxMinorUnits keeps an amount exact in a float64 and within an event's range.
const maxMinorUnits = 1e15

// setAmount converts minor units to major ones. Without a currency the scale is
// unknown, so the amount is dropped with it.
func setAmount(p *event.Payment, minor, currency text, decimals func(currency string) int) {
	if p.Currency = letters(currency, 3); p.Currency != "" {
		p.Amount = float64(minorUnits(minor)) / math.Pow10(decimals(p.Currency))
	}
}

func minorUnits(t text) int64 {
	n, err := strconv.ParseInt(string(t), 10, 64)
	if err != nil || n < 0 || n > maxMinorUnits {
		return 0
	}
	return n
}

// stripeDecimals departs from ISO 4217: ISK and UGX lost their decimals, but
// Stripe still sends two.
func stripeDecimals(currency string) int {
	switch currency {
	case "ISK", "UGX":
		return 2
	case "MGA":
		return 0
	}
	return isoDecimals(currency)
}

func adyenDecimals(currency string) int {
	switch currency {
	case "CLP", "ISK":
		return 2
	case "CVE", "IDR":
		return 0
	}
	return isoDecimals(currency)
}

func isoDecimals(currency string) int {
	switch currency {
	case "BIF", "CLP", "DJF", "GNF", "ISK", "JPY", "KMF", "KRW", "PYG", "RWF", "UGX", "VND", "VUV", "XAF", "XOF", "XPF":
		return 0
	case "BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND":
		return 3
	}
	return 2
}
