package intake_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"
)

type object = map[string]any

func with(base, more object) object {
	all := maps.Clone(base)
	maps.Copy(all, more)
	return all
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// The API versions differ in what an object embeds, and in whether a hold's release is a refund.
const embedding, bare, basil = "2020-08-27", "2024-11-20.acacia", "2025-04-30.basil"

// story plays Stripe for one booking: it writes the webhooks of a few payments,
// and notes the features that what happened should give.
type story struct {
	rng      *rand.Rand
	version  string
	at       time.Time
	serial   int
	webhooks [][]byte
	want     map[string]float64
	cards    map[string]bool
	kinds    map[string]bool // of what it has told

	intent, metadata object // of the payment in hand
}

func newStory(rng *rand.Rand) *story {
	s := &story{
		rng: rng, version: pick(rng, embedding, bare, basil), at: bookedAt,
		want: map[string]float64{}, cards: map[string]bool{}, kinds: map[string]bool{},
	}
	for range 1 + rng.IntN(2) {
		pick(rng, s.pay, s.pay, s.pay, s.setUp)()
	}
	s.want["distinct_cards"] = float64(len(s.cards))
	return s
}

func (s *story) id(prefix string) string {
	s.serial++
	return fmt.Sprintf("%s_%d", prefix, s.serial)
}

func (s *story) tell(kind string, about object, previous ...object) {
	s.at = s.at.Add(time.Duration(s.rng.IntN(2)) * time.Second)
	data := object{"object": about}
	if previous != nil {
		data["previous_attributes"] = previous[0]
	}
	s.webhooks = append(s.webhooks, must(json.Marshal(object{"id": s.id("evt"), "type": kind, "api_version": s.version, "created": s.at.Unix(), "data": data})))
}

// happens notes one payment event, a while after the last.
func (s *story) happens(kind string, counted ...string) {
	s.at = s.at.Add(pick(s.rng, time.Minute, 2*time.Hour))
	s.kinds[kind] = true
	s.want["payment_event_count"]++
	for _, feature := range counted {
		s.want[feature]++
	}
}

// begin names the booking in one of the ways that a merchant may. The session, if any, is told by what it returns.
func (s *story) begin(prefix, field string) (end func(outcome string)) {
	name := pick(s.rng, object{"reservation_id": bookingID}, object{"confirmation_code": bookingCode})
	s.intent, s.metadata = object{"id": s.id(prefix), "created": s.at.Unix(), "metadata": name}, name
	session := object{"id": s.id("cs"), field: s.intent["id"]}
	switch s.rng.IntN(5) {
	case 0:
		session["metadata"] = name
	case 1:
		session["client_reference_id"] = pick(s.rng, bookingID, bookingCode)
	case 2: // The intent was given its metadata after the charge was made.
		s.metadata = nil
		fallthrough
	default:
		return func(string) {}
	}
	s.intent["metadata"], s.metadata = nil, nil
	return func(outcome string) {
		s.kinds["checkout"] = true
		s.tell("checkout.session."+outcome, session)
	}
}

// method returns one of a few cards, as a payment method.
func (s *story) method() object {
	n := s.rng.IntN(4)
	card := object{"brand": "visa", "country": "US", "last4": fmt.Sprint(4000 + n), "exp_month": 9, "exp_year": 2030, "fingerprint": fmt.Sprint("fp", n)}
	return object{"id": fmt.Sprint("pm_", n), "type": "card", "card": card}
}

func (s *story) use(method object) object {
	s.cards[method["id"].(string)] = true
	return method
}

func (s *story) charge(method, outcome object) object {
	return object{
		"id": s.id("ch"), "payment_intent": s.intent["id"], "created": s.at.Unix(), "amount": 45000, "currency": "usd", "metadata": s.metadata,
		"payment_method": method["id"], "payment_method_details": object{"type": "card", "card": method["card"]}, "outcome": outcome,
	}
}

func (s *story) tellIntent(kind string, charge, more object) {
	latest := object{"latest_charge": charge["id"]}
	if s.version == embedding && charge != nil {
		latest = object{"charges": object{"data": []object{charge}}}
	}
	s.tell("payment_intent."+kind, with(with(s.intent, latest), more))
}

func (s *story) pay() {
	end := s.begin("pi", "payment_intent")
	s.intent["amount"], s.intent["currency"] = 45000, "usd"
	var last object
	for range s.rng.IntN(3) {
		last = s.decline(last)
	}
	if last != nil && s.rng.IntN(3) == 0 {
		end("expired")
		return
	}
	s.succeed()
	end("completed")
}

// decline is how Stripe words one on the charge and on the intent, and what it should raise.
type decline struct {
	outcome, reason, risk, declineCode string
	raises                             []string
}

var declines = []decline{
	{"issuer_declined", "generic_decline", "normal", "generic_decline", nil},
	{"issuer_declined", "insufficient_funds", "normal", "insufficient_funds", []string{"insufficient_funds_count"}},
	{"issuer_declined", "", "normal", "do_not_honor", []string{"do_not_honor_count"}},
	{"issuer_declined", "do_not_honor", "elevated", "do_not_honor", []string{"do_not_honor_count"}},
	{"issuer_declined", "stolen_card", "highest", "stolen_card", []string{"has_stolen_card_flag", "has_highest_risk_flag"}},
	{"issuer_declined", "lost_card", "normal", "generic_decline", []string{"has_lost_card_flag"}},
	{"blocked", "blocklist", "normal", "generic_decline", []string{"has_blocklist_flag"}},
	{"blocked", "merchant_blacklist", "highest", "fraudulent", []string{"has_blocklist_flag", "has_highest_risk_flag", "has_fraudulent_flag"}},
	{"blocked", "highest_risk_level", "highest", "fraudulent", []string{"has_highest_risk_flag", "has_fraudulent_flag"}},
	{"blocked", "rule", "normal", "generic_decline", []string{"has_blocklist_flag"}},
	{"blocked", "low_probability_of_authorization", "normal", "generic_decline", nil},
}

func (s *story) rate(risk string) {
	s.want["stripe_fraud_numeric"] = max(s.want["stripe_fraud_numeric"], float64(slices.Index([]string{"normal", "elevated", "highest"}, risk)))
}

// decline returns the intent's latest charge after it.
func (s *story) decline(last object) object {
	d, method := pick(s.rng, declines...), s.use(s.method())
	if s.rng.IntN(6) == 0 && (last == nil || last["payment_method"] != method["id"]) {
		s.happens("3D Secure", "payment_failure_count", "stripe_decline_count")
		s.tellIntent("payment_failed", last, object{"last_payment_error": object{"code": "payment_intent_authentication_failure", "payment_method": method}})
		return last
	}
	s.happens(d.outcome+" "+d.reason, "payment_failure_count", "stripe_decline_count")
	for _, feature := range d.raises {
		if s.want[feature]++; feature[:4] == "has_" {
			s.want[feature] = 1
		}
	}
	s.rate(d.risk)
	charge := with(s.charge(method, object{"type": d.outcome, "reason": d.reason, "risk_level": d.risk, "risk_score": s.rng.IntN(100)}),
		object{"status": "failed", "failure_code": "card_declined"})
	s.tell("charge.failed", charge)
	if s.rng.IntN(4) == 0 { // The intent knows less of the card.
		method = with(method, object{"card": with(method["card"].(object), object{"fingerprint": nil})})
	}
	s.tellIntent("payment_failed", charge, object{"last_payment_error": object{
		"charge": charge["id"], "code": "card_declined", "decline_code": d.declineCode, "message": "Declined.", "payment_method": method,
	}})
	return charge
}

func (s *story) succeed() {
	risk := pick(s.rng, "normal", "normal", "elevated")
	s.rate(risk)
	s.happens("success", "payment_success_count")
	charge := s.charge(s.use(s.method()), object{"type": "authorized", "risk_level": risk, "risk_score": s.rng.IntN(75)})
	captured, kind := 45000, "charge.succeeded"
	if s.rng.IntN(2) == 0 {
		charge["captured"] = false
		s.tell(kind, charge)
		s.tellIntent("amount_capturable_updated", charge, object{"amount_capturable": 45000})
		if captured, kind = pick(s.rng, 0, 10000, 22500, 45000), "charge.captured"; captured == 0 {
			s.cancel(charge)
			return
		}
		s.happens("capture", "payment_success_count")
	}
	charge["captured"], charge["amount_captured"], charge["amount_refunded"] = true, captured, 0
	if captured < 45000 && s.version != basil {
		s.kinds["partial capture"] = true
		s.refund(charge, 45000-captured, "")
	}
	s.tell(kind, charge)
	s.tellIntent("succeeded", charge, object{"amount_received": captured})
	if s.rng.IntN(3) == 0 {
		s.happens("refund")
		s.refund(charge, captured, "requested_by_customer")
		if s.want["has_refund"] = 1; s.version != embedding {
			s.want["payment_event_count"]++ // The charge does not list it, so its two reports have two ids.
		}
	} else if s.rng.IntN(2) == 0 {
		s.dispute(charge)
	}
}

func (s *story) cancel(charge object) {
	s.at = s.at.Add(24 * time.Hour)
	if s.version != basil {
		s.kinds["cancelled hold"], charge["amount_refunded"] = true, 0
		s.refund(charge, 45000, pick(s.rng, "", "expired_uncaptured_charge"))
	}
	s.tellIntent("canceled", charge, nil)
}

// refund tells of one in every way that the version does, and adds it to the charge.
func (s *story) refund(charge object, amount int, reason string) {
	before := charge["amount_refunded"].(int)
	refund := object{
		"id": s.id("re"), "charge": charge["id"], "payment_intent": s.intent["id"], "amount": amount, "currency": "usd",
		"created": s.at.Unix(), "status": "succeeded", "reason": reason, "metadata": pick(s.rng, nil, s.metadata),
	}
	if charge["amount_refunded"] = before + amount; s.version == embedding {
		list, _ := charge["refunds"].(object)
		earlier, _ := list["data"].([]object)
		charge["refunds"] = object{"data": append([]object{refund}, earlier...)}
	}
	s.tell("refund.created", with(refund, object{"status": pick(s.rng, "pending", "succeeded")}))
	s.tell("charge.refunded", charge, object{"amount_refunded": before})
	s.tell("charge.refund.updated", refund)
}

func (s *story) dispute(charge object) {
	about := object{"charge": charge["id"], "amount": 45000, "currency": "usd", "created": s.at.Add(time.Hour).Unix()}
	if s.version != embedding {
		about["payment_intent"] = s.intent["id"]
	}
	if s.rng.IntN(3) == 0 {
		s.happens("fraud warning")
		s.want["has_dispute"], s.want["has_fraudulent_flag"] = 1, 1
		s.tell("radar.early_fraud_warning.created", with(about, object{"id": s.id("issfr")}))
	}
	about["id"] = s.id("dp")
	step := func(kind, status string, days int) {
		due := object{"due_by": bookedAt.AddDate(0, 0, days).Unix()}
		s.tell("charge.dispute."+kind, with(about, object{"status": status, "reason": "general", "evidence_details": due}))
	}
	s.happens("dispute")
	s.want["has_chargeback"] = 1
	step("created", "needs_response", 20)
	step("updated", "under_review", pick(s.rng, 20, 25))
	if end := pick(s.rng, "", "lost", "won"); end != "" {
		s.happens("dispute " + end)
		step("closed", end, 25)
		step("updated", end, 25)
	}
}

func (s *story) setUp() {
	end := s.begin("seti", "setup_intent")
	for range s.rng.IntN(3) {
		s.happens("failed set-up", "payment_failure_count", "stripe_decline_count")
		s.want["has_stolen_card_flag"] = 1
		s.tell("setup_intent.setup_failed", with(s.intent, object{
			"latest_attempt":   pick(s.rng, "", s.id("setatt")),
			"last_setup_error": object{"code": "card_declined", "decline_code": "stolen_card", "payment_method": s.use(s.method())},
		}))
	}
	s.happens("set-up", "payment_success_count")
	s.tell("setup_intent.succeeded", with(s.intent, object{"latest_attempt": s.id("setatt")}))
	end("completed")
}
