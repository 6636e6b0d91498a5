package config

import (
	"cmp"
	"math"
)

// Rates convert amounts to the base currency.
type Rates struct {
	// Base is the ISO 4217 code of the base currency.
	Base string

	dollars float64            // the worth of one unit of the base currency
	scale   float64            // the power of ten that is nearest to dollars
	own     map[string]float64 // the operator's rates
}

func newRates(base string, own map[string]float64) Rates {
	r := Rates{Base: base, own: own}
	if rate, ok := own["USD"]; ok && base != "USD" {
		r.dollars = 1 / rate
	} else {
		r.dollars = 1 / perDollar[base]
	}
	r.scale = math.Pow10(int(math.Round(math.Log10(r.dollars))))
	return r
}

// Rescale suits an amount in the base currency to models whose thresholds are
// round numbers of something like dollars. Euros stay as they are, and yen are
// divided by a hundred, so a round price is still round.
func (r Rates) Rescale(amount float64) float64 { return math.Round(amount*r.scale*100) / 100 }

// Convert returns an amount in the base currency, to two decimals. An empty
// currency is the base. It returns false for a currency that has no rate.
func (r Rates) Convert(amount float64, currency string) (float64, bool) {
	switch currency = cmp.Or(currency, r.Base); {
	case currency == r.Base:
	case r.own[currency] > 0:
		amount *= r.own[currency]
	case perDollar[currency] > 0:
		amount = amount / perDollar[currency] / r.dollars
	default:
		return 0, false
	}
	return math.Round(amount*100) / 100, true
}

// perDollar is roughly what a US dollar bought in 2024 and 2025. That is
// enough to tell a cheap stay from a dear one, and no use for accounts.
var perDollar = map[string]float64{
	"AED": 3.67, "AFN": 70, "ALL": 90, "AMD": 390, "ANG": 1.79, "AOA": 910, "ARS": 1200, "AUD": 1.53,
	"AWG": 1.79, "AZN": 1.7, "BAM": 1.8, "BBD": 2, "BDT": 120, "BGN": 1.8, "BHD": 0.376, "BIF": 2950,
	"BMD": 1, "BND": 1.33, "BOB": 6.9, "BRL": 5.6, "BSD": 1, "BTN": 86, "BWP": 13.6, "BYN": 3.2,
	"BZD": 2, "CAD": 1.38, "CDF": 2850, "CHF": 0.86, "CLP": 950, "CNY": 7.2, "COP": 4100, "CRC": 510,
	"CUP": 24, "CVE": 101, "CZK": 23, "DJF": 178, "DKK": 6.9, "DOP": 60, "DZD": 133, "EGP": 49,
	"ERN": 15, "ETB": 130, "EUR": 0.92, "FJD": 2.26, "FKP": 0.78, "GBP": 0.78, "GEL": 2.73, "GHS": 14,
	"GIP": 0.78, "GMD": 71, "GNF": 8650, "GTQ": 7.7, "GYD": 209, "HKD": 7.8, "HNL": 25.5, "HRK": 6.9,
	"HTG": 131, "HUF": 365, "IDR": 16200, "ILS": 3.6, "INR": 86, "IQD": 1310, "IRR": 42000, "ISK": 134,
	"JMD": 158, "JOD": 0.709, "JPY": 150, "KES": 129, "KGS": 87, "KHR": 4030, "KMF": 452, "KRW": 1400,
	"KWD": 0.307, "KYD": 0.83, "KZT": 500, "LAK": 21600, "LBP": 89500, "LKR": 299, "LRD": 195, "LSL": 18.2,
	"LYD": 5.2, "MAD": 9.7, "MDL": 17.6, "MGA": 4550, "MKD": 56.5, "MMK": 2100, "MNT": 3480, "MOP": 8,
	"MRU": 39.8, "MUR": 46, "MVR": 15.4, "MWK": 1730, "MXN": 19, "MYR": 4.4, "MZN": 64, "NAD": 18.2,
	"NGN": 1520, "NIO": 36.7, "NOK": 10.6, "NPR": 137, "NZD": 1.68, "OMR": 0.385, "PAB": 1, "PEN": 3.7,
	"PGK": 4, "PHP": 57, "PKR": 280, "PLN": 3.9, "PYG": 7600, "QAR": 3.64, "RON": 4.6, "RSD": 108,
	"RUB": 88, "RWF": 1400, "SAR": 3.75, "SBD": 8.4, "SCR": 14.3, "SDG": 600, "SEK": 10.2, "SGD": 1.33,
	"SHP": 0.78, "SLE": 22.7, "SOS": 571, "SRD": 36, "SSP": 4000, "STN": 22.5, "SVC": 8.75, "SZL": 18.2,
	"THB": 34, "TJS": 10.5, "TMT": 3.5, "TND": 3.05, "TOP": 2.37, "TRY": 38, "TTD": 6.8, "TWD": 31.5,
	"TZS": 2600, "UAH": 41, "UGX": 3680, "USD": 1, "UYU": 41, "UZS": 12700, "VND": 25600, "VUV": 120,
	"WST": 2.75, "XAF": 603, "XCD": 2.7, "XCG": 1.79, "XOF": 603, "XPF": 110, "YER": 245, "ZAR": 18.2,
	"ZMW": 26, "ZWG": 26.5,
}
