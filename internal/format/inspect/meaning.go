package inspect

import (
	"fmt"
	"regexp"
	"strings"

	"latchkey/internal/format/mapping"
)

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
		{"CONFIRMED", regexp.MustCompile(`^(?:ok|new|paid|active)$|^(?:confirm|booked|reserv|accept|check|inhouse|due(?:in|out)|arriv|depart|complet|stay|modif|bestatig|gebucht|notcancel)`)},
	}
	eventTypes = []meaning{
		{"chargeback", regexp.MustCompile(`chargeback`)},
		{"dispute", regexp.MustCompile(`dispute|inquiry`)},
		{"refund", regexp.MustCompile(`refund`)},
		{"authorization", regexp.MustCompile(`auth|hold|^(?:refused|declined)$`)},
		{"charge", regexp.MustCompile(`charge|sale|payment|purchase|capture|deposit|^settled`)},
	}
	eventStatuses = []meaning{
		{"failure", regexp.MustCompile(`fail|declin|refus|reject|denied|block|error|unpaid|unsucc|^not`)},
		{"info", regexp.MustCompile(`pending|processing|info`)},
		{"warning", regexp.MustCompile(`warning`)},
		{"success", regexp.MustCompile(`^ok$|succe|paid|approv|captur|settled|complet|authori[sz]ed|refunded`)},
	}
)

var meaningsOf = map[string][]meaning{"status": statuses, "event_type": eventTypes, "event_status": eventStatuses}

// meaningOf returns "" for a word that is not known.
func meaningOf(text string, meanings []meaning) string {
	for _, m := range meanings {
		if m.words.MatchString(mapping.Key(text)) {
			return m.value
		}
	}
	return ""
}

// translate lists a column's values that the field does not take as they are.
func (p *proposal) translate(field string) {
	meanings := meaningsOf[field]
	spec, f := p.entry.Fields[field], mapping.FieldNamed(p.kind, field)
	var unknown []string
	for _, text := range p.byField[field].Values {
		if _, err := f.Spell(p.kind, text); err == nil {
			continue
		}
		if value := meaningOf(text, meanings); value != "" {
			spec.Values = append(spec.Values, mapping.Translation{From: text, To: &mapping.Constant{Text: value}})
		} else {
			unknown = append(unknown, fmt.Sprintf("%.30q", text))
		}
	}
	if p.entry.Fields[field] = spec; unknown != nil {
		var choices []string
		for _, m := range meanings {
			choices = append(choices, m.value)
		}
		advice := "add to its values"
		if spec.Values == nil {
			advice = "write {from: " + names(spec.From) + ", values: {WORD: " + choices[len(choices)-1] + "}} to say"
		}
		p.notes[field] = advice + " what " + strings.Join(unknown, ", ") + " mean: " + strings.Join(choices, ", ")
	}
}
