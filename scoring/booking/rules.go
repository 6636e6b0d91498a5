package booking

import (
	"math"
	"strings"
	"time"
)

const day = 24 * time.Hour

// rule defines one flag. Its functions take the signals by value: a pointer
// passed through a function value would move the caller's to the heap.
type rule struct {
	name        string
	severity    Level
	description string
	// hiddenBy names a stronger flag that says the same. It stands earlier in
	// the table, so one pass decides both.
	hiddenBy string
	holds    func(Signals, Lists) bool
	evidence func(Signals) Evidence
}

// rules is every flag, in the order in which an analysis lists them.
var rules = [...]rule{
	{
		name: "new_user_high_value", severity: High,
		description: "The guest's account is less than a day old, and the stay is expensive",
		holds:       func(s Signals, _ Lists) bool { return under(s.AccountAge, day) && over(s.Amount, 500) },
		evidence: func(s Signals) Evidence {
			return Evidence{AccountAgeDays: inDays(s.AccountAge), Amount: shown(s.Amount)}
		},
	},
	{
		name: "new_unverified_user", severity: Medium, hiddenBy: "new_user_high_value",
		description: "The guest's account is less than a week old and has not been verified",
		holds:       func(s Signals, _ Lists) bool { return under(s.AccountAge, 7*day) && s.Verification == Unverified },
		evidence: func(s Signals) Evidence {
			return Evidence{AccountAgeDays: inDays(s.AccountAge), VerificationStatus: s.Verification}
		},
	},
	{
		name: "high_cancellation_rate", severity: High,
		description: "The guest has cancelled more than half of their earlier bookings",
		holds:       func(s Signals, _ Lists) bool { return over(s.CancellationRate, 0.5) && over(s.PreviousBookings, 3) },
		evidence: func(s Signals) Evidence {
			return Evidence{CancellationRate: shown(s.CancellationRate), PreviousBookings: shown(s.PreviousBookings)}
		},
	},
	{
		name: "first_booking_high_value", severity: Medium,
		description: "The stay is very expensive, and no earlier booking by the guest is known",
		holds:       func(s Signals, _ Lists) bool { return s.PreviousBookings == Some(0) && over(s.Amount, 1500) },
		evidence: func(s Signals) Evidence {
			return Evidence{PreviousBookings: shown(s.PreviousBookings), Amount: shown(s.Amount)}
		},
	},
	{
		name: "disposable_email", severity: High,
		description: "The guest's e-mail address comes from a throwaway mail service",
		holds:       func(s Signals, l Lists) bool { return l.IsDisposable(s.EmailDomain) },
		evidence:    func(s Signals) Evidence { return Evidence{EmailDomain: strings.ToLower(s.EmailDomain)} },
	},
	{
		name: "multiple_payment_declines", severity: Critical,
		description: "Three or more of the guest's payments have been declined",
		holds:       func(s Signals, _ Lists) bool { return over(s.PreviousDeclines, 2) },
		evidence:    func(s Signals) Evidence { return Evidence{PreviousDeclines: shown(s.PreviousDeclines)} },
	},
	{
		name: "multiple_payment_attempts", severity: High,
		description: "Payment for this booking was tried four times or more",
		holds:       func(s Signals, _ Lists) bool { return over(s.PaymentAttempts, 3) },
		evidence:    func(s Signals) Evidence { return Evidence{PaymentAttempts: shown(s.PaymentAttempts)} },
	},
	{
		name: "country_mismatch", severity: Medium,
		description: "The card was issued in a different country from its billing address",
		holds: func(s Signals, _ Lists) bool {
			return s.CardCountry != "" && s.BillingCountry != "" && !strings.EqualFold(s.CardCountry, s.BillingCountry)
		},
		evidence: func(s Signals) Evidence {
			return Evidence{CardCountry: s.CardCountry, BillingCountry: s.BillingCountry}
		},
	},
	{
		name: "high_value_single_night", severity: Medium,
		description: "The stay costs a great deal for only one night",
		holds:       func(s Signals, _ Lists) bool { return s.Nights == Some(1) && over(s.Amount, 1000) },
		evidence:    func(s Signals) Evidence { return Evidence{Duration: shown(s.Nights), Amount: shown(s.Amount)} },
	},
	{
		name: "high_value_single_guest", severity: Medium, hiddenBy: "high_value_single_night",
		description: "The stay is expensive for only one guest",
		holds:       func(s Signals, _ Lists) bool { return s.Guests == Some(1) && over(s.Amount, 500) },
		evidence:    func(s Signals) Evidence { return Evidence{Guests: shown(s.Guests), Amount: shown(s.Amount)} },
	},
	{
		name: "immediate_checkin", severity: High,
		description: "The booking was made with less than two hours to go before check-in",
		holds:       func(s Signals, _ Lists) bool { return under(s.HoursToCheckIn, 2) },
		evidence:    func(s Signals) Evidence { return Evidence{TimeToCheckIn: shown(s.HoursToCheckIn)} },
	},
	{
		name: "last_minute_high_value", severity: Medium,
		description: "A very expensive stay was booked within a day of check-in",
		holds:       func(s Signals, _ Lists) bool { return s.LastMinute && over(s.Amount, 2000) },
		evidence:    func(s Signals) Evidence { return Evidence{LastMinute: true, Amount: shown(s.Amount)} },
	},
	{
		name: "price_significantly_above_market", severity: High,
		description: "A night costs more than three times the usual price",
		holds: func(s Signals, _ Lists) bool {
			return over(s.AveragePrice, 0) && over(s.PricePerNight, 3*s.AveragePrice.Value*(1+slack))
		},
		evidence: func(s Signals) Evidence {
			return Evidence{PricePerNight: shown(s.PricePerNight), AveragePrice: shown(s.AveragePrice)}
		},
	},
	{
		name: "suspicious_round_pricing", severity: Low, hiddenBy: "price_significantly_above_market",
		description: "The total is large and comes to an exact number of hundreds",
		holds:       func(s Signals, _ Lists) bool { return over(s.Amount, 1000) && math.Mod(s.Amount.Value, 100) == 0 },
		evidence:    func(s Signals) Evidence { return Evidence{Amount: shown(s.Amount)} },
	},
	{
		name: "high_risk_ip", severity: Medium,
		description: "The booking came from a network address on a threat list",
		holds:       func(s Signals, l Lists) bool { return l.IsThreat(s.IP) },
		evidence:    func(s Signals) Evidence { return Evidence{IPAddress: s.IP.Unmap().String()} },
	},
	{
		name: "high_risk_device", severity: Medium,
		description: "The guest's device is marked as suspicious, or reveals too little about itself",
		holds:       func(s Signals, _ Lists) bool { return s.DeviceSuspicious || under(s.DeviceLength, 10) },
		evidence: func(s Signals) Evidence {
			return Evidence{FingerprintLength: shown(s.DeviceLength), MarkedSuspicious: s.DeviceSuspicious}
		},
	},
	{
		name: "high_risk_host", severity: Medium,
		description: "The host has a single property, is rated poorly and seldom replies",
		holds: func(s Signals, _ Lists) bool {
			return s.HostProperties == Some(1) && under(s.HostRating, 3) && under(s.HostResponseRate, 0.5)
		},
		evidence: func(s Signals) Evidence {
			return Evidence{
				PropertyCount: shown(s.HostProperties), Rating: shown(s.HostRating), ResponseRate: shown(s.HostResponseRate),
			}
		},
	},
}

// flagSet has bit i set for rules[i].
type flagSet uint32

func (f flagSet) has(i int) bool { return f&(1<<i) != 0 }

// raised returns the flags whose rules hold, less those that are hidden.
func raised(s *Signals, lists Lists) flagSet {
	if lists == nil {
		lists = DefaultLists()
	}
	var flags flagSet
	for i := range rules {
		r := &rules[i]
		if r.holds(*s, lists) && (r.hiddenBy == "" || !flags.has(ruleIndex(r.hiddenBy))) {
			flags |= 1 << i
		}
	}
	return flags
}

// ruleIndex returns -1 for a name that is no flag's.
func ruleIndex(name string) int {
	for i := range rules {
		if rules[i].name == name {
			return i
		}
	}
	return -1
}

type number interface{ ~int | ~int64 | ~float64 }

func over[T number](o Optional[T], limit T) bool  { return o.Known && o.Value > limit }
func under[T number](o Optional[T], limit T) bool { return o.Known && o.Value < limit }
