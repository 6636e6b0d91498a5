package inspect

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
)

// completeStay fills in what a reservation needs and no one column gives.
func (p *proposal) completeStay() {
	p.identify("confirmation_code")
	p.mapPrimaryKey()
	p.joinClock("created_at")
	p.findEmail("guest.email")
	p.joinDate("check_in_date", `arriv\w*?|check_?in|start`)
	p.joinDate("check_out_date", `depart\w*?|check_?out|end`)
	if parts := p.numbers(`\w+_nights|nights_\w+`); !p.has("nights") && parts != nil {
		p.compute("nights", strings.Join(parts, " + "), "")
	}
	const count = `(?:(?:num|number|no|n|anzahl)_)?(?:of_)?`
	if !p.has("number_of_guests") {
		p.countGuests(p.numbers(count+`(?:adults?|erwachsene|adultes|adultos|adulti)`),
			p.numbers(count+`(?:child|children|kids|babies|infants?|kinder|enfants|niños|ninos|crianças|bambini)`))
	}
	if !p.has("total_price") && p.has("nights") {
		if rates := p.numbers(`adr|(?:(?:avg|average)_)?(?:daily|nightly|room)_(?:rate|price)|rate|(?:avg_)?price_per_(?:night|room)`); rates != nil {
			p.compute("total_price", rates[0]+" * nights", "")
		}
	}
	if !p.has("created_at") && p.has("check_in_date") {
		if leads := p.numbers(`lead_?(?:time|days)(?:_days)?`); leads != nil {
			p.compute("created_at", "check_in_date - days("+leads[0]+")", "")
		}
	}
	p.completeStatus()
	if !p.has("check_in_date") {
		p.notes["check_in_date"] = "required: name its column"
	}
	if !p.has("check_out_date") && !p.has("nights") {
		p.notes["check_out_date"] = "required, or else nights: name its column"
	}
	if !p.has("currency") && p.has("total_price") {
		p.notes["currency"] = "{value: EUR}, unless the prices say theirs or are in the base currency"
	}
	p.finish()
}

// finish does what is the same for both kinds of event.
func (p *proposal) finish() {
	for _, c := range p.find(`class|label|target`) {
		if p.entry.Fraud == nil && len(c.Values) > 0 && !slices.ContainsFunc(c.Values, func(text string) bool { return text != "0" && text != "1" }) {
			p.take("fraud", c)
		}
	}
	// A column that bears a field's name is read unless the entry says otherwise, and would refuse its rows.
	for _, c := range p.find(`.*`) {
		switch f := mapping.FieldNamed(p.kind, c.Name); {
		case f == nil || mapping.Identifies(f) || p.suits(f.Name, c):
		case f.Name == "payment_method" && !p.has("card_provider") && p.suits("card_provider", c):
			p.take("card_provider", c)
		case p.has(f.Name):
			p.entry.Unused = append(p.entry.Unused, c.Name)
		default:
			p.entry.Fields[f.Name], p.notes[f.Name] = mapping.Spec{}, "the column of this name holds something else"
		}
	}
}

var clock = regexp.MustCompile(`^\d\d?:\d\d`)

// joinClock is for a time whose day and time of day have a column each.
func (p *proposal) joinClock(field string) {
	day, isMapped := p.byField[field]
	if !isMapped || len(day.Values) == 0 {
		return
	}
	stem := regexp.QuoteMeta(strings.TrimSuffix(strings.TrimSuffix(codec.SnakeCase(day.Name), "date"), "_"))
	for _, c := range p.find(`(?:` + stem + `_)?(?:time|hour|uhrzeit|heure|hora)`) {
		if len(c.Values) > 0 && mostly(c, clock.MatchString) && !strings.Contains(day.Values[0], ":") {
			p.taken[c.Name] = true
			p.compute(field, reference(day.Name)+` + " " + `+reference(c.Name), "")
			break
		}
	}
	if len(p.find(`time_?zone|tz`)) > 0 {
		p.notes[field] = "the column with the time zone is not read: give the source a timezone, unless the times are UTC"
	}
}

// joinDate is for a date whose year, month and day have a column each.
func (p *proposal) joinDate(field, prefix string) {
	var parts []string
	for _, part := range []string{"year", "month", "day(?:_of_month)?|date"} {
		found := p.find(fmt.Sprintf(`(?:%s)(?:_date)?_(?:%s)`, prefix, part))
		if p.has(field) || len(found) == 0 {
			return
		}
		parts = append(parts, reference(found[0].Name))
	}
	p.compute(field, strings.Join(parts, ` + "-" + `), "")
}

func (p *proposal) countGuests(adults, others []string) {
	if adults == nil {
		return
	}
	sum := adults[0]
	for _, other := range others {
		sum += " + (" + other + " ?? 0)"
	}
	p.compute("number_of_guests", sum, "")
}

func (p *proposal) completeStatus() {
	if p.has("status") {
		p.translate("status")
	} else if flags := p.find(`(?:is_)?cancell?ed`); len(flags) > 0 {
		p.compute("status", reference(flags[0].Name)+` ? "CANCELED" : "CONFIRMED"`, "")
	} else {
		p.constant("status", "CONFIRMED", "no column says; check that the file has no cancelled bookings")
	}
}

// completePayment fills in what a payment needs and no one column gives.
func (p *proposal) completePayment() {
	p.identify("event_id")
	p.findEmail("billing_email")
	for _, c := range p.find(`.*(?:date|time).*`) {
		if !p.has("timestamp") && len(c.Values) > 0 && mostly(c, func(text string) bool { return strings.Contains(text, ":") && cell.IsDate(text) }) {
			p.take("timestamp", c)
		}
	}
	p.joinClock("timestamp")
	p.readLedger()
	for _, field := range []string{"event_type", "event_status"} {
		if _, isColumn := p.byField[field]; isColumn {
			p.translate(field)
		} else if words := meaningsOf[field]; !p.has(field) {
			p.constant(field, words[len(words)-1].value, "no column says")
		}
	}
	if !p.has("reservation_id") {
		p.notes["reservation_id"] = "name its column if there is one; without it, each payment is screened by itself"
	}
	p.finish()
}

// notPayment matches the types of a ledger's rows that are no attempt to pay, and no outcome of one.
var notPayment = regexp.MustCompile(`^(?:received$|sentfor|payout|adjustment)|(?:payout|withdrawal|fee|reversed)$`)

// readLedger is for a processor's report, whose one column of types also says
// whether an attempt failed, and lists movements of money that are no payments.
func (p *proposal) readLedger() {
	types, isMapped := p.byField["event_type"]
	if !isMapped {
		return
	}
	var passed, failed []mapping.Translation
	types.Values = slices.DeleteFunc(slices.Clone(types.Values), func(text string) bool {
		if notPayment.MatchString(mapping.Key(text)) {
			passed = append(passed, mapping.Translation{From: text, To: &mapping.Constant{Text: "false", IsFlag: true}})
			return true
		} else if meaningOf(text, eventStatuses) == "failure" {
			failed = append(failed, mapping.Translation{From: text, To: &mapping.Constant{Text: "failure"}})
		}
		return false
	})
	otherwise := func(listed []mapping.Translation, to mapping.Constant) mapping.Spec {
		return mapping.Spec{From: mapping.Names{types.Name}, Values: append(listed, mapping.Translation{From: "*", To: &to})}
	}
	if p.byField["event_type"] = types; passed != nil {
		p.entry.When = new(otherwise(passed, mapping.Constant{Text: "true", IsFlag: true}))
	}
	amount, isNegative := p.byField["amount"], func(text string) bool { return strings.HasPrefix(text, "-") }
	if p.entry.Fields["amount"].From != nil && slices.ContainsFunc(amount.Values, isNegative) {
		column := reference(amount.Name)
		p.compute("amount", `lower(event_type) in ["refund", "dispute", "chargeback"] ? abs(`+column+") : "+column, p.notes["amount"])
	}
	if failed != nil && !p.has("event_status") {
		p.entry.Fields["event_status"] = otherwise(failed, mapping.Constant{Text: "success"})
		p.notes["event_status"] = "add any other type that means a failure"
	}
}
