package cardknn

import (
	"math"
	"time"
)

const (
	dims = 14
	// unit stands for 1. Values have four decimals, so whole numbers lose nothing.
	unit = 10_000

	// These two dimensions are -1 when there is no last transaction, and no
	// other is ever negative. So a squared distance is at most
	// 12×unit² + 2×(2×unit)², which fits an int32.
	dimMinutesSinceLast = 5
	dimKmFromLast       = 6
)

type vector [dims]int16

// A Transaction is a card payment to be scored. Any values will do: those out
// of range are clamped, and NaN counts as zero.
type Transaction struct {
	Amount, Installments float64
	RequestedAt          time.Time
	// CustomerAverage is the customer's mean amount. Any positive amount is
	// far above a mean of zero.
	CustomerAverage, Count24h float64
	KnownMerchant             bool
	// MCC is the merchant category code. An unknown one has middling risk.
	MCC                 string
	MerchantAverage     float64
	Online, CardPresent bool
	KmFromHome          float64
	// Last is nil if the customer has no earlier transaction.
	Last *Previous
}

// Previous is the customer's last transaction. One that lies in the future
// counts as just now.
type Previous struct {
	At     time.Time
	KmAway float64
}

// Inputs returns the names of the 14 dimensions, in the order of a reference's vector.
func Inputs() []string {
	return []string{
		"amount", "installments", "amount_vs_avg", "hour_of_day", "day_of_week",
		"minutes_since_last_tx", "km_from_last_tx", "km_from_home", "tx_count_24h",
		"is_online", "card_present", "unknown_merchant", "mcc_risk", "merchant_avg_amount",
	}
}

func (t *Transaction) vector() vector {
	at := t.RequestedAt.UTC()
	v := vector{
		scale(t.Amount / 10_000),
		scale(t.Installments / 12),
		scale(t.Amount / (t.CustomerAverage + 0) / 10), // adding zero turns -0 into 0
		scale(float64(at.Hour()) / 23),
		scale(float64((at.Weekday()+6)%7) / 6),
		-unit,
		-unit,
		scale(t.KmFromHome / 1000),
		scale(t.Count24h / 20),
		indicator(t.Online),
		indicator(t.CardPresent),
		indicator(!t.KnownMerchant),
		scale(categoryRisk(t.MCC)),
		scale(t.MerchantAverage / 10_000),
	}
	if t.Last != nil {
		v[dimMinutesSinceLast] = scale(at.Sub(t.Last.At).Seconds() / 60 / 1440)
		v[dimKmFromLast] = scale(t.Last.KmAway / 1000)
	}
	return v
}

// scale clamps to 0..1 and rounds to four decimals.
func scale(x float64) int16 {
	if !(x > 0) {
		return 0
	}
	return int16(math.Round(min(x, 1) * unit))
}

func indicator(on bool) int16 {
	if on {
		return unit
	}
	return 0
}

func categoryRisk(mcc string) float64 {
	switch mcc {
	case "5411": // groceries
		return 0.15
	case "5912": // pharmacies
		return 0.20
	case "5311": // department stores
		return 0.25
	case "5812": // restaurants
		return 0.30
	case "4511": // airlines
		return 0.35
	case "5944": // jewellers
		return 0.45
	case "7802": // racing
		return 0.75
	case "7801": // online casinos
		return 0.80
	case "7995": // betting
		return 0.85
	}
	return 0.5
}
