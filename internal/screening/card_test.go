package screening

import (
	"reflect"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/screening/config"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
	"latchkey/velocity"
)

func TestCardModelsInputsComeFromTheCustomersHistory(t *testing.T) {
	j := &judge{cfg: config.Default()}
	j.cfg.RiskyCountries = []string{"XX"}
	at := time.Date(2026, 3, 1, 18, 0, 0, 0, time.UTC)
	earlier := func(ago time.Duration, amount float64, status string, same bool) velocity.Earlier {
		return velocity.Earlier{At: at.Add(-ago), Amount: amount, Status: status, SameListing: same, SameDevice: !same}
	}
	failure := velocity.PaymentKind{Type: event.TypeCharge, Status: event.StatusFailure}
	stay := &velocity.Stay{CheckIn: at, CheckOut: at.AddDate(0, 0, 2), Price: 300, Zone: "Asia/Tokyo", FingerprintLength: 16}

	for name, tc := range map[string]struct {
		summary velocity.Summary
		attempt velocity.Attempt
		knn     cardknn.Transaction
		shield  fraudshield.Input
	}{
		"a stranger, on a third decline": {
			velocity.Summary{Payments: []velocity.Tally{{PaymentKind: failure, Count: 3}}},
			velocity.Attempt{Payment: &event.Payment{Amount: 92, Currency: "EUR", EventStatus: event.StatusFailure}, At: at, FirstSeen: at},
			cardknn.Transaction{Amount: 100, Installments: 1, RequestedAt: at, CustomerAverage: 100, MCC: "7011", MerchantAverage: 100, Online: true},
			fraudshield.Input{Amount: 100, Hour: 18, FailedAttempts: 2},
		},
		"a regular, on a new device": {
			velocity.Summary{Stay: stay},
			velocity.Attempt{
				Payment: &event.Payment{Amount: 300, CardCountry: "XX", Attributes: event.Attributes{
					"installments": event.Attr(3.0), "mcc": event.Attr(5411.0), "card_present": event.Attr(true),
					"km_from_home": event.Attr("12.5"), "km_from_last": event.Attr(2.0),
				}},
				At: at, FirstSeen: at.AddDate(0, -5, -3),
				Earlier: []velocity.Earlier{
					earlier(59*time.Minute, 9000, event.StatusFailure, false),
					earlier(time.Hour, 100, event.StatusSuccess, true),
					earlier(24*time.Hour, 50, event.StatusFailure, false),
					earlier(999*time.Hour, 400, event.StatusSuccess, true),
				},
			},
			cardknn.Transaction{
				Amount: 300, Installments: 3, RequestedAt: at, CustomerAverage: 250, Count24h: 2, KnownMerchant: true, MCC: "5411",
				MerchantAverage: 150, CardPresent: true, KmFromHome: 12.5, Last: &cardknn.Previous{At: at.Add(-59 * time.Minute), KmAway: 2},
			},
			fraudshield.Input{Amount: 300, Hour: 3, FailedAttempts: 1, TenureMonths: 5, NewDevice: true, RiskyCountry: true, PurchasesLastHour: 1},
		},
	} {
		c := &velocity.Case{Summary: &tc.summary, Attempt: &tc.attempt}
		features := j.computeFeatures(c).vector
		if got := j.transaction(c, j.pastOf(c.Attempt), &features); !reflect.DeepEqual(got, tc.knn) {
			t.Errorf("%s:\n got %+v\nwant %+v", name, got, tc.knn)
		}
		if got := j.shieldInput(c, j.pastOf(c.Attempt), &features); got != tc.shield {
			t.Errorf("%s:\n got %+v\nwant %+v", name, got, tc.shield)
		}
	}
}
