package inspect

import (
	"fmt"
	"regexp"
	"strings"

	"latchkey/internal/format/mapping"
)

// completeStay fills in what a reservation needs and no one column gives.
func (p *proposal) completeStay() {
	p.identify("confirmation_code")
	p.findEmail("guest.email")
	p.joinDate("check_in_date", `arriv\w*?|check_?in|start`)
	p.joinDate("check_out_date", `depart\w*?|check_?out|end`)
	if parts := p.numbers(`\w+_nights|nights_\w+`); !p.has("nights") && parts != nil {
		p.compute("nights", strings.Join(parts, " + "), "")
	}
	const count = `(?:(?:num|number|no|n)_)?(?:of_)?`
	if !p.has("number_of_guests") {
		p.countGuests(p.numbers(count+`adults?`), p.numbers(count+`(?:children|kids|babies|infants)`))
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
		p.translate("status", statuses)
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
	for field, words := range map[string][]meaning{"event_type": eventTypes, "event_status": eventStatuses} {
		if p.has(field) {
			p.translate(field, words)
		} else {
			p.constant(field, words[len(words)-1].value, "no column says")
		}
	}
	if !p.has("reservation_id") {
		p.notes["reservation_id"] = "name its column if there is one; without it, each payment is screened by itself"
	}
}

// meaning is the words that systems have for one of a field's values, as [mapping.Key] spells them.
type meaning struct {
	value string
	words *regexp.Regexp
}

// These are tried in order. The last is the usual one.
var (
	statuses = []meaning{
		{"CANCELED", regexp.MustCompile(`^(?:cxl|x|void|voided)$|^(?:cancel|noshow|annul|anul|storn|geannul|declin|reject|expired|delet)`)},
		{"INQUIRY", regexp.MustCompile(`^(?:[ie]nquir|request|pending|tentat|option|quote|hold|unconfirm|notconfirm)`)},
		{"CONFIRMED", regexp.MustCompile(`^(?:ok|new|paid|active)$|^(?:confirm|booked|reserv|accept|check|inhouse|arriv|depart|complet|stay|modif|bestatig|notcancel)`)},
	}
	eventTypes = []meaning{
		{"chargeback", regexp.MustCompile(`chargeback`)}, {"dispute", regexp.MustCompile(`dispute|inquiry`)},
		{"refund", regexp.MustCompile(`refund`)}, {"authorization", regexp.MustCompile(`auth|hold`)},
		{"charge", regexp.MustCompile(`charge|sale|payment|purchase|capture|deposit`)},
	}
	eventStatuses = []meaning{
		{"failure", regexp.MustCompile(`fail|declin|refus|reject|denied|block|error|unpaid|unsucc|^not`)},
		{"info", regexp.MustCompile(`pending|processing|info`)}, {"warning", regexp.MustCompile(`warning`)},
		{"success", regexp.MustCompile(`^ok$|succe|paid|approv|captur|settled|complet|authori[sz]ed|refunded`)},
	}
)

// translate lists a column's values that the field does not take as they are.
func (p *proposal) translate(field string, meanings []meaning) {
	spec, f := p.entry.Fields[field], mapping.FieldNamed(p.kind, field)
	var unknown []string
values:
	for _, text := range p.byField[field].Values {
		if _, err := f.Spell(p.kind, text); err == nil {
			continue
		}
		for _, m := range meanings {
			if m.words.MatchString(mapping.Key(text)) {
				spec.Values = append(spec.Values, mapping.Translation{From: text, To: &mapping.Constant{Text: m.value}})
				continue values
			}
		}
		unknown = append(unknown, fmt.Sprintf("%.30q", text))
	}
	if p.entry.Fields[field] = spec; unknown != nil {
		var choices []string
		for _, m := range meanings {
			choices = append(choices, m.value)
		}
		p.notes[field] = "add to its values what " + strings.Join(unknown, ", ") + " mean: " + strings.Join(choices, ", ")
	}
}
