package processor_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestAnAmountIsItsMinorUnitsWithThePointMoved(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		currency      string
		stripe, adyen int
	}{
		{"EUR", 2, 2},
		{"HUF", 2, 2},
		{"JPY", 0, 0},
		{"XOF", 0, 0},
		{"KWD", 3, 3},
		{"TND", 3, 3},
		{"ISK", 2, 2},
		{"UGX", 2, 0},
		{"CLP", 0, 2},
		{"CVE", 2, 0},
		{"IDR", 2, 0},
		{"MGA", 0, 2},
	} {
		for range 100 {
			minor := random.Int64N(1e15) >> random.IntN(50)
			written := func(decimals int) float64 {
				x, _ := strconv.ParseFloat(fmt.Sprintf("%de-%d", minor, decimals), 64)
				return x
			}
			stripe := fromStripe(t, "charge.failed", fmt.Sprintf(`"id":"ch_1","amount":%d,"currency":%q`, minor, strings.ToLower(c.currency)))
			same(t, "Stripe "+c.currency, stripe[0].Payment.Amount, written(c.stripe))
			adyen := fromAdyen(t, "REFUND", "true", fmt.Sprintf(`"amount":{"value":%d,"currency":%q}`, minor, c.currency))
			same(t, "Adyen "+c.currency, adyen[0].Payment.Amount, written(c.adyen))
		}
	}
}

func TestAnImpossibleAmountIsDropped(t *testing.T) {
	for _, amount := range []string{"-1", "1.5", "1000000000000001", "1e400", `"much"`, "null"} {
		same(t, amount, told(fromStripe(t, "charge.failed", `"id":"ch_1","currency":"jpy","amount":`+amount)), "charge/failure ch_1 0 JPY")
	}
}
