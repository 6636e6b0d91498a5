package inspect

import (
	"slices"

	"latchkey/internal/format/codec"
)

// Loss is a field that no row has, and the signals that cannot work without it.
type Loss struct {
	Field string `json:"field"`
	// Signals says it in words, and Features names those that a decision would show.
	Signals  string   `json:"signals"`
	Features []string `json:"features,omitempty"`

	// instead are other fields that give the same.
	instead []string
}

func loses(field, signals string, features ...string) Loss {
	return Loss{Field: field, Signals: signals, Features: features}
}

func (l Loss) unless(fields ...string) Loss {
	l.instead = fields
	return l
}

// losses are in the order of what they cost.
var losses = [...][]Loss{
	codec.Reservation: {
		loses("guest.email", "bookings and chargebacks under one address, and disposable addresses",
			"prior_res_same_email_30d", "distinct_listings_90d", "email_disposable"),
		loses("created_at", "the lead time, the hour of booking, and the windows of all counters, which then run from now", "lead_time_days", "booking_hour"),
		loses("guest.phone", "bookings and chargebacks under one phone, and invalid numbers", "prior_res_same_phone_30d", "phone_invalid"),
		loses("guest.full_name", "watchlists, and the name on an ID", "watchlist_matches", "name_word_count").unless("guest.last_name"),
		loses("total_price", "the price", "price_total", "price_per_night"),
		loses("number_of_guests", "the size of the party", "guests_count"),
		loses("listing_id", "one guest booking many listings", "distinct_listings_24h", "distinct_listings_90d"),
		loses("device.ip_address", "bookings from one IP address, and IP lists", "prior_res_same_ip_24h", "ip_threat"),
		loses("device.fingerprint", "bookings from one device", "prior_res_same_device_30d"),
	},
	codec.Payment: {
		loses("reservation_id", "all that a booking says; each payment is screened by itself", "has_booking_data"),
		loses("card_fingerprint", "cards tried in turn, and bookings and chargebacks on one card",
			"distinct_cards", "prior_res_same_card_30d", "linked_chargebacks").unless("card_last4"),
		loses("timestamp", "the order of payments, and the windows of all counters, which then run from now"),
		loses("processor_status_code", "stolen and lost cards, and the processor's own risk level", "has_stolen_card_flag", "has_highest_risk_flag"),
		loses("amount", "the amount, for the card models and your rules"),
		loses("ip_address", "payments from several IP addresses", "distinct_ips"),
	},
}

// lost takes how many events have a value in each field.
func lost(kind codec.Kind, filled map[string]int) []Loss {
	return slices.DeleteFunc(slices.Clone(losses[kind]), func(l Loss) bool {
		return filled[l.Field] > 0 || slices.ContainsFunc(l.instead, func(field string) bool { return filled[field] > 0 })
	})
}
