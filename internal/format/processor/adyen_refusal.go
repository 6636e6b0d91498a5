package processor

import (
	"cmp"
	"strings"
)

// declineCode translates a refusal into Stripe's vocabulary, which the features
// read. The issuer's own response comes first, because Adyen's reason does not
// tell a stolen card from any other that is blocked.
func (it *adyenItem) declineCode() string {
	var issuer string
	if b := it.brand(); b == "visa" || b == "mastercard" || b == "maestro" { // other schemes number differently
		issuer = issuerCode(it.Data["refusalReasonRaw"])
	}
	return cmp.Or(issuer, refusalCode(it.Reason))
}

// issuerCode reads a raw response such as "05: Do not honor", whose leading zero is optional.
func issuerCode(raw text) string {
	number, _, _ := strings.Cut(string(raw), ":")
	switch strings.TrimLeft(strings.TrimSpace(number), "0") {
	case "4", "7":
		return "pickup_card"
	case "5":
		return "do_not_honor"
	case "41":
		return "lost_card"
	case "43":
		return "stolen_card"
	case "51":
		return "insufficient_funds"
	case "59":
		return "fraudulent"
	}
	return ""
}

func refusalCode(reason text) string {
	// A reason may start with its number, and "3D" is not one.
	if number, rest, _ := strings.Cut(reason.trimmed(), " "); strings.Trim(number, "0123456789:") == "" {
		reason = text(rest)
	}
	switch fold(string(reason)) {
	case "stolencard":
		return "stolen_card"
	case "lostcard":
		return "lost_card"
	case "donothonor":
		return "do_not_honor"
	case "fraud", "fraudcancelled", "acquirerfraud", "issuersuspectedfraud":
		return "fraudulent"
	case "notenoughbalance":
		return "insufficient_funds"
	case "blockedcard", "restrictedcard":
		return "restricted_card"
	case "referral":
		return "call_issuer"
	case "expiredcard":
		return "expired_card"
	case "invalidamount":
		return "invalid_amount"
	case "invalidcardnumber":
		return "incorrect_number"
	case "cvcdeclined":
		return "incorrect_cvc"
	case "avsdeclined":
		return "incorrect_address"
	case "invalidpin":
		return "incorrect_pin"
	case "pintriesexceeded":
		return "pin_try_exceeded"
	case "3dnotauthenticated", "authenticationrequired":
		return "authentication_required"
	case "issuerunavailable":
		return "issuer_not_available"
	case "acquirererror", "notsubmitted":
		return "processing_error"
	case "notsupported":
		return "card_not_supported"
	case "transactionnotpermitted":
		return "transaction_not_allowed"
	case "revocationofauth":
		return "revocation_of_authorization"
	case "withdrawalamountexceeded":
		return "card_velocity_exceeded"
	case "withdrawalcountexceeded":
		return "withdrawal_count_limit_exceeded"
	}
	return "generic_decline"
}
