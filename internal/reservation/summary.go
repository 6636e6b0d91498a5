package reservation

import (
	"slices"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/rules"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
	"latchkey/velocity"
)

// Summary is a reservation's screening, for a person to read.
type Summary struct {
	GuestPortalStatus     string  `json:"guest_portal_status"`
	GuestPortalLastScreen *string `json:"guest_portal_last_screen"`
	// CompositeStatus takes a person's verdict into account, and Status does not.
	CompositeStatus    string         `json:"verification_composite_status"`
	Status             string         `json:"verification_status"`
	Reason             string         `json:"verification_status_reason"`
	RiskColor          *string        `json:"risk_color"`
	TopRisks           []string       `json:"top_risks"`
	TopRecommendations []string       `json:"top_recommendations"`
	Details            SummaryDetails `json:"details"`
	SupervisedStatus   *event.Outcome `json:"supervised_status"`
}

// SummaryDetails holds the current decision, once there is one.
type SummaryDetails struct{ *event.Decision }

// Summary sums up a record's current decision.
func (p *Presenter) Summary(record *velocity.Record) Summary {
	d := record.Current()
	status, portal := StatusAt(record, d), p.portal(record)
	s := Summary{
		GuestPortalStatus: portal.Status, GuestPortalLastScreen: portal.LastScreen,
		CompositeStatus: status.Status, Status: status.Status, Reason: status.Reason,
		RiskColor: status.RiskColor, SupervisedStatus: status.Supervised, Details: SummaryDetails{d},
		TopRisks: []string{}, TopRecommendations: []string{},
	}
	if d != nil {
		s.Status, s.TopRisks = statusOf(d, d.Automatic()), risksOf(d, p.approvals(d))
		s.TopRecommendations = recommend(d, status.Fraud, len(s.TopRisks) > 0)
	}
	return s
}

// approvals tells the rules that approved from those that they overruled. A
// decision says only that the first of them approved, so the config is asked of
// the others, and one that it no longer has is not called a risk.
func (p *Presenter) approvals(d *event.Decision) func(rule string) bool {
	first := slices.IndexFunc(d.Reasons, func(r event.Reason) bool { return r.Source == screening.RuleSource })
	return func(name string) bool {
		objects := func(r *rules.Rule) bool { return r.Name == name && r.Outcome != event.Approve }
		return d.Automatic() == event.Approve && (name == d.Reasons[first].Code || !slices.ContainsFunc(p.Config().Book.Rules, objects))
	}
}

// recommend returns the next step, and then up to three checks that answer the
// weightiest reasons.
func recommend(d *event.Decision, fraud, risky bool) []string {
	const cancel = "Cancel the stay, and refund only to the card that paid."
	var steps []string
	switch outcome := standing(d); {
	case outcome == event.Approve && risky && d.Supervised == "":
		return []string{"A rule approved it despite these risks: make sure that it is meant for this guest."}
	case outcome == event.Approve && AwaitsPortal(d) && d.Supervised == "":
		return []string{"Hold back keys and door codes until the guest has completed the portal."}
	case outcome == event.Approve:
		return []string{}
	case fraud:
		return []string{cancel, "Put the guest's e-mail address, phone and card on the block list."}
	case outcome == event.Decline && d.Supervised == "":
		return []string{cancel, "A rule declined it: if that is a mistake, have a person approve instead."}
	case outcome == event.Decline:
		return []string{cancel}
	case outcome == event.Flag:
		steps = []string{"Hold back keys and door codes until a person has approved or declined."}
	default:
		steps = []string{"Have a person approve or decline before check-in."}
	}
	for _, r := range d.Reasons {
		if step := checkFor(r); step != "" && len(steps) < 4 && !slices.Contains(steps, step) {
			steps = append(steps, step)
		}
	}
	return steps
}

func checkFor(r event.Reason) string {
	const matchCard = "Ask for a payment with 3-D Secure, on a card in the guest's own name."
	const readEntry = "Look up the guest's details on the block list, and read the entry's note."
	switch {
	case r.Source == cardknn.Name || r.Source == fraudshield.Name:
		return matchCard
	case r.Source == screening.RuleSource && r.Code == config.BlockListRule:
		return readEntry
	case r.Source == screening.RuleSource && r.Code == screening.PortalIDRule:
		return "Check an identity document against the name on the booking."
	case r.Source == screening.RuleSource:
		return "Check what the rule " + r.Code + " found."
	}
	switch r.Code {
	case "blacklist_count":
		return readEntry
	case "has_chargeback", "has_dispute", "linked_chargebacks":
		return "Read the dispute, and take no more payments from that card."
	case "has_stolen_card_flag", "has_lost_card_flag", "has_fraudulent_flag", "has_highest_risk_flag", "has_blocklist_flag", "stripe_fraud_numeric":
		return "Do not try the card again: its issuer or the processor reports it as unsafe."
	case "payment_failure_count", "payment_failure_ratio", "stripe_decline_count", "payment_event_count", "payment_risk_score",
		"distinct_cards", "multiple_cards_flag", "insufficient_funds_count", "do_not_honor_count",
		"multiple_payment_declines", "multiple_payment_attempts", "country_mismatch":
		return matchCard
	case "prior_res_same_email_30d", "prior_res_same_email_90d", "prior_res_same_phone_30d", "prior_res_same_card_30d",
		"prior_res_same_device_30d", "prior_res_same_ip_24h", "distinct_listings_24h", "distinct_listings_90d",
		"high_velocity_flag", "high_cancellation_rate":
		return "Look at the other recent bookings with the same details, and ask who will stay."
	case "idv_failure_count", "has_idv_failure", "idv_attempt_count", "idv_success_ratio", "blurred_front_count", "blurred_back_count",
		"new_user_high_value", "new_unverified_user", "high_risk_ip", "high_risk_device", "distinct_ips", "distinct_fingerprints":
		return "Check an identity document against the name on the booking."
	case "lead_time_days", "immediate_checkin", "last_minute_high_value", "has_phone", "disposable_email":
		return "Speak to the guest by phone before they arrive."
	case "price_total", "price_per_night", "guests_count", "first_booking_high_value", "high_value_single_night",
		"high_value_single_guest", "price_significantly_above_market", "suspicious_round_pricing":
		return "Ask about the purpose of the stay, and take a security deposit."
	}
	return ""
}
