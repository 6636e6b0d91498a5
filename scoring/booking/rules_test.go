package booking

import (
	"encoding/json"
	"net/netip"
	"slices"
	"testing"
	"time"
)

// threshold gives signals that only just raise a flag, and changes that each
// take them just to the other side, or take a value away.
type threshold struct {
	flag     string
	severity Level
	raises   Signals
	evidence string
	spares   []func(*Signals)
}

func thresholds() []threshold {
	type changes = []func(*Signals)
	costs := func(x float64) func(*Signals) { return func(s *Signals) { s.Amount = Some(x) } }
	return []threshold{
		{
			"new_user_high_value", High,
			Signals{AccountAge: Some(day - time.Second), Amount: Some(500.01)},
			`{"accountAgeDays":0.99,"amount":500.01}`,
			changes{costs(500), func(s *Signals) { s.AccountAge.Value = day }, func(s *Signals) { s.AccountAge.Known = false }},
		},
		{
			"new_unverified_user", Medium,
			Signals{AccountAge: Some(7*day - time.Second), Verification: Unverified},
			`{"accountAgeDays":6.99,"verificationStatus":"unverified"}`,
			changes{
				func(s *Signals) { s.AccountAge.Value = 7 * day },
				func(s *Signals) { s.AccountAge.Known = false },
				func(s *Signals) { s.Verification = Pending },
				func(s *Signals) { s.Verification = "" },
			},
		},
		{
			"high_cancellation_rate", High,
			Signals{CancellationRate: Some(0.51), PreviousBookings: Some(4)},
			`{"cancellationRate":0.51,"previousBookings":4}`,
			changes{func(s *Signals) { s.CancellationRate.Value = 0.5 }, func(s *Signals) { s.PreviousBookings.Value = 3 }},
		},
		{
			"first_booking_high_value", Medium,
			Signals{PreviousBookings: Some(0), Amount: Some(1500.01)},
			`{"previousBookings":0,"amount":1500.01}`,
			changes{costs(1500), func(s *Signals) { s.PreviousBookings.Value = 1 }, func(s *Signals) { s.PreviousBookings.Known = false }},
		},
		{
			"disposable_email", High,
			Signals{EmailDomain: "TempMail.org"},
			`{"emailDomain":"tempmail.org"}`,
			changes{func(s *Signals) { s.EmailDomain = "nottempmail.org" }},
		},
		{
			"multiple_payment_declines", Critical,
			Signals{PreviousDeclines: Some(3)},
			`{"previousDeclines":3}`,
			changes{func(s *Signals) { s.PreviousDeclines.Value = 2 }},
		},
		{
			"multiple_payment_attempts", High,
			Signals{PaymentAttempts: Some(4)},
			`{"paymentAttempts":4}`,
			changes{func(s *Signals) { s.PaymentAttempts.Value = 3 }},
		},
		{
			"country_mismatch", Medium,
			Signals{CardCountry: "PT", BillingCountry: "ES"},
			`{"cardCountry":"PT","billingCountry":"ES"}`,
			changes{
				func(s *Signals) { s.BillingCountry = "pt" },
				func(s *Signals) { s.BillingCountry = "" },
				func(s *Signals) { s.CardCountry = "" },
			},
		},
		{
			"high_value_single_night", Medium,
			Signals{Nights: Some(1), Amount: Some(1000.01)},
			`{"duration":1,"amount":1000.01}`,
			changes{costs(1000), func(s *Signals) { s.Nights.Value = 2 }, func(s *Signals) { s.Nights.Value = 0 }},
		},
		{
			"high_value_single_guest", Medium,
			Signals{Guests: Some(1), Amount: Some(500.01)},
			`{"guests":1,"amount":500.01}`,
			changes{costs(500), func(s *Signals) { s.Guests.Value = 2 }, func(s *Signals) { s.Guests.Value = 0 }},
		},
		{
			"immediate_checkin", High,
			Signals{HoursToCheckIn: Some(1.99)},
			`{"timeToCheckIn":1.99}`,
			changes{func(s *Signals) { s.HoursToCheckIn.Value = 2 }, func(s *Signals) { s.HoursToCheckIn.Known = false }},
		},
		{
			"last_minute_high_value", Medium,
			Signals{LastMinute: true, Amount: Some(2000.01)},
			`{"lastMinute":true,"amount":2000.01}`,
			changes{costs(2000), func(s *Signals) { s.LastMinute = false }},
		},
		{
			"price_significantly_above_market", High,
			Signals{PricePerNight: Some(99.91), AveragePrice: Some(33.3)},
			`{"pricePerNight":99.91,"averagePrice":33.3}`,
			changes{func(s *Signals) { s.PricePerNight.Value = 99.9 }, func(s *Signals) { s.AveragePrice.Value = 0 }},
		},
		{"suspicious_round_pricing", Low, Signals{Amount: Some(1100.0)}, `{"amount":1100}`, changes{costs(1000), costs(1100.5), costs(1150)}},
		{
			"high_risk_ip", Medium,
			Signals{IP: netip.MustParseAddr("203.0.113.255")},
			`{"ipAddress":"203.0.113.255"}`,
			changes{func(s *Signals) { s.IP = s.IP.Next() }},
		},
		{
			"high_risk_device", Medium,
			Signals{DeviceLength: Some(9)},
			`{"fingerprintLength":9}`,
			changes{func(s *Signals) { s.DeviceLength.Value = 10 }, func(s *Signals) { s.DeviceLength.Known = false }},
		},
		{
			"high_risk_device", Medium,
			Signals{DeviceSuspicious: true},
			`{"markedSuspicious":true}`,
			changes{func(s *Signals) { s.DeviceSuspicious = false }},
		},
		{
			"high_risk_host", Medium,
			Signals{HostProperties: Some(1), HostRating: Some(2.99), HostResponseRate: Some(0.49)},
			`{"propertyCount":1,"rating":2.99,"responseRate":0.49}`,
			changes{
				func(s *Signals) { s.HostProperties.Value = 2 },
				func(s *Signals) { s.HostRating.Value = 3 },
				func(s *Signals) { s.HostRating.Known = false },
				func(s *Signals) { s.HostResponseRate.Value = 0.5 },
				func(s *Signals) { s.HostResponseRate.Known = false },
			},
		},
	}
}

func types(a Analysis) []string {
	var names []string
	for _, f := range a.Flags {
		names = append(names, f.Type)
	}
	return names
}

func TestEveryFlagTurnsAtItsThreshold(t *testing.T) {
	lists, weights := oneThreat(), DefaultWeights()
	weightOf := map[Level]float64{Low: 0.10, Medium: 0.20, High: 0.35, Critical: 0.65}
	tested := map[string]bool{}
	for _, c := range thresholds() {
		tested[c.flag] = true
		t.Run(c.flag, func(t *testing.T) {
			a := Analyze(&c.raises, lists, weights)
			if !slices.Equal(types(a), []string{c.flag}) {
				t.Fatalf("got %v", types(a))
			}
			f := a.Flags[0]
			evidence, _ := json.Marshal(f.Evidence)
			if f.Severity != c.severity || f.Weight != weightOf[c.severity] || string(evidence) != c.evidence {
				t.Errorf("got %s, weight %v, evidence %s", f.Severity, f.Weight, evidence)
			}
			for i, change := range c.spares {
				s := c.raises
				change(&s)
				if got := types(Analyze(&s, lists, weights)); slices.Contains(got, c.flag) {
					t.Errorf("change %d still raises it", i)
				}
			}
		})
	}
	if len(tested) != len(rules) {
		t.Errorf("%d of %d flags are tested", len(tested), len(rules))
	}
}

func TestAStrongerFlagHidesTheWeaker(t *testing.T) {
	for want, s := range map[string]Signals{
		"new_user_high_value":              {AccountAge: Some(time.Hour), Verification: Unverified, Amount: Some(600.0)},
		"high_value_single_night":          {Nights: Some(1), Guests: Some(1), Amount: Some(1001.0)},
		"price_significantly_above_market": {PricePerNight: Some(400.0), AveragePrice: Some(100.0), Amount: Some(1200.0)},
	} {
		if got := types(Analyze(&s, nil, DefaultWeights())); !slices.Equal(got, []string{want}) {
			t.Errorf("got %v, want only %s", got, want)
		}
	}
}
